package pipelines

import (
	"fmt"
	"time"

	"github.com/tailrace/tailrace/ingest"
	"github.com/tailrace/tailrace/internal/table"
)

func (r *run) asOf() string {
	if r.opts.AsOf.IsZero() {
		return ""
	}
	return r.opts.AsOf.Format(time.DateOnly)
}

// cutOff is a sink that passes on only the rows up to a day.
type cutOff struct {
	table.Sink
	column         string
	day            time.Time
	later, undated int64
}

// before returns the sink behind the cut-off, if there is anything to cut.
func (c *cutOff) before(sink table.Sink) table.Sink {
	if c.day.IsZero() || c.column == "" {
		return sink
	}
	c.Sink = sink
	return c
}

func (c *cutOff) Write(batch *table.Table) error {
	dates, err := batch.Column(c.column)
	if err != nil {
		return err
	}
	year, wholeYear := int64(c.day.Year()), c.day.AddDate(0, 0, 1).Year() > c.day.Year()
	var rows []int
	for row, valid := range dates.Valid {
		switch {
		case !valid:
			c.undated++
		case dates.Type.Temporal() && table.DayOf(dates.Micros(row)) > table.DayOf(c.day.UnixMicro()), !dates.Type.Temporal() && dates.Ints[row] > year:
			c.later++
		case !dates.Type.Temporal() && dates.Ints[row] == year && !wholeYear:
			return fmt.Errorf("%s holds only the year, so its rows of %d cannot be cut at %s; use --as-of %d-12-31, or date them by day", c.column, year, c.day.Format(time.DateOnly), year)
		default:
			rows = append(rows, row)
		}
	}
	return c.Sink.Write(batch.Take(rows))
}

// account counts the rows that were cut as filtered.
func (c *cutOff) account(report *ingest.Report) {
	report.Kept, report.Filtered = report.Kept-c.later-c.undated, report.Filtered+c.later+c.undated
	if !c.day.IsZero() && c.column == "" {
		report.Warnings = append(report.Warnings, "the source names no dated_by, so --as-of uses all its rows")
	}
	if c.undated > 0 {
		report.Warnings = append(report.Warnings, fmt.Sprintf("--as-of leaves out %d rows that have no %s", c.undated, c.column))
	}
}
