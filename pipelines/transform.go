package pipelines

import (
	"context"
	"maps"
	"slices"

	"github.com/tailrace/tailrace/ingest"
	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/table"
	"github.com/tailrace/tailrace/pipelines/internal/markup"
	"github.com/tailrace/tailrace/reports"
)

type transformTask struct{ transform ingest.Transform }

// warner is a transform that may leave rows out, and says which.
type warner interface {
	ApplyAndWarn(name string, inputs []*table.Table) (*table.Table, []string, error)
}

var resultOps = map[string]func() resultOp{
	"metrics":    func() resultOp { return &metricsOp{} },
	"parameters": func() resultOp { return &parametersOp{} },
	"predict":    func() resultOp { return &predictOp{} },
}

func declareTransform(s *stage) (task, []config.Problem) {
	ops := slices.AppendSeq(append(ingest.TransformOps(), "markup"), maps.Keys(resultOps))
	slices.Sort(ops)
	op, problems := s.choose("op", ops)
	if problems != nil {
		return nil, problems
	}
	if create, ok := resultOps[op]; ok {
		settings := create()
		if problems := s.decode(settings); len(problems) > 0 {
			return nil, problems
		}
		return resultTask{settings}, nil
	}
	transform, ok := ingest.NewTransform(op)
	if !ok {
		transform = &markup.Transform{}
	}
	return &transformTask{transform}, s.decode(transform)
}

func (t *transformTask) connect(p *Project, s *stage) []config.Problem {
	var problems []config.Problem
	for _, input := range t.transform.Inputs() {
		if _, err := p.need(s, input.Table, Ingest); err != nil && input.Table != "" {
			problems = append(problems, s.problem(input.Key, "%v", err))
		}
	}
	return problems
}

func (t *transformTask) check(r *run, s *step) error {
	var inputs []*table.Table
	for _, input := range t.transform.Inputs() {
		empty := r.emptyTable(r.stage(input.Table))
		if empty == nil {
			return nil
		}
		inputs = append(inputs, empty)
	}
	result, err := t.transform.Apply(s.name, inputs)
	if err == nil {
		s.fields = result.Fields()
	}
	return err
}

func (t *transformTask) execute(_ context.Context, r *run, s *step, draft *lake.Draft) (*output, error) {
	var inputs []*table.Table
	for _, input := range t.transform.Inputs() {
		rows, err := r.readTable(r.stage(input.Table))
		if err != nil {
			return nil, err
		}
		inputs = append(inputs, rows)
	}
	var result *table.Table
	var warnings []string
	var err error
	if w, ok := t.transform.(warner); ok {
		result, warnings, err = w.ApplyAndWarn(s.name, inputs)
	} else {
		result, err = t.transform.Apply(s.name, inputs)
	}
	if err != nil {
		return nil, err
	}
	return storeTable(r, s, draft, result, warnings)
}

// storeTable writes a transform's result into the draft.
func storeTable(r *run, s *step, draft *lake.Draft, result *table.Table, warnings []string) (out *output, err error) {
	out = &output{Summary: reports.Count(int64(result.Len()), "row"), Fields: result.Fields(), Warnings: warnings}
	if result.Len() == 0 {
		out.Warnings = append(out.Warnings, "the table has no rows; check the inputs and where")
	}
	out.Table, err = draft.WriteTable(s.name, r.opts.Jobs, writing(result))
	return out, err
}
