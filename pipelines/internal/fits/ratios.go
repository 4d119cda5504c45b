package fits

import (
	"fmt"

	"github.com/tailrace/tailrace/calibrate"
	"github.com/tailrace/tailrace/internal/table"
)

// RatioHistory is the settings of a model of ratios to premium, one row a year.
type RatioHistory struct {
	Selection `yaml:",inline"`
	Value     string `yaml:"value,required" doc:"The column of yearly ratios as fractions or, with premium, of yearly amounts."`
	Premium   string `yaml:"premium" doc:"The column of yearly premiums, by which value is divided."`
}

// Law reports that the fit describes no law: a simulation takes its parameters one by one.
func (h *RatioHistory) Law() (Law, bool) { return Law{}, false }

func (h *RatioHistory) bindRatios(b *binder, model func(calibrate.Sample) (*calibrate.Fit, error)) estimator {
	value := b.number("value", h.Value)
	var premium *table.Column
	if h.Premium != "" {
		premium = b.number("premium", h.Premium)
	}
	return estimator{fit: func(rows []int, weights []float64) (*calibrate.Fit, error) {
		ratios := gather(value, rows)
		if premium != nil {
			for i, row := range rows {
				if premium.Float(row) <= 0 {
					return nil, fmt.Errorf("column %q holds the premium %s, which is not positive; correct the row or leave it out with where", premium.Name, premium.Format(row))
				}
				ratios[i] /= premium.Float(row)
			}
		}
		return model(calibrate.Sample{Values: ratios, Weights: weights})
	}}
}

type expenseRatio struct {
	RatioHistory `yaml:",inline"`
}

func (m *expenseRatio) Parameters() []string { return []string{"rate", "sd"} }

func (m *expenseRatio) law(fit *calibrate.Fit) Law { return lawOf("expense_ratio", fit.Estimates) }

func (m *expenseRatio) bind(b *binder, _ Input) estimator {
	return m.bindRatios(b, calibrate.ExpenseRatio)
}

type lossRatio struct {
	RatioHistory `yaml:",inline"`
}

func (m *lossRatio) Parameters() []string { return []string{"mean", "mixing_sd"} }

func (m *lossRatio) law(fit *calibrate.Fit) Law { return lawOf("loss_ratio", fit.Estimates) }

func (m *lossRatio) bind(b *binder, _ Input) estimator { return m.bindRatios(b, calibrate.LossRatio) }
