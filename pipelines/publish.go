package pipelines

import (
	"context"
	"io"
	"strings"
	"time"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/table"
	"github.com/tailrace/tailrace/reports"
	"github.com/tailrace/tailrace/reports/page"
)

// outcome sums the steps up, for the caller and in the manifest.
func (r *run) outcome(manifest *lake.Manifest) *Outcome {
	o := &Outcome{RunID: manifest.Run.ID}
	for _, stage := range r.stages {
		s := r.steps[stage]
		if s.Status == "" {
			s.Status = Skipped
		}
		o.Stages = append(o.Stages, s.Report)
		manifest.Run.Warnings += len(s.Warnings)
		if s.output == nil {
			continue
		}
		record := lake.Stage{Name: s.name, Kind: string(s.kind), Key: s.key, Recipe: s.recipe, Output: s.product().SHA256, RowsRead: s.output.RowsRead}
		record.Recipe.Inputs = nil
		for i, input := range s.recipe.Inputs {
			if i < len(s.output.InputRows) && s.kind == Ingest {
				input.Rows = s.output.InputRows[i]
			}
			input.Name = r.redact(input.Name)
			record.Recipe.Inputs = append(record.Recipe.Inputs, input)
		}
		manifest.Stages = append(manifest.Stages, record)
	}
	manifest.Run.Ran, manifest.Run.Cached = o.Count(Ran), o.Count(Cached)
	manifest.Run.Seconds = time.Since(r.started).Seconds()
	return o
}

// results gathers every stage's rows of the result tables.
func (r *run) results(summary lake.Summary) *reports.Rows {
	rows := &reports.Rows{Run: []reports.Run{{StartedAt: summary.StartedAt, AsOf: r.opts.AsOf, ProgramVersion: summary.ProgramVersion, Seed: summary.Seed}}}
	for _, stage := range r.stages {
		s := r.steps[stage]
		rows.Append(s.output.Rows)
		rows.Stages = append(rows.Stages, reports.Stage{
			Stage: s.name, Kind: string(s.kind), Inputs: strings.Join(stageNames(s.inputs), ","),
			Status: string(s.Status), Reason: s.Reason, Summary: s.Summary, Seconds: reports.Number(s.Seconds),
			Notes: strings.Join(s.Notes, "\n"), Stale: s.Stale,
			RowsRead: s.output.RowsRead, RowsKept: s.output.Table.Rows, RowsRejected: s.output.Rejects.Rows, FirstDate: s.output.FirstDate, LastDate: s.output.LastDate,
		})
		for _, warning := range s.Warnings {
			rows.Checks = append(rows.Checks, reports.Check{
				Check: "warning", Stage: s.name, Severity: "warn", Outcome: "failed", Value: reports.Null(), Message: warning,
			})
		}
	}
	return rows
}

func (r *run) publish(ctx context.Context, manifest *lake.Manifest, outcome *Outcome) error {
	draft, err := r.writer.NewDraft()
	if err != nil {
		return err
	}
	rows := r.results(manifest.Run)
	rows.Checks = append(rows.Checks, outcome.Checks...)
	if err := r.addChanges(ctx, manifest, rows, outcome); err != nil {
		return err
	}
	for _, t := range rows.Tables(manifest.Run.ID) {
		fill := writing(t)
		if t.Name == rejectsTable {
			fill = r.gatheringRejects(t.Fields(), manifest.Run.ID)
		}
		if _, err := draft.WriteTable(t.Name, r.opts.Jobs, fill); err != nil {
			return err
		}
	}
	for _, stage := range r.stages {
		if s := r.steps[stage]; s.kind.makesTable() {
			if err := draft.Link(s.entry.Path(s.output.Table.Name), s.output.Table); err != nil {
				return err
			}
		}
	}
	if err := r.linkYears(draft); err != nil {
		return err
	}
	if err := draft.WriteFile(page.File, func(w io.Writer) error { return page.Write(w, r.store, manifest.Run, rows) }); err != nil {
		return err
	}
	manifest.Run.Status = lake.Published
	if err := r.writer.Publish(draft, manifest); err != nil {
		return err
	}
	if r.opts.AsOf.IsZero() {
		if err := r.writer.SetLatest(manifest.Run.ID); err != nil {
			return err
		}
	}
	outcome.Published, outcome.Headlines = true, reports.Headlines(rows.Metrics)
	return nil
}

// writing returns a function that sends a whole table to a sink.
func writing(t *table.Table) func(table.Sink) error {
	return func(sink table.Sink) error {
		if err := sink.Begin(t.Fields()); err != nil {
			return err
		}
		return sink.Write(t)
	}
}
