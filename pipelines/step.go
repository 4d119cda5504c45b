package pipelines

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tailrace/tailrace/internal/build"
	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/table"
	"github.com/tailrace/tailrace/pipelines/internal/fits"
	"github.com/tailrace/tailrace/reports"
)

// step is a stage in one run.
type step struct {
	*stage
	Report
	recipe lake.Recipe
	key    string
	// fields are the columns of the stage's table; nil while unknown.
	fields []table.Field
	// opened is set for a source that has to be read.
	opened *openedSource
	entry  *lake.Entry
	output *output
	// done is closed when the step has its output, or never will.
	done chan struct{}
}

// output is what a stage leaves in the cache beside its files.
type output struct {
	Summary  string       `json:"summary"`
	Notes    []string     `json:"notes,omitempty"`
	Warnings []string     `json:"warnings,omitempty"`
	Rows     reports.Rows `json:"rows"`
	// Fields, Table and RowsRead describe the table of a source or transform.
	Fields    []table.Field `json:"fields,omitempty"`
	Table     lake.File     `json:"table,omitzero"`
	RowsRead  int64         `json:"rows_read,omitempty"`
	FirstDate time.Time     `json:"first_date,omitzero"`
	LastDate  time.Time     `json:"last_date,omitzero"`
	// InputRows holds the rows read from each of a source's files, in the order of the recipe's inputs.
	InputRows []int64      `json:"input_rows,omitempty"`
	Rejects   lake.File    `json:"rejects,omitzero"`
	Fit       *fits.Result `json:"fit,omitempty"`
	// Years is a simulation's year-loss table, if it keeps one.
	Years lake.File `json:"years,omitzero"`
}

// product describes what later stages read. They hash it, not the key, so that a stage which
// reruns to the same result leaves them cached.
func (s *step) product() lake.File {
	if s.kind.makesTable() {
		return lake.File{Name: s.name, SHA256: s.output.Table.SHA256, Rows: s.output.Table.Rows}
	}
	return lake.File{Name: s.name, SHA256: lake.Hash(s.entry.Result)}
}

// lookUp completes the step's recipe and takes its output from the cache if it is there.
// Otherwise it notes the reason why the stage has to run.
func (r *run) lookUp(s *step) error {
	settings := s.node.Without("attribute").JSON() // which changes no result
	if counted := s.countedFit(); counted != nil {
		settings = append(settings, counted.node.JSON()...)
	}
	s.recipe.Settings, s.recipe.Build = lake.Hash(settings), build.ID()
	for _, input := range s.inputs {
		s.recipe.Inputs = append(s.recipe.Inputs, r.steps[input].product())
	}
	if s.kind == Simulate {
		s.recipe.Seed = &r.seed
	}
	if s.kind == Ingest || s.kind == Calibrate { // the other kinds see the date only through these
		s.recipe.AsOf = r.asOf()
	}
	recipe, err := json.Marshal(s.recipe)
	if err != nil {
		return err
	}
	s.key = lake.Hash(append([]byte(s.path), recipe...))
	if r.previous[s.name].Key != s.key && r.carry(s, r.whyStale(s)) {
		return nil
	}
	if r.opts.Force && r.selects(s) {
		s.Reason = "forced"
		return nil
	}
	entry, damage := r.store.Cached(s.key)
	switch {
	case damage != nil:
		s.Reason = damage.Error()
	case entry == nil && !r.selects(s):
		s.Reason = "not selected, but needed for a complete run"
	case entry == nil:
		s.Reason = r.whyStale(s)
	default:
		s.Status = Cached
		return s.adopt(entry)
	}
	return nil
}

// adopt takes the output from its stored form, so that a cached and a fresh run see the same values.
func (s *step) adopt(entry *lake.Entry) error {
	s.entry, s.output = entry, &output{}
	if err := json.Unmarshal(entry.Result, s.output); err != nil {
		return err
	}
	s.fields, s.Summary, s.Notes, s.Warnings = s.output.Fields, s.output.Summary, s.output.Notes, s.output.Warnings
	return nil
}

// whyStale compares the step's recipe with that of the latest run.
func (r *run) whyStale(s *step) string {
	before, ok := r.previous[s.name]
	if !ok {
		return "new"
	}
	was, is := before.Recipe, s.recipe
	var changed []string
	if was.Settings != is.Settings {
		changed = append(changed, "its settings")
	}
	for _, input := range slices.Concat(is.Inputs, was.Inputs) {
		name := r.redact(input.Name)
		same := func(f lake.File) bool { return r.redact(f.Name) == name && f.SHA256 == input.SHA256 }
		if kept := slices.ContainsFunc(was.Inputs, same) && slices.ContainsFunc(is.Inputs, same); !kept && !slices.Contains(changed, name) {
			changed = append(changed, name)
		}
	}
	if was.Seed != nil && is.Seed != nil && *was.Seed != *is.Seed {
		changed = append(changed, "the seed")
	}
	if was.Year != is.Year {
		changed = append(changed, "the year")
	}
	if was.AsOf != is.AsOf {
		changed = append(changed, "the as-of date")
	}
	if was.Build != is.Build {
		changed = append(changed, "the program")
	}
	const named = 4
	switch {
	case len(changed) == 0:
		return "not in the cache"
	case len(changed) > named:
		return fmt.Sprintf("%s and %d more changed", strings.Join(changed[:named], ", "), len(changed)-named)
	default:
		return strings.Join(changed, ", ") + " changed"
	}
}

// emptyTable returns an input's columns without rows, or nil while they are unknown.
func (r *run) emptyTable(input *stage) *table.Table {
	if fields := r.steps[input].fields; fields != nil {
		return table.New(input.name, fields)
	}
	return nil
}

// readTable reads an input's table. Given the stages that will use it, it reads only the first
// column and those whose names occur anywhere in their settings.
func (r *run) readTable(input *stage, users ...*stage) (*table.Table, error) {
	from := r.steps[input]
	var settings []byte
	for _, user := range users {
		settings = append(settings, user.node.JSON()...)
	}
	var columns []string
	for i, f := range from.fields {
		if len(users) == 0 || i == 0 || !validName.MatchString(f.Name) || bytes.Contains(settings, []byte(f.Name)) {
			columns = append(columns, f.Name)
		}
	}
	return lake.ReadTable(from.entry.Path(from.output.Table.Name), input.name, columns...)
}
