package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailrace/tailrace/internal/suggest"
	"github.com/tailrace/tailrace/internal/table"
)

// longestClosure is the most days between successive trading days. New York closed for this long
// in September 2001.
const longestClosure = 7

// returns computes the simple returns P(t)/P(t−1) − 1 between the last prices of successive periods.
type returns struct {
	Op         string   `yaml:"op" doc:"The transform: returns."`
	Table      string   `yaml:"table,required" doc:"The table of prices."`
	Date       string   `yaml:"date,required" doc:"The column of dates or timestamps."`
	Price      string   `yaml:"price,required" doc:"The column of prices."`
	Period     string   `yaml:"period,required" doc:"The period of a return: day, week (Monday to Sunday) or month."`
	By         []string `yaml:"by" doc:"The columns that tell one series of prices from another."`
	As         string   `yaml:"as" doc:"The name of the column of returns; by default return."`
	Refinement `yaml:",inline"`
}

func (r *returns) Inputs() []Input { return []Input{{Key: "table", Table: r.Table}} }

func (r *returns) as() string { return cmp.Or(r.As, "return") }

func (r *returns) Validate() error {
	names := append(slices.Clone(r.By), r.Date)
	errs := []error{
		required("table", r.Table, "the table of prices"), required("date", r.Date, "the column of dates"), required("price", r.Price, "the column of prices"),
		distinct("by", r.By), blame("as", checkName(r.as(), names)), r.validate(append(names, r.as())),
	}
	if slices.Contains(r.By, r.Date) {
		errs = append(errs, blame("by", fmt.Errorf("%q is the date column; list only the columns that tell the series apart", r.Date)))
	}
	if periods := []string{"day", "week", "month"}; !slices.Contains(periods, r.Period) {
		errs = append(errs, blame("period", fmt.Errorf("no period %q; %s", r.Period, suggest.Hint(r.Period, periods))))
	}
	return errors.Join(errs...)
}

func (r *returns) Apply(name string, inputs []*table.Table) (*table.Table, error) {
	in := inputs[0]
	dates, dateErr := in.TemporalColumn(r.Date)
	prices, priceErr := in.NumericColumn(r.Price)
	keys, keyErr := findKeys(in, r.By)
	if err := errors.Join(r.Validate(), blame("date", dateErr), blame("price", priceErr), keyErr); err != nil {
		return nil, err
	}
	starts := &table.Column{Field: table.Field{Name: r.Date, Type: table.Date}}
	values := &table.Column{Field: table.Field{Name: r.as(), Type: table.Number}}
	var origins []int
	groups, _ := keys.groups(in.Len())
	for _, rows := range groups {
		rows, err := r.pricedRows(rows, keys, dates, prices)
		if err != nil {
			return nil, err
		}
		closes := r.closes(rows, dates)
		for i := 1; i < len(closes); i++ {
			previous, current := closes[i-1], closes[i]
			origins = append(origins, current.row)
			starts.AppendInt(current.start)
			if !r.successive(previous.start, current.start) {
				values.AppendNull()
				continue
			}
			ratio := prices.Float(current.row) / prices.Float(previous.row)
			if math.IsInf(ratio, 0) {
				return nil, fmt.Errorf("table %s has a return that overflows at %s; correct the price", r.Table, append(keys, dates).describe(current.row))
			}
			values.AppendFloat(ratio - 1)
		}
	}
	out := (&table.Table{Name: name, Columns: keys}).Take(origins)
	out.Columns = append(out.Columns, starts, values)
	return r.finish(out)
}

// pricedRows returns the rows of one series that have a price, in order of time.
func (r *returns) pricedRows(rows []int, keys keyColumns, dates, prices *table.Column) ([]int, error) {
	where := append(slices.Clone(keys), dates)
	rows = slices.DeleteFunc(rows, func(row int) bool { return !prices.Valid[row] })
	for _, row := range rows {
		if !dates.Valid[row] {
			return nil, fmt.Errorf("table %s has a price but no date in row %d; drop such rows from it with where: %s != nil", r.Table, row+1, r.Date)
		}
		if prices.Float(row) <= 0 {
			return nil, fmt.Errorf("table %s has the price %s at %s, but a return needs positive prices; list it under the source's missing, or drop such rows with where: %s > 0",
				r.Table, prices.Format(row), where.describe(row), r.Price)
		}
	}
	slices.SortFunc(rows, func(a, b int) int { return cmp.Compare(dates.Ints[a], dates.Ints[b]) })
	for i := 1; i < len(rows); i++ {
		if dates.Ints[rows[i]] == dates.Ints[rows[i-1]] {
			return nil, fmt.Errorf("table %s has two prices at %s; remove one, or list under by the column that tells the series apart", r.Table, where.describe(rows[i]))
		}
	}
	return rows, nil
}

// closing is the last priced row of the period that begins on the day start.
type closing struct {
	start int64
	row   int
}

func (r *returns) closes(rows []int, dates *table.Column) (closes []closing) {
	for _, row := range rows {
		start := table.DayOf(dates.Micros(row))
		switch r.Period {
		case "week":
			// Day 0 was a Thursday, three days after a Monday.
			start -= ((start+3)%7 + 7) % 7
		case "month":
			start -= int64(dates.Time(row).Day() - 1)
		}
		if n := len(closes); n > 0 && closes[n-1].start == start {
			closes = closes[:n-1]
		}
		closes = append(closes, closing{start, row})
	}
	return closes
}

// successive reports whether no period lies between those that begin on the two days.
func (r *returns) successive(previous, current int64) bool {
	switch r.Period {
	case "week":
		return current-previous == 7
	case "month":
		return current-previous <= 31
	default:
		return current-previous <= longestClosure
	}
}
