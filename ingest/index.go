package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sort"
	"time"

	"github.com/tailrace/tailrace/internal/table"
)

// indexation restates amounts at one price level: value × I(to) / I(date), where I(t) is the latest
// index value on or before the day t.
type indexation struct {
	Op         string      `yaml:"op" doc:"The transform: index."`
	Table      string      `yaml:"table,required" doc:"The table of amounts."`
	Date       string      `yaml:"date,required" doc:"The column of dates or timestamps."`
	Value      string      `yaml:"value,required" doc:"The column of amounts to restate."`
	Index      indexSeries `yaml:"index,required" doc:"The price index."`
	To         string      `yaml:"to,required" doc:"The date whose price level the amounts take, such as 2020-12-01."`
	As         string      `yaml:"as" doc:"The name of a new column for the restated amounts; by default they replace value."`
	Refinement `yaml:",inline"`
}

type indexSeries struct {
	Table string `yaml:"table,required" doc:"The table of the index."`
	Date  string `yaml:"date,required" doc:"Its column of dates or timestamps."`
	Value string `yaml:"value,required" doc:"Its column of index values."`
}

func (x *indexation) Inputs() []Input {
	return []Input{{Key: "table", Table: x.Table}, {Key: "index.table", Table: x.Index.Table}}
}

func (x *indexation) targetDay() (int64, error) {
	to, err := time.Parse(time.DateOnly, x.To)
	if err != nil {
		return 0, blame("to", fmt.Errorf("%q is not a date; write it like 2020-12-01", x.To))
	}
	return table.DayOf(to.UnixMicro()), nil
}

func (x *indexation) Validate() error {
	_, err := x.targetDay()
	return errors.Join(required("table", x.Table, "the table of amounts"), required("date", x.Date, "the column of dates"),
		required("value", x.Value, "the column of amounts"), required("index.table", x.Index.Table, "the table of the index"),
		err, x.validate([]string{x.Date, x.Value}))
}

func (x *indexation) Apply(name string, inputs []*table.Table) (*table.Table, error) {
	in := inputs[0]
	dates, dateErr := in.TemporalColumn(x.Date)
	amounts, amountErr := in.NumericColumn(x.Value)
	indexDates, indexDateErr := inputs[1].TemporalColumn(x.Index.Date)
	indexValues, indexValueErr := inputs[1].NumericColumn(x.Index.Value)
	errs := []error{x.Validate(), blame("date", dateErr), blame("value", amountErr), blame("index.date", indexDateErr), blame("index.value", indexValueErr)}
	if x.As != "" {
		errs = append(errs, blame("as", checkName(x.As, in.Names())))
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	levels, err := x.Index.levels(indexDates, indexValues)
	if err != nil {
		return nil, err
	}
	restated, err := x.restate(dates, amounts, levels)
	if err != nil {
		return nil, err
	}
	out := &table.Table{Name: name, Columns: slices.Clone(in.Columns)}
	if x.As == "" {
		out.Columns[in.Index(x.Value)] = restated
	} else {
		out.Columns = append(out.Columns, restated)
	}
	return x.finish(out)
}

func (x *indexation) restate(dates, amounts *table.Column, levels priceLevels) (*table.Column, error) {
	out := &table.Column{Field: table.Field{Name: cmp.Or(x.As, x.Value), Type: table.Number}}
	to, err := x.targetDay()
	if err != nil {
		return nil, err
	}
	target, known := levels.on(to)
	if !known && amounts.Len() > 0 {
		return nil, fmt.Errorf("table %s has no index value on or before %s; choose a later date for to, or a longer index", x.Index.Table, x.To)
	}
	for row, valid := range amounts.Valid {
		if !valid {
			out.AppendNull()
			continue
		}
		if !dates.Valid[row] {
			return nil, fmt.Errorf("table %s has an amount but no date in row %d; drop such rows from it with where: %s != nil", x.Table, row+1, x.Date)
		}
		level, known := levels.on(table.DayOf(dates.Micros(row)))
		if !known {
			first := time.UnixMicro(levels[0].day * table.MicrosPerDay).UTC().Format(time.DateOnly)
			return nil, fmt.Errorf("table %s has the date %s in row %d, but the index %s starts on %s; use a longer index, or drop such rows from it with where: %s >= %q",
				x.Table, dates.Format(row), row+1, x.Index.Table, first, x.Date, first)
		}
		// The ratio comes first, so that an amount at the target's level is unchanged to the last bit.
		if out.AppendFloat(amounts.Float(row) * (target / level)); !out.Valid[row] {
			return nil, fmt.Errorf("table %s has an amount in row %d that overflows when restated; correct it or the index", x.Table, row+1)
		}
	}
	return out, nil
}

type priceLevel struct {
	day   int64
	value float64
}

// priceLevels is an index in order of time.
type priceLevels []priceLevel

func (p priceLevels) on(day int64) (level float64, known bool) {
	after := sort.Search(len(p), func(i int) bool { return p[i].day > day })
	if after == 0 {
		return 0, false
	}
	return p[after-1].value, true
}

func (s indexSeries) levels(dates, values *table.Column) (priceLevels, error) {
	var levels priceLevels
	seen := map[int64]bool{}
	for row, valid := range values.Valid {
		day := table.DayOf(dates.Micros(row))
		switch {
		case !valid:
			continue
		case !dates.Valid[row]:
			return nil, fmt.Errorf("table %s has an index value but no date in row %d; drop such rows from it with where: %s != nil", s.Table, row+1, s.Date)
		case values.Float(row) <= 0:
			return nil, fmt.Errorf("table %s has the index value %s at %s, but a price level is positive; correct it, or list it under the source's missing", s.Table, values.Format(row), dates.Format(row))
		case seen[day]:
			return nil, fmt.Errorf("table %s has two index values on the day of %s; keep one series with where", s.Table, dates.Format(row))
		}
		seen[day], levels = true, append(levels, priceLevel{day, values.Float(row)})
	}
	slices.SortFunc(levels, func(a, b priceLevel) int { return cmp.Compare(a.day, b.day) })
	return levels, nil
}
