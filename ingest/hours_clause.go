package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailrace/tailrace/internal/table"
)

const (
	microsPerHour = table.MicrosPerDay / 24
	// mostHours, over a century, keeps a window's microseconds far from overflow.
	mostHours = 1_000_000
)

// hoursClause merges losses into events. The first loss opens a window, whose end is excluded, and
// the first loss after it opens the next.
type hoursClause struct {
	Op         string   `yaml:"op" doc:"The transform: hours_clause."`
	Table      string   `yaml:"table,required" doc:"The table of losses."`
	Date       string   `yaml:"date,required" doc:"The column of dates or timestamps."`
	Hours      float64  `yaml:"hours,required" doc:"The length of an event's window, such as 72."`
	By         []string `yaml:"by" doc:"The columns, such as the peril, whose values each have their own events."`
	aggregates `yaml:",inline"`
	Refinement `yaml:",inline"`
}

func (h *hoursClause) Inputs() []Input { return []Input{{Key: "table", Table: h.Table}} }

func (h *hoursClause) window() int64 { return int64(math.Round(h.Hours * microsPerHour)) }

func (h *hoursClause) Validate() error {
	names, err := h.names(append(slices.Clone(h.By), h.Date))
	errs := []error{required("table", h.Table, "the table of losses"), required("date", h.Date, "the column of dates"), err, h.validate(names)}
	if h.Hours > mostHours || h.window() <= 0 {
		errs = append(errs, blame("hours", fmt.Errorf("%g is out of range; give a length above 0 and up to %d, such as 72", h.Hours, mostHours)))
	}
	return errors.Join(errs...)
}

func (h *hoursClause) Apply(name string, inputs []*table.Table) (*table.Table, error) {
	in := inputs[0]
	dates, dateErr := in.TemporalColumn(h.Date)
	keys, keyErr := findKeys(in, h.By)
	summary, summaryErr := h.bind(in)
	if err := errors.Join(h.Validate(), blame("date", dateErr), keyErr, summaryErr); err != nil {
		return nil, err
	}
	if row := slices.Index(dates.Valid, false); row >= 0 {
		return nil, fmt.Errorf("table %s has no date in row %d, so that row belongs to no event; drop such rows from it with where: %s != nil", h.Table, row+1, h.Date)
	}
	var events [][]int
	groups, _ := keys.groups(in.Len())
	for _, rows := range groups {
		slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(dates.Ints[a], dates.Ints[b]) })
		first := 0
		for i, row := range rows {
			if dates.Micros(row)-dates.Micros(rows[first]) >= h.window() {
				events, first = append(events, rows[first:i]), i
			}
		}
		events = append(events, rows[first:])
	}
	out, err := summary.summarise(name, append(keys, dates), events)
	if err != nil {
		return nil, err
	}
	return h.finish(out)
}
