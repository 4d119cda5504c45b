package markup

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/table"
)

// triangles are the columns of the losses. keys are the by columns and the year.
type triangles struct {
	keys                     []*table.Column
	year, lag, paid, premium *table.Column
}

// accidentYear is one line of a triangle, which starts in row. What is missing is NaN.
type accidentYear struct {
	row     int
	premium float64
	paid    []float64
	seen    []bool
}

func (m *Transform) bind(in *table.Table) (triangles, error) {
	var t triangles
	var errs []error
	numeric := func(key, name string) *table.Column {
		c, err := in.NumericColumn(name)
		errs = append(errs, blame(key, err))
		return c
	}
	for _, name := range m.By {
		c, err := in.Column(name)
		t.keys, errs = append(t.keys, c), append(errs, blame("by", err))
	}
	t.year, t.lag, t.paid, t.premium = numeric("year", m.Year), numeric("lag", m.Lag), numeric("paid", m.Paid), numeric("premium", m.Premium)
	t.keys = append(t.keys, t.year)
	return t, errors.Join(errs...)
}

// label quotes a row's triangle and accident year.
func (t triangles) label(row int) string {
	parts := make([]string, len(t.keys))
	for i, c := range t.keys {
		parts[i] = fmt.Sprintf("%s %q", c.Name, c.Format(row))
	}
	return strings.Join(parts, ", ")
}

func (t triangles) describe(row int) string { return fmt.Sprintf("%s (row %d)", t.label(row), row+1) }

// accidentYears gathers the rows up to the last lag, in order of first appearance.
func (t triangles) accidentYears(lags int) ([]*accidentYear, error) {
	var years []*accidentYear
	index := map[string]*accidentYear{}
	for row := range t.year.Len() {
		lag := t.lag.Float(row)
		if slices.ContainsFunc(t.keys, func(c *table.Column) bool { return !c.Valid[row] }) {
			return nil, fmt.Errorf("%s has a null key; correct it, or drop it with where", t.describe(row))
		}
		if lag < 1 || lag != math.Trunc(lag) {
			return nil, fmt.Errorf("%s has lag %q; lags are whole years from 1", t.describe(row), t.lag.Format(row))
		}
		label := t.label(row)
		y := index[label]
		if y == nil {
			y = &accidentYear{row, math.NaN(), slices.Repeat([]float64{math.NaN()}, lags), make([]bool, lags)}
			years, index[label] = append(years, y), y
		}
		if lag > float64(lags) {
			continue
		}
		k := int(lag) - 1
		if y.seen[k] {
			return nil, fmt.Errorf("%s repeats lag %g; add a column to by, or remove the repeat", t.describe(row), lag)
		}
		y.paid[k], y.seen[k] = t.paid.Float(row), true
		if premium := t.premium.Float(row); math.IsNaN(y.premium) {
			y.premium = premium
		} else if t.premium.Valid[row] && premium != y.premium {
			return nil, fmt.Errorf("%s has premium %g, but %g at another lag; make them agree", t.describe(row), premium, y.premium)
		}
	}
	return years, nil
}
