package ingest

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/table"
)

// countColumn names the number of rows in each group.
const countColumn = "count"

// aggregates lists the columns to summarise. As in SQL, each statistic skips nulls, and is null
// where there is nothing else.
type aggregates struct {
	Sum  []string `yaml:"sum" doc:"The columns to add up."`
	Mean []string `yaml:"mean" doc:"The columns to average."`
	Min  []string `yaml:"min" doc:"The columns whose least value to keep."`
	Max  []string `yaml:"max" doc:"The columns whose greatest value to keep."`
}

// statistic is one column of a summary: the setting that asks for it, and the column that it reads.
type statistic struct{ key, column string }

func (a aggregates) statistics() (all []statistic) {
	add := func(key string, columns []string) {
		for _, column := range columns {
			all = append(all, statistic{key, column})
		}
	}
	add("sum", a.Sum)
	add("mean", a.Mean)
	add("min", a.Min)
	add("max", a.Max)
	return all
}

// names returns the columns of a summary by keys, and an error for each that would occur twice.
func (a aggregates) names(keys []string) ([]string, error) {
	var columns []statistic
	for _, key := range keys {
		columns = append(columns, statistic{"by", key})
	}
	names := []string{countColumn}
	var errs []error
	for _, s := range append(columns, a.statistics()...) {
		if slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, s.column) }) {
			errs = append(errs, blame(s.key, fmt.Errorf("the result already has a column %q; list it once, or derive a copy under another name in the input and list that", s.column)))
		}
		names = append(names, s.column)
	}
	return names, errors.Join(errs...)
}

// summariser is aggregates bound to the columns of a table.
type summariser struct {
	table      string
	statistics []statistic
	columns    []*table.Column
}

func (a aggregates) bind(in *table.Table) (summariser, error) {
	s := summariser{table: in.Name, statistics: a.statistics()}
	var errs []error
	for _, stat := range s.statistics {
		c, err := in.Column(stat.column)
		// Numbers that an odd cell made text would be ordered by their spelling.
		if err == nil && (stat.key == "sum" || stat.key == "mean" || c.OddCell != "") {
			c, err = in.NumericColumn(stat.column)
		}
		s.columns, errs = append(s.columns, c), append(errs, blame(stat.key, err))
	}
	return s, errors.Join(errs...)
}

// summarise returns a row for each group: the keys of its first row, the statistics and the count.
func (s summariser) summarise(name string, keys keyColumns, groups [][]int) (*table.Table, error) {
	firsts := make([]int, len(groups))
	counts := &table.Column{Field: table.Field{Name: countColumn, Type: table.Integer}}
	for g, rows := range groups {
		firsts[g] = rows[0]
		counts.AppendInt(int64(len(rows)))
	}
	out := (&table.Table{Name: name, Columns: keys}).Take(firsts)
	var valued []int
	for i, stat := range s.statistics {
		from := s.columns[i]
		to := &table.Column{Field: from.Field}
		if stat.key == "mean" {
			to.Type = table.Number
		}
		for _, rows := range groups {
			valued = slices.DeleteFunc(append(valued[:0], rows...), func(row int) bool { return !from.Valid[row] })
			if !appendStatistic(to, stat.key, from, valued) {
				return nil, fmt.Errorf("table %s: the sum of %s overflows for %s; declare the column a number, or scale it down",
					s.table, from.Name, cmp.Or(keys.describe(rows[0]), "the whole table"))
			}
		}
		out.Columns = append(out.Columns, to)
	}
	out.Columns = append(out.Columns, counts)
	return out, nil
}

// appendStatistic appends a statistic of cells that are not null, and reports whether it fits its type.
func appendStatistic(to *table.Column, key string, from *table.Column, rows []int) bool {
	order := func(a, b int) int { return compareCells(from, a, b) }
	switch {
	case len(rows) == 0:
		to.AppendNull()
	case key == "min":
		to.AppendCell(from, slices.MinFunc(rows, order))
	case key == "max":
		to.AppendCell(from, slices.MaxFunc(rows, order))
	case to.Type == table.Integer:
		sum, fits := exactSum(from, rows)
		to.AppendInt(sum)
		return fits
	default:
		value := compensatedSum(from, rows)
		if key == "mean" {
			value /= float64(len(rows))
		}
		to.AppendFloat(value)
		return to.Valid[to.Len()-1]
	}
	return true
}

func compareCells(c *table.Column, a, b int) int {
	switch c.Type {
	case table.Text:
		return bytes.Compare(c.Text(a), c.Text(b))
	case table.Number:
		return cmp.Compare(c.Floats[a], c.Floats[b])
	default:
		return cmp.Compare(c.Ints[a], c.Ints[b])
	}
}

// exactSum adds in 128 bits, so that whether the sum fits does not depend on the order of the rows.
func exactSum(c *table.Column, rows []int) (sum int64, fits bool) {
	var low, carry uint64
	var high int64
	for _, row := range rows {
		low, carry = bits.Add64(low, uint64(c.Ints[row]), 0)
		high += c.Ints[row]>>63 + int64(carry)
	}
	return int64(low), high == int64(low)>>63
}

// compensatedSum is Neumaier's (1974) sum, which keeps small claims that stand beside large ones.
func compensatedSum(c *table.Column, rows []int) float64 {
	var sum, lost float64
	for _, row := range rows {
		x := c.Float(row)
		next := sum + x
		if math.Abs(sum) >= math.Abs(x) {
			lost += (sum - next) + x
		} else {
			lost += (x - next) + sum
		}
		sum = next
	}
	return sum + lost
}
