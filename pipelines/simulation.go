package pipelines

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/reports"
	"github.com/tailrace/tailrace/simulate"
)

type simulationTask struct {
	model    model
	settings *config.Node
}

func declareSimulation(s *stage) (task, []config.Problem) {
	name, problems := s.choose("model", slices.Sorted(maps.Keys(models)))
	if problems != nil {
		return nil, problems
	}
	return &simulationTask{model: models[name], settings: s.node.Without("model")}, nil
}

func (t *simulationTask) connect(p *Project, s *stage) []config.Problem {
	return t.model.check(t.settings, s.path, &standIns{project: p, stage: s})
}

func (t *simulationTask) check(r *run, s *step) error {
	if problems := t.model.check(t.settings, s.path, &standIns{project: r.Project, stage: s.stage, run: r}); len(problems) > 0 {
		return locatedError(problems)
	}
	return nil
}

func (t *simulationTask) execute(ctx context.Context, r *run, s *step, _ *lake.Draft) (*output, error) {
	opts := simulate.Options{Seed: r.seed, Name: s.name, Jobs: r.opts.Jobs, Progress: r.progress(s)}
	results, err := t.model.run(ctx, []*config.Node{t.settings}, s.path, newFitted(r, s.stage), opts)
	if problems, ok := errors.AsType[locatedError](err); ok {
		return nil, errors.New(r.fault(problems).Error()) // the data are at fault, not the project
	}
	if err != nil {
		return nil, err
	}
	out := &output{Warnings: results[0].Warnings, Rows: resultRows(s.name, reports.BaseScenario, results[0])}
	out.Summary = reports.Summarise(out.Rows.Metrics)
	return out, nil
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
