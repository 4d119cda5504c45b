package pipelines

import (
	"slices"
	"time"

	"github.com/tailrace/tailrace/internal/table"
)

// dateRange is a sink that notes the first and last date that pass through it: those of the
// preferred column, or else of the first column of dates.
type dateRange struct {
	table.Sink
	preferred   string
	first, last time.Time
}

func (d *dateRange) Write(batch *table.Table) error {
	i := batch.Index(d.preferred)
	if i < 0 || !batch.Columns[i].Type.Temporal() {
		i = slices.IndexFunc(batch.Columns, func(c *table.Column) bool { return c.Type.Temporal() })
	}
	if i < 0 {
		return d.Sink.Write(batch)
	}
	c, least, most := batch.Columns[i], -1, -1
	for row, valid := range c.Valid {
		if valid && (least < 0 || c.Ints[row] < c.Ints[least]) {
			least = row
		}
		if valid && (most < 0 || c.Ints[row] > c.Ints[most]) {
			most = row
		}
	}
	// JSON holds no year before 0, and the zero time stands for no date.
	if least >= 0 && c.Time(least).Year() > 1 && (d.first.IsZero() || c.Time(least).Before(d.first)) {
		d.first = c.Time(least)
	}
	if most >= 0 && c.Time(most).After(d.last) && c.Time(most).Year() <= table.MaxYear {
		d.last = c.Time(most)
	}
	return d.Sink.Write(batch)
}
