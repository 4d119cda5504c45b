package pipelines

import (
	"context"

	"github.com/tailrace/tailrace/ingest"
	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/table"
	"github.com/tailrace/tailrace/reports"
)

type transformTask struct{ transform ingest.Transform }

func declareTransform(s *stage) (task, []config.Problem) {
	op, problems := s.choose("op", ingest.TransformOps())
	if problems != nil {
		return nil, problems
	}
	transform, _ := ingest.NewTransform(op)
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
	result, err := t.transform.Apply(s.name, inputs)
	if err != nil {
		return nil, err
	}
	out := &output{Summary: reports.Count(int64(result.Len()), "row"), Fields: result.Fields()}
	if result.Len() == 0 {
		out.Warnings = append(out.Warnings, "the table has no rows; check the inputs and where")
	}
	out.Table, err = draft.WriteTable(s.name, r.opts.Jobs, writing(result))
	return out, err
}
