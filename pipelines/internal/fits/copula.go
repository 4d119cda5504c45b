package fits

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/calibrate"
	"github.com/tailrace/tailrace/internal/suggest"
)

type copula struct {
	Selection `yaml:",inline"`
	Family    string   `yaml:"family,required" doc:"The copula: gaussian, student_t, gumbel or clayton."`
	Columns   []string `yaml:"columns,required" doc:"The two columns whose dependence is fitted."`
}

func (m *copula) Validate() error {
	errs := []error{m.Selection.Validate(), distinctColumns("columns", m.Columns)}
	if families := []string{"clayton", "gaussian", "gumbel", "student_t"}; !slices.Contains(families, m.Family) {
		errs = append(errs, fmt.Errorf("family: unknown copula %q; %s", m.Family, suggest.Hint(m.Family, families)))
	}
	if len(m.Columns) != 2 {
		errs = append(errs, fmt.Errorf("columns: lists %d; give two columns, and one fit for each pair", len(m.Columns)))
	}
	return errors.Join(errs...)
}

func (m *copula) family() calibrate.CopulaFamily {
	switch m.Family {
	case "gumbel":
		return calibrate.Gumbel
	case "clayton":
		return calibrate.Clayton
	}
	return calibrate.Elliptical
}

func (m *copula) Parameters() []string { return []string{m.family().Parameter(), "tau"} }

func (m *copula) Law() (Law, bool) { return Law{}, false }

func (m *copula) law(fit *calibrate.Fit) Law {
	return lawOf(m.Family, slices.Concat(fit.Estimates, fit.Derived))
}

func (m *copula) bind(b *binder, _ Input) estimator {
	columns := bindColumns(b, "columns", m.Columns)
	return estimator{fit: func(rows []int, weights []float64) (*calibrate.Fit, error) {
		pair := columns(rows)
		return calibrate.Copula(calibrate.Pairs{X: pair[0].Values, Y: pair[1].Values, Weights: weights}, m.family())
	}}
}
