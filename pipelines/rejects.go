package pipelines

import (
	"strings"

	"github.com/tailrace/tailrace/ingest"
	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/table"
	"github.com/tailrace/tailrace/reports"
)

const (
	// rejectsTable is reserved, so in a cache entry it cannot clash with the source's own table.
	rejectsTable = "rejects"
	// Rejected rows are held until there are this many, or their values take this many bytes.
	rejectBatchRows  = 4096
	rejectBatchBytes = 1 << 20
)

// rejectWriter sends a source's rejected rows to a sink in batches.
type rejectWriter struct {
	sink      table.Sink
	source    string
	secrets   *strings.Replacer
	held      []reports.Reject
	heldBytes int
}

func (w *rejectWriter) add(r ingest.Reject) error {
	w.held = append(w.held, reports.Reject{
		Source: w.source, File: w.secrets.Replace(r.File), Line: int64(r.Line), Column: r.Column, Value: r.Value, Reason: w.secrets.Replace(r.Reason),
	})
	if w.heldBytes += len(r.Value) + len(r.Reason); len(w.held) < rejectBatchRows && w.heldBytes < rejectBatchBytes {
		return nil
	}
	return w.flush()
}

func (w *rejectWriter) flush() error {
	batch := reports.Tabulate(rejectsTable, w.held)
	w.held, w.heldBytes = w.held[:0], 0
	return w.sink.Write(batch)
}

// writeRejects adds to a cache entry the rows that read rejects.
func (r *run) writeRejects(s *step, draft *lake.Draft, read func(reject func(ingest.Reject) error) error) (lake.File, error) {
	return draft.WriteTable(rejectsTable, 1, func(sink table.Sink) error {
		if err := sink.Begin(reports.Tabulate[reports.Reject](rejectsTable, nil).Fields()); err != nil {
			return err
		}
		w := &rejectWriter{sink: sink, source: s.name, secrets: r.redactor()}
		if err := read(w.add); err != nil {
			return err
		}
		return w.flush()
	})
}

// gatheringRejects returns a function that streams every source's rejects into the run's table.
func (r *run) gatheringRejects(fields []table.Field, runID string) func(table.Sink) error {
	return func(sink table.Sink) error {
		if err := sink.Begin(fields); err != nil {
			return err
		}
		stamped := &stampingSink{to: sink, runID: []byte(runID), ids: table.Column{Field: fields[0]}}
		for _, stage := range r.stages {
			if s := r.steps[stage]; s.output.Rejects.Rows > 0 {
				if err := lake.StreamTable(s.entry.Path(s.output.Rejects.Name), stamped); err != nil {
					return err
				}
			}
		}
		return nil
	}
}

// stampingSink puts run_id before each batch's columns, for a sink that has begun already.
type stampingSink struct {
	to    table.Sink
	runID []byte
	ids   table.Column
}

func (*stampingSink) Begin([]table.Field) error { return nil }

func (s *stampingSink) Write(batch *table.Table) error {
	s.ids.Reset()
	for range batch.Len() {
		s.ids.AppendText(s.runID)
	}
	return s.to.Write(&table.Table{Columns: append([]*table.Column{&s.ids}, batch.Columns...)})
}
