package fits

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tailrace/tailrace/calibrate"
	"github.com/tailrace/tailrace/internal/table"
	"github.com/tailrace/tailrace/reports"
)

// Tail is the settings of a law beyond a threshold.
type Tail struct {
	Selection      `yaml:",inline"`
	Value          string    `yaml:"value,required" doc:"The column of losses, or of whole numbers for discrete_gpd."`
	Threshold      Threshold `yaml:"threshold,required" doc:"Where the tail starts: a number, {quantile: 0.95} or auto."`
	TruncatedBelow string    `yaml:"truncated_below" doc:"A number or a column: the point below which a value would not have been recorded."`
	Censored       string    `yaml:"censored" doc:"A boolean column that is true where the true value is at least the recorded one."`
}

// Threshold is a number, a quantile, or the automatic choice.
type Threshold struct {
	Number   float64
	Auto     bool
	Quantile *float64 `yaml:"quantile,required" doc:"The share of each group's values that lies below the threshold."`
}

// UnmarshalText reads a number or auto.
func (t *Threshold) UnmarshalText(text []byte) error {
	var isNumber bool
	t.Number, isNumber = finiteNumber(string(text))
	if t.Auto = string(text) == "auto"; !t.Auto && !isNumber {
		return fmt.Errorf("%q is not a threshold; write a finite number, {quantile: 0.95} or auto", text)
	}
	return nil
}

func (t Threshold) fixed() bool { return !t.Auto && t.Quantile == nil }

func finiteNumber(text string) (float64, bool) {
	v, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, false
	}
	return v, true
}

// tailSpec is a fit of a law beyond a threshold.
type tailSpec interface {
	// tail returns the shared settings, the law, and the move to a lower threshold or nil.
	tail() (*Tail, calibrate.TailModel, *Lowering)
}

// Validate checks the rows and the threshold.
func (t *Tail) Validate() error {
	var err error
	if q := t.Threshold.Quantile; q != nil && !(*q >= 0 && *q < 1) {
		err = fmt.Errorf("threshold.quantile: %v is not from 0 up to 1; write 0.95 for the top 5%%", *q)
	}
	return errors.Join(t.Selection.Validate(), err)
}

// tailLaw returns the law of a fit, at the lower threshold if it was moved.
func tailLaw(model string, fit *calibrate.Fit, lower *Lowering) Law {
	estimates, threshold := slices.Clone(fit.Estimates), fit.Threshold
	if lower != nil {
		estimates[0].Value, threshold = fit.Derived[0].Value, lower.Threshold
	}
	return lawOf(model, estimates, Value{"threshold", reports.Number(threshold)})
}

// placeholder returns a valid generalised Pareto law.
func (t *Tail) placeholder(model string, lower *Lowering) Law {
	threshold := t.Threshold.Number
	switch {
	case lower != nil:
		threshold = lower.Threshold
	case !t.Threshold.fixed():
		threshold = 1
	}
	return Law{model, []Value{{"threshold", reports.Number(threshold)}, {"scale", 1}, {"shape", 0.1}}}
}

// bindSample returns the column of values, and the function that reads a group's rows.
func (t *Tail) bindSample(b *binder) (*table.Column, func(rows []int, weights []float64) calibrate.TailSample) {
	value := b.number("value", t.Value)
	var floor, censored *table.Column
	point, isNumber := finiteNumber(t.TruncatedBelow)
	if t.TruncatedBelow != "" && !isNumber {
		floor = b.number("truncated_below", t.TruncatedBelow)
	}
	if t.Censored != "" {
		c, err := b.table.Column(t.Censored)
		if err == nil && c.Type != table.Boolean {
			err = c.WrongType("true or false")
		}
		censored = b.need("censored", c, err)
	}
	return value, func(rows []int, weights []float64) calibrate.TailSample {
		s := calibrate.TailSample{Sample: calibrate.Sample{Values: gather(value, rows), Weights: weights}}
		if isNumber {
			s.TruncatedBelow = slices.Repeat([]float64{point}, len(rows))
		} else if floor != nil {
			s.TruncatedBelow = gather(floor, rows)
		}
		if censored != nil {
			for _, row := range rows {
				s.Censored = append(s.Censored, censored.Ints[row] != 0)
			}
		}
		return s
	}
}

func bindTail(spec tailSpec, b *binder) estimator {
	t, model, lower := spec.tail()
	value, sample := t.bindSample(b)
	e := estimator{fit: func(rows []int, weights []float64) (*calibrate.Fit, error) {
		s := sample(rows, weights)
		threshold, err := t.choose(model, s)
		if err != nil {
			return nil, err
		}
		fit, err := model.Fit(s, threshold)
		if err != nil {
			return nil, err
		}
		fit.Statistics = append(fit.Statistics, calibrate.Statistic{Name: "threshold", Value: threshold})
		if lower != nil {
			if err := lower.apply(fit); err != nil {
				return nil, err
			}
		}
		fit.Goodness()
		fit.Series = append(fit.Series, model.ThresholdSeries(s)...)
		return fit, nil
	}}
	if t.Threshold.fixed() {
		e.uses = func(row int) bool { return model.Includes(value.Float(row), t.Threshold.Number) }
	}
	return e
}

// choose returns one group's threshold.
func (t *Tail) choose(model calibrate.TailModel, s calibrate.TailSample) (float64, error) {
	switch {
	case t.Threshold.Auto:
		return model.ChooseThreshold(s, float64(t.MinRows))
	case t.Threshold.fixed():
		return t.Threshold.Number, nil
	}
	threshold, err := model.QuantileThreshold(s.Sample, *t.Threshold.Quantile)
	if err != nil {
		return 0, err
	}
	return threshold, t.checkSize(len(s.Values), s.Weights, func(i int) bool { return model.Includes(s.Values[i], threshold) })
}
