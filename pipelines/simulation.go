package pipelines

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/reports"
	"github.com/tailrace/tailrace/simulate"
)

// simulationKeys are the keys that every simulation takes. The rest are its model's settings.
var simulationKeys = []string{"model", "scenarios", "sweep", "uncertainty", "attribute", "optimise", "keep_years"}

type simulationTask struct {
	model     model
	modelName string
	// path is the simulation's dotted key.
	path string
	// scenarios starts with the base.
	scenarios []scenario
	// uncertainty is nil unless intervals are asked for.
	uncertainty *uncertainty
	// search is nil unless the best of some scenarios is asked for.
	search *search
	// attribute says whether moves are split among their causes.
	attribute bool
	// keepYears says whether the year-loss table is stored.
	keepYears bool
}

func declareSimulation(s *stage) (task, []config.Problem) {
	name, problems := s.choose("model", slices.Sorted(maps.Keys(models)))
	if problems != nil {
		return nil, problems
	}
	t := &simulationTask{model: models[name], modelName: name, path: s.path}
	search, candidates, unsound := declareSearch(s, name)
	attribute, unclear := declareAttribute(s)
	keepYears, unkept := declareKeepYears(s, name)
	t.search, t.attribute, t.keepYears = search, attribute, keepYears
	var faults []config.Problem
	t.scenarios, problems = declareScenarios(s, s.node.Without(simulationKeys...), candidates)
	t.uncertainty, faults = declareUncertainty(s)
	return t, slices.Concat(problems, faults, unsound, unclear, unkept)
}

func (t *simulationTask) connect(p *Project, s *stage) []config.Problem {
	from := &standIns{project: p, stage: s}
	if problems := t.problems(t.scenarios, from); len(problems) > 0 || t.uncertainty == nil {
		return problems
	}
	if !slices.ContainsFunc(s.inputs, func(input *stage) bool { return input.kind == Calibrate }) {
		return []config.Problem{s.problem("uncertainty", "the simulation uses no fit, so there is nothing to draw; write a law as {fit: name}, or remove this key")}
	}
	return t.problems(t.uncertainty.repriced(t.scenarios), from)
}

func (t *simulationTask) check(r *run, s *step) error {
	if problems := t.problems(t.scenarios, &standIns{project: r.Project, stage: s.stage, run: r}); len(problems) > 0 {
		return locatedError(problems)
	}
	return nil
}

func (t *simulationTask) problems(scenarios []scenario, from config.Resolver) []config.Problem {
	found := make([][]config.Problem, len(scenarios))
	for i, sc := range scenarios {
		found[i] = t.model.check(sc.settings, t.path, from)
	}
	return scenarioProblems(scenarios, t.path, found)
}

// evaluate runs the scenarios, the base first, in one call of the model. It depends on nothing but
// its arguments, so another resolver reprices them under other fits.
func (t *simulationTask) evaluate(ctx context.Context, scenarios []scenario, from config.Resolver, opts simulate.Options) ([]simulate.Result, error) {
	settings := make([]*config.Node, len(scenarios))
	for i, sc := range scenarios {
		settings[i] = sc.settings
	}
	results, err := t.model.run(ctx, settings, t.path, from, opts)
	if err == nil {
		return results, nil
	}
	if _, unsound := errors.AsType[locatedError](err); unsound {
		return nil, locatedError(t.problems(scenarios, from))
	}
	if ctx.Err() != nil {
		return nil, err
	}
	return nil, locateFailure(scenarios, t.path, err)
}

func (t *simulationTask) execute(ctx context.Context, r *run, s *step, draft *lake.Draft) (*output, error) {
	opts := simulate.Options{Seed: r.seed, Name: s.name, Jobs: r.opts.Jobs, Progress: r.progress(s)}
	from := newFitted(r, s.stage)
	keeping := opts // draws and confirmations keep no years
	keeping.KeepYears, keeping.Delegate = t.keepYears, t.spreadYears(r.opts.Executor, from, opts)
	results, err := t.evaluate(ctx, t.scenarios, from, keeping)
	if err != nil {
		return nil, r.dataFault(err)
	}
	out := &output{Warnings: scenarioWarnings(t.scenarios, results)}
	if t.keepYears {
		if out.Years, err = draft.WriteTable(yearsTable(s.name), r.opts.Jobs, writingYears(ctx, t.scenarios, results)); err != nil {
			return nil, err
		}
	}
	for i, result := range results {
		results[i].Years = nil
		rows := resultRows(s.name, t.scenarios[i].name, result)
		out.Rows.Metrics = append(out.Rows.Metrics, rows.Metrics...)
		out.Rows.Curves = append(out.Rows.Curves, rows.Curves...)
		out.Rows.Series = append(out.Rows.Series, rows.Series...)
	}
	if t.uncertainty != nil {
		draws, err := t.reprice(ctx, r.opts.Executor, results, from, opts)
		if err != nil {
			return nil, fmt.Errorf("under draws of the fits: %w", r.dataFault(err))
		}
		out.Warnings = slices.Concat(out.Warnings, draws.bound(out.Rows.Metrics), from.heldWarnings())
	}
	metrics := out.Rows.Metrics
	for i, result := range results {
		out.Rows.Series = append(out.Rows.Series, sweepPoints(t.scenarios[i], metrics[:len(result.Metrics)])...)
		metrics = metrics[len(result.Metrics):]
	}
	out.Summary = reports.Summarise(out.Rows.Metrics)
	if len(t.scenarios) > 1 {
		out.Summary += "; " + reports.Count(int64(len(t.scenarios)), "scenario")
	}
	if t.search != nil {
		if err := t.optimise(ctx, out, results, from, opts); err != nil {
			return nil, r.dataFault(err)
		}
	}
	return out, nil
}

// dataFault words problems that show only once the inputs have run. They fail the stage, not the project.
func (r *run) dataFault(err error) error {
	if problems, ok := errors.AsType[locatedError](err); ok {
		return errors.New(r.fault(problems).Error())
	}
	return err
}

func resultRows(simulation, scenario string, result simulate.Result) reports.Rows {
	var rows reports.Rows
	for _, m := range result.Metrics {
		row := reports.Metric{
			Simulation: simulation, Scenario: scenario, Subject: m.Name, Basis: string(m.Basis), Metric: m.Metric,
			Level: reports.Number(m.Level), Value: reports.Number(m.Value), Error: reports.Number(m.Error),
			Method: string(m.Method), Lower: reports.Null(), Upper: reports.Null(),
		}
		if m.Level == 0 {
			row.Level = reports.Null()
		}
		if row.Value.IsNull() {
			row.Error = reports.Null()
		}
		rows.Metrics = append(rows.Metrics, row)
	}
	for _, c := range result.Curves {
		rows.Curves = append(rows.Curves, reports.CurvePoint{
			Simulation: simulation, Scenario: scenario, Subject: c.Name, Basis: string(c.Basis), Curve: c.Curve,
			ReturnPeriod: reports.Number(c.ReturnPeriod), Loss: reports.Number(c.Loss),
		})
	}
	for _, p := range result.Series {
		rows.Series = append(rows.Series, reports.Point{
			Stage: simulation, Scenario: scenario, Subject: p.Subject, Series: p.Series,
			X: reports.Number(p.X), Y: reports.Number(p.Y), Lower: reports.Null(), Upper: reports.Null(),
		})
	}
	return rows
}
