// Package markup is the transform that divides premiums by discounted paid losses. It binds loss
// triangles and a yield curve to calibrate.Markup.
package markup

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/calibrate"
	"github.com/tailrace/tailrace/ingest"
	"github.com/tailrace/tailrace/internal/table"
)

// The values of leave_out.
const (
	gaps        = "gaps"
	nonPositive = "non_positive"
)

const maxLags = 200

// Transform holds the settings of the op markup.
type Transform struct {
	Op                string   `yaml:"op" doc:"The transform: markup."`
	Table             string   `yaml:"table,required" doc:"The triangles, with one row for each accident year and lag."`
	By                []string `yaml:"by" doc:"The columns that tell one triangle from another."`
	Year              string   `yaml:"year,required" doc:"The column of accident years."`
	Lag               string   `yaml:"lag,required" doc:"The column of development years, where 1 is the accident year."`
	Paid              string   `yaml:"paid,required" doc:"The column of cumulative paid losses."`
	Premium           string   `yaml:"premium,required" doc:"The column of the accident year's premium, repeated at each lag."`
	Lags              int      `yaml:"lags,required" doc:"The number of development years that count, all of which an accident year needs."`
	Yields            yields   `yaml:"yields,required" doc:"The yield curve at which payments are discounted."`
	LeaveOut          []string `yaml:"leave_out" doc:"The accident years to leave out with a warning, and not refuse: gaps, non_positive or both."`
	ingest.Refinement `yaml:",inline"`
}

// Inputs lists the triangles and the yields.
func (m *Transform) Inputs() []ingest.Input {
	return []ingest.Input{{Key: "table", Table: m.Table}, {Key: "yields.table", Table: m.Yields.Table}}
}

// Validate checks all that can be checked without the inputs.
func (m *Transform) Validate() error {
	names := append(slices.Clone(m.By), m.Year, m.Premium, "discounted_paid", "markup")
	errs := []error{m.Check(names)}
	for i, name := range names {
		if slices.ContainsFunc(names[:i], func(other string) bool { return strings.EqualFold(name, other) }) {
			errs = append(errs, fmt.Errorf("by: the result would have two columns %q; remove or rename one", name))
		}
	}
	for _, input := range m.Inputs() {
		if input.Table == "" {
			errs = append(errs, fmt.Errorf("%s: name a table", input.Key))
		}
	}
	if m.Lags < 1 || m.Lags > maxLags {
		errs = append(errs, fmt.Errorf("lags: must be from 1 to %d, not %d", maxLags, m.Lags))
	}
	if m.Yields.Unit != "percent" && m.Yields.Unit != "fraction" {
		errs = append(errs, fmt.Errorf("yields.unit: must be percent or fraction, not %q", m.Yields.Unit))
	}
	for _, reason := range m.LeaveOut {
		if reason != gaps && reason != nonPositive {
			errs = append(errs, fmt.Errorf("leave_out: must list %s or %s, not %q", gaps, nonPositive, reason))
		}
	}
	return errors.Join(errs...)
}

// Apply returns one row for each triangle and accident year.
func (m *Transform) Apply(name string, inputs []*table.Table) (*table.Table, error) {
	out, _, err := m.ApplyAndWarn(name, inputs)
	return out, err
}

// ApplyAndWarn is Apply, and also says which accident years were left out.
func (m *Transform) ApplyAndWarn(name string, inputs []*table.Table) (*table.Table, []string, error) {
	t, err := m.bind(inputs[0])
	curves, curveErr := m.Yields.curves(inputs[1])
	if err := errors.Join(err, curveErr); err != nil {
		return nil, nil, err
	}
	years, err := t.accidentYears(m.Lags)
	if err != nil {
		return nil, nil, fmt.Errorf("table %s: %w", m.Table, err)
	}
	values := table.New(name, []table.Field{{Name: m.Premium, Type: table.Number}, {Name: "discounted_paid", Type: table.Number}, {Name: "markup", Type: table.Number}})
	var kept []int
	var gapped, unpriced []string
	for _, y := range years {
		if k := slices.IndexFunc(y.paid, math.IsNaN); k >= 0 {
			gapped = append(gapped, fmt.Sprintf("%s lacks lag %d", t.describe(y.row), k+1))
			continue
		}
		if math.IsNaN(y.premium) {
			gapped = append(gapped, t.describe(y.row)+" lacks a premium")
			continue
		}
		curve := curves[t.year.Float(y.row)]
		if curve == nil {
			return nil, nil, fmt.Errorf("table %s has no yield dated in the year of %s; add yields, or drop the year with where in %s", m.Yields.Table, t.describe(y.row), m.Table)
		}
		markup, discounted := calibrate.Markup(y.premium, y.paid, curve)
		if math.IsNaN(markup) {
			unpriced = append(unpriced, fmt.Sprintf("%s has premium %g and discounted losses %.6g", t.describe(y.row), y.premium, discounted))
			continue
		}
		kept = append(kept, y.row)
		for i, v := range []float64{y.premium, discounted, markup} {
			values.Columns[i].AppendFloat(v)
		}
	}
	gapWarning, gapErr := m.setAside(gaps, "gaps", gapped, len(years))
	signWarning, signErr := m.setAside(nonPositive, "a premium or losses of zero or less", unpriced, len(years))
	if err := errors.Join(gapErr, signErr); err != nil {
		return nil, nil, err
	}
	out := (&table.Table{Columns: t.keys}).Take(kept)
	out.Name, out.Columns = name, append(out.Columns, values.Columns...)
	out, err = m.Refine(out)
	return out, slices.Concat(gapWarning, signWarning), err
}

// setAside words the faulty accident years as a warning if leave_out lists the reason, and otherwise as an error.
func (m *Transform) setAside(reason, fault string, years []string, total int) ([]string, error) {
	const named = 3
	if len(years) == 0 {
		return nil, nil
	}
	list := strings.Join(years[:min(named, len(years))], "; ")
	if len(years) > named {
		list += fmt.Sprintf("; and %d more", len(years)-named)
	}
	text := fmt.Sprintf("%d of the %d accident years in table %s, with %s: %s", len(years), total, m.Table, fault, list)
	if slices.Contains(m.LeaveOut, reason) {
		return []string{"left out " + text}, nil
	}
	return nil, fmt.Errorf("no markup for %s; correct them, or list %s under leave_out", text, reason)
}

// blame attributes err, which may be nil, to a setting.
func blame(key string, err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, table.ErrOddCell):
		return fmt.Errorf("%s: %w", key, err)
	}
	return &ingest.SettingError{Key: key, Err: err}
}
