package pipelines

import (
	"context"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/pipelines/internal/fits"
	"github.com/tailrace/tailrace/reports"
)

type fitTask struct {
	spec fits.Spec
	// sound is false when the settings are at fault.
	sound bool
	// table is the stage whose rows are fitted, and of the fit whose rows are counted, if any.
	table, of *stage
}

func declareFit(s *stage) (task, []config.Problem) {
	spec, problems := chooseFit(s)
	if problems != nil {
		return nil, problems
	}
	problems = s.decode(spec)
	return &fitTask{spec: spec, sound: len(problems) == 0}, problems
}

// chooseFit returns empty settings for the stage's model, or for its list of candidates.
func chooseFit(s *stage) (fits.Spec, []config.Problem) {
	var models []string
	if node := s.node.Get("model"); node != nil && node.Kind == config.List {
		for _, item := range node.Items {
			models = append(models, item.Text)
		}
	} else {
		model, problems := s.choose("model", fits.Models())
		if problems != nil {
			return nil, problems
		}
		models = []string{model}
	}
	spec, ok := fits.New(models)
	if !ok {
		return nil, []config.Problem{s.problem("model", "cannot choose among %q; list candidates from gamma, lognormal, lomax and weibull, or name one model", models)}
	}
	return spec, nil
}

// countedFit returns the fit whose rows the stage counts, or nil. Its settings select those rows.
func (s *stage) countedFit() *stage {
	if t, ok := s.task.(*fitTask); ok {
		return t.of
	}
	return nil
}

func (t *fitTask) connect(p *Project, s *stage) []config.Problem {
	var err error
	name := t.spec.Table()
	if t.spec.Of() != "" {
		if t.of, err = p.need(s, t.spec.Of(), Calibrate); err != nil {
			return []config.Problem{s.problem("of", "%v", err)}
		}
		other, ok := t.of.task.(*fitTask)
		if !ok {
			return nil
		}
		if other.spec.Of() != "" {
			return []config.Problem{s.problem("of", "%s counts another fit's rows itself; name a fit that has a table", t.of.name)}
		}
		name = other.spec.Table()
	}
	if t.table, err = p.need(s, name, Ingest); err != nil && name != "" && t.of == nil {
		return []config.Problem{s.problem("table", "%v", err)}
	}
	return nil
}

func (t *fitTask) input(r *run) fits.Input {
	in := fits.Input{Jobs: r.opts.Jobs, AsOf: r.opts.AsOf}
	if t.of != nil {
		in.Of = t.of.task.(*fitTask).spec //nolint:errcheck // need has checked the kind
	}
	return in
}

func (t *fitTask) check(r *run, _ *step) error {
	in := t.input(r)
	if in.Table = r.emptyTable(t.table); in.Table == nil {
		return nil
	}
	return fits.Check(t.spec, in)
}

func (t *fitTask) execute(ctx context.Context, r *run, s *step, _ *lake.Draft) (*output, error) {
	in, users := t.input(r), []*stage{s.stage}
	if t.of != nil {
		in.OfResult, users = r.steps[t.of].output.Fit, append(users, t.of)
	}
	var err error
	if in.Table, err = r.readTable(t.table, users...); err != nil {
		return nil, err
	}
	result, err := fits.Run(ctx, s.name, t.spec, in)
	if err != nil {
		return nil, err
	}
	out := &output{Summary: result.Summary, Warnings: result.Warnings, Rows: result.Rows, Fit: result}
	result.Rows, result.Warnings = reports.Rows{}, nil // stored once
	return out, nil
}
