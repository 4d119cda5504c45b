package fits

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/calibrate"
)

type fixedEffects struct {
	Selection  `yaml:",inline"`
	Response   string   `yaml:"response,required" doc:"The column to explain."`
	Regressors []string `yaml:"regressors,required" doc:"The columns that explain it, each of which gets a coefficient under its own name."`
	Effects    []string `yaml:"effects" doc:"Columns whose every value has its own absorbed intercept; without any, one intercept is reported."`
	Cluster    string   `yaml:"cluster" doc:"A column within whose values the errors may be correlated; without it, standard errors are classical."`
}

func (m *fixedEffects) Validate() error {
	errs := []error{m.Selection.Validate(), distinctColumns("regressors", m.Regressors), distinctColumns("effects", m.Effects)}
	switch {
	case len(m.Regressors) == 0:
		errs = append(errs, errors.New("regressors: lists no column; give at least one"))
	case slices.Contains(m.Regressors, m.Response):
		errs = append(errs, fmt.Errorf("regressors: %q is the response; leave it out", m.Response))
	case len(m.Effects) == 0 && slices.Contains(m.Regressors, "intercept"):
		errs = append(errs, errors.New(`regressors: "intercept" is also the name of a parameter; leave it out, or derive the column under another name`))
	}
	return errors.Join(errs...)
}

func (m *fixedEffects) Parameters() []string {
	if len(m.Effects) == 0 {
		return append([]string{"intercept"}, m.Regressors...)
	}
	return slices.Clone(m.Regressors)
}

func (m *fixedEffects) Law() (Law, bool) { return Law{}, false }

func (m *fixedEffects) law(fit *calibrate.Fit) Law { return lawOf("fixed_effects", fit.Estimates) }

func (m *fixedEffects) bind(b *binder, _ Input) estimator {
	response, regressors := b.number("response", m.Response), bindColumns(b, "regressors", m.Regressors)
	var effects []func([]int) []int
	for _, name := range m.Effects {
		effects = append(effects, bindLabels(b, "effects", name))
	}
	var cluster func([]int) []int
	if m.Cluster != "" {
		cluster = bindLabels(b, "cluster", m.Cluster)
	}
	return estimator{fit: func(rows []int, weights []float64) (*calibrate.Fit, error) {
		panel := calibrate.Panel{Response: gather(response, rows), Regressors: regressors(rows), Weights: weights}
		for _, labels := range effects {
			panel.Effects = append(panel.Effects, labels(rows))
		}
		if cluster != nil {
			panel.Cluster = cluster(rows)
		}
		return calibrate.FixedEffects(panel)
	}}
}
