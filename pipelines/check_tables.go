package pipelines

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/table"
	"github.com/tailrace/tailrace/reports"
)

// checkedColumns returns the key that names the check's columns, and their names.
func (c *publishCheck) checkedColumns() (string, []string) {
	switch c.Type {
	case "unique":
		return "columns", c.Columns
	case "freshness", "nulls", "range":
		return "column", []string{c.Column}
	}
	return "", nil
}

// suits reports whether a table has the check's columns, in the types that it needs.
func (c *publishCheck) suits(t *table.Table) error {
	find := t.Column
	switch c.Type {
	case "freshness":
		find = t.TemporalColumn
	case "range":
		find = t.NumericColumn
	}
	var faults []error
	_, names := c.checkedColumns()
	for _, name := range names {
		_, err := find(name)
		faults = append(faults, err)
	}
	return errors.Join(faults...)
}

// planChecks tries the checks on their tables' columns. An odd cell is a fault of the data, so it fails the check later.
func (r *run) planChecks() (problems []config.Problem) {
	for _, c := range r.checks {
		if t := r.emptyTable(c.target); t != nil {
			key, _ := c.checkedColumns()
			for _, err := range config.Split(c.suits(t)) {
				if !errors.Is(err, table.ErrOddCell) {
					problems = append(problems, c.entry.problem(key, "%v", err))
				}
			}
		}
	}
	return problems
}

// batchVisitor is a sink that keeps no rows.
type batchVisitor func(*table.Table) error

func (batchVisitor) Begin([]table.Field) error        { return nil }
func (v batchVisitor) Write(batch *table.Table) error { return v(batch) }

// rowScan shows visit each row of a check's columns, with its number in the table, counted from 1.
type rowScan func(visit func(columns []*table.Column, row int, number int64)) error

func (r *run) checkCells(ctx context.Context, c *publishCheck) (finding, error) {
	s := r.steps[c.target]
	if s.output.Table.Rows == 0 {
		return failing(math.NaN(), "%s has no rows to check", s.name), nil
	}
	if err := c.suits(table.New(s.name, s.fields)); err != nil {
		return failing(math.NaN(), "%v", err), nil
	}
	_, names := c.checkedColumns()
	scan := func(visit func([]*table.Column, int, int64)) error {
		var number int64
		return lake.StreamTable(s.entry.Path(s.output.Table.Name), batchVisitor(func(batch *table.Table) error {
			for row := range batch.Len() {
				number++
				visit(batch.Columns, row, number)
			}
			return ctx.Err()
		}), names...)
	}
	switch c.Type {
	case "freshness":
		if !r.opts.AsOf.IsZero() {
			return c.freshness(scan, r.opts.AsOf, 0)
		}
		return c.freshness(scan, r.started, 1) // east of UTC it may be tomorrow already
	case "nulls":
		return c.nulls(scan, s.output.Table.Rows)
	case "range":
		return c.inRange(scan)
	default:
		return c.unique(scan)
	}
}

// freshness leaves out dates more than lead days after now, so that one mistyped year cannot keep a dead feed fresh.
func (c *publishCheck) freshness(scan rowScan, now time.Time, lead int64) (finding, error) {
	today, newest := table.DayOf(now.UnixMicro()), int64(math.MinInt64)
	err := scan(func(columns []*table.Column, row int, _ int64) {
		if day := table.DayOf(columns[0].Micros(row)); columns[0].Valid[row] && day <= today+lead {
			newest = max(newest, day)
		}
	})
	if newest == math.MinInt64 {
		return failing(math.NaN(), "%s has no date up to %s", c.Column, now.Format(time.DateOnly)), err
	}
	age, date := max(today-newest, 0), time.UnixMicro(newest*table.MicrosPerDay).UTC().Format(time.DateOnly)
	return found(age <= c.MaxAgeDays, float64(age), "the newest %s is %s, %s old; max_age_days is %d", c.Column, date, reports.Count(age, "day"), c.MaxAgeDays), err
}

func (c *publishCheck) nulls(scan rowScan, rows int64) (finding, error) {
	var nulls int64
	err := scan(func(columns []*table.Column, row int, _ int64) {
		if !columns[0].Valid[row] {
			nulls++
		}
	})
	share := float64(nulls) / float64(rows)
	return found(share <= c.MaxShare, share, "%s is null in %d of %s; max_share is %g", c.Column, nulls, reports.Count(rows, "row"), c.MaxShare), err
}

func (c *publishCheck) inRange(scan rowScan) (finding, error) {
	var values, outside int64
	var first string
	err := scan(func(columns []*table.Column, row int, number int64) {
		if !columns[0].Valid[row] {
			return
		}
		values++
		if breach := c.breach(columns[0].Float(row)); breach != "" {
			if outside++; outside == 1 {
				first = fmt.Sprintf(", first in row %d: %s is %s", number, columns[0].Format(row), breach)
			}
		}
	})
	if values == 0 {
		return failing(math.NaN(), "%s is null in every row", c.Column), err
	}
	return found(outside == 0, float64(outside), "%s is out of range in %d of %s%s", c.Column, outside, reports.Count(values, "value"), first), err
}

// unique keeps 128 bits of each key's hash, so its memory does not grow with the keys' length.
func (c *publishCheck) unique(scan rowScan) (finding, error) {
	seen := map[[16]byte]struct{}{}
	var repeats int64
	var key []byte
	var first string
	err := scan(func(columns []*table.Column, row int, number int64) {
		key = key[:0]
		for _, column := range columns {
			cell := column.Format(row)
			if column.Type == table.Number && column.Float(row) == 0 {
				cell = "0" // also for -0
			}
			key = append(binary.AppendUvarint(key, uint64(len(cell))), cell...)
		}
		sum, known := sha256.Sum256(key), len(seen)
		if seen[[16]byte(sum[:16])] = struct{}{}; len(seen) > known {
			return
		}
		if repeats++; repeats == 1 {
			first = fmt.Sprintf(", first in row %d:", number)
			for _, column := range columns {
				first += fmt.Sprintf(" %.60q", column.Format(row))
			}
		}
	})
	return found(repeats == 0, float64(repeats), "%s repeats in %s%s", strings.Join(c.Columns, ", "), reports.Count(repeats, "row"), first), err
}

// checkSchema compares names and types. The order of columns is no change, since stages read them by name.
func (r *run) checkSchema(c *publishCheck) finding {
	path, without := r.baselineTable(c.target.name)
	if path == "" {
		return without
	}
	before, err := lake.ReadFields(path)
	if err != nil {
		return failing(math.NaN(), "cannot compare with the latest run: %v", err)
	}
	var changes []string
	for _, is := range r.steps[c.target].fields {
		i := slices.IndexFunc(before, func(was table.Field) bool { return was.Name == is.Name })
		if i < 0 {
			changes = append(changes, is.Name+" is new")
			continue
		}
		if before[i].Type != is.Type {
			changes = append(changes, fmt.Sprintf("%s was %s and is %s", is.Name, before[i].Type, is.Type))
		}
		before = slices.Delete(before, i, i+1)
	}
	for _, was := range before {
		changes = append(changes, was.Name+" is gone")
	}
	if len(changes) > 0 {
		return failing(float64(len(changes)), "the columns changed: %s", strings.Join(changes, ", "))
	}
	return found(true, 0, "the columns are those of the latest run")
}
