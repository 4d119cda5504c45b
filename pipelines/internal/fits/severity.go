package fits

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/calibrate"
	"github.com/tailrace/tailrace/internal/table"
)

// severityLaw is a law of whole losses.
type severityLaw struct {
	parameters []string
	fit        func(calibrate.Losses) (*calibrate.Fit, error)
}

var severityLaws = map[string]severityLaw{
	"gamma":     {[]string{"shape", "scale"}, calibrate.Gamma},
	"lognormal": {[]string{"mu", "sigma"}, calibrate.Lognormal},
	"lomax":     {[]string{"shape", "scale"}, calibrate.Lomax},
	"weibull":   {[]string{"shape", "scale"}, calibrate.Weibull},
}

// severity is the settings of one such law, or of a list of candidates.
type severity struct {
	Selection      `yaml:",inline"`
	Value          string `yaml:"value,required" doc:"The column of losses, from the ground up."`
	TruncatedBelow string `yaml:"truncated_below" doc:"The amount below which a loss is not recorded, as a number or a column."`
	Censored       string `yaml:"censored" doc:"A boolean column that is true where the real loss exceeds the value, as at a policy limit."`
}

func newSeverity(models ...string) Spec { return &severity{Selection: Selection{Model: models}} }

func (s *severity) Validate() error {
	errs := []error{s.Selection.Validate()}
	for i, model := range s.Model {
		if slices.Contains(s.Model[:i], model) {
			errs = append(errs, fmt.Errorf("model: %s is listed twice; list it once", model))
		}
	}
	if at, isNumber := s.truncation(); isNumber && at < 0 {
		errs = append(errs, errors.New("truncated_below: must be a number of at least 0, or a column"))
	}
	return errors.Join(errs...)
}

// truncation returns the truncation point, or false if a column holds it.
func (s *severity) truncation() (float64, bool) {
	if s.TruncatedBelow == "" {
		return 0, true
	}
	return finiteNumber(s.TruncatedBelow)
}

// Parameters is empty for a list, whose parameters mean what the data choose.
func (s *severity) Parameters() []string {
	if len(s.Model) > 1 {
		return nil
	}
	return severityLaws[s.Model[0]].parameters
}

func (s *severity) Law() (Law, bool) {
	names := severityLaws[s.Model[0]].parameters
	return Law{s.Model[0], []Value{{names[0], 3}, {names[1], 1}}}, true
}

func (s *severity) law(fit *calibrate.Fit) Law { return lawOf(fit.Model, fit.Estimates) }

func (s *severity) bind(b *binder, _ Input) estimator {
	value := b.number("value", s.Value)
	var entry, censored *table.Column
	at, isNumber := s.truncation()
	if !isNumber {
		entry = b.number("truncated_below", s.TruncatedBelow)
	}
	if s.Censored != "" {
		c, err := b.table.Column(s.Censored)
		if err == nil && c.Type != table.Boolean {
			err = c.WrongType("a boolean, such as a derived " + s.Value + " >= limit")
		}
		censored = b.need("censored", c, err)
	}
	return estimator{fit: func(rows []int, weights []float64) (*calibrate.Fit, error) {
		losses := calibrate.Losses{Values: gather(value, rows), Weights: weights}
		if entry != nil {
			losses.TruncatedBelow = gather(entry, rows)
		} else if at > 0 {
			losses.TruncatedBelow = slices.Repeat([]float64{at}, len(rows))
		}
		if censored != nil {
			for _, row := range rows {
				losses.Censored = append(losses.Censored, censored.Ints[row] != 0)
			}
		}
		if len(s.Model) > 1 {
			return chooseSeverity(s.Model, losses)
		}
		return fitSeverity(s.Model[0], losses)
	}}
}

// fitSeverity returns one law's fit with its intervals and its goodness of fit.
func fitSeverity(model string, losses calibrate.Losses) (*calibrate.Fit, error) {
	fit, err := severityLaws[model].fit(losses)
	if err != nil {
		return nil, err
	}
	if err := fit.Profile(); err != nil {
		return nil, err
	}
	fit.Goodness()
	return fit, nil
}
