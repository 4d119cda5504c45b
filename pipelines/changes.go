package pipelines

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/reports"
)

// addChanges fills the changes table against the latest run. What cannot be compared or attributed
// is a warning, so the only error is that the run was stopped.
func (r *run) addChanges(ctx context.Context, manifest *lake.Manifest, rows *reports.Rows, outcome *Outcome) error {
	warn := func(stage string, err error) {
		message := r.redact(err.Error())
		rows.Checks = append(rows.Checks, reports.Check{Check: "warning", Stage: stage, Severity: "warn", Outcome: "failed", Value: reports.Null(), Message: message})
		outcome.ChangeWarnings = append(outcome.ChangeWarnings, message)
		manifest.Run.Warnings++
	}
	before, err := r.store.Run(lake.Latest)
	if !r.opts.AsOf.IsZero() || errors.Is(err, lake.ErrNoRun) {
		return nil
	}
	var d *Comparison
	if err == nil {
		if manifest.Run.Previous = before.Run.ID; sameRecipes(&before.Manifest, manifest) {
			return nil
		}
		d, err = differenceFrom(before, manifest, rows)
	}
	if err != nil {
		warn("", fmt.Errorf("no changes are listed: %w", err))
		return nil
	}
	rows.Changes = d.Changes
	moves := headlineMoves(d)
	if len(moves) == 0 {
		return nil
	}
	recorded, err := recordedSettings(&before.Manifest)
	if err != nil {
		return err
	}
	for _, stage := range r.stages {
		t, ok := stage.task.(*simulationTask)
		if !ok || !t.attribute || len(moves[stage.name]) == 0 {
			continue
		}
		var parts []reports.Change
		trial := &step{stage: stage} // takes the failure in place of the stage
		r.attempt(trial, func() error {
			return r.persist(ctx, trial, func(ctx context.Context) (err error) {
				parts, err = r.attributeMoves(ctx, r.steps[stage], before, recorded, moves[stage.name])
				return err
			})
		})
		if ctx.Err() != nil {
			return fmt.Errorf("the run was stopped: %w; finished stages stay cached", context.Cause(ctx))
		}
		if trial.Err != nil {
			warn(stage.name, fmt.Errorf("moves are not attributed in %w", trial.Err))
		}
		rows.Changes = append(rows.Changes, parts...)
	}
	return nil
}

func sameRecipes(before, after *lake.Manifest) bool {
	var project bytes.Buffer
	return slices.EqualFunc(before.Stages, after.Stages, func(a, b lake.Stage) bool { return a.Key == b.Key && a.Output == b.Output }) &&
		json.Compact(&project, before.Project) == nil && bytes.Equal(project.Bytes(), after.Project)
}

// headlineMoves returns, for each simulation, the headlines that have a different value in each run.
func headlineMoves(d *Comparison) map[string][]reports.Change {
	leads := map[reports.MetricKey]bool{}
	for _, m := range d.Headlines {
		leads[m.Key()] = true
	}
	moves := map[string][]reports.Change{}
	for _, c := range d.Changes {
		if c.Kind == reports.MetricChange && leads[c.Key()] && !c.Move.IsNull() {
			moves[c.Stage] = append(moves[c.Stage], c)
		}
	}
	return moves
}
