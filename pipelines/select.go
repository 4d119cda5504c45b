package pipelines

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/suggest"
)

var kinds = []string{string(Ingest), string(Transform), string(Calibrate), string(Simulate)}

// selection returns the stages that the selectors pick, or nil for all.
func (p *Project) selection(opts Options) (map[*stage]bool, error) {
	if len(opts.Selectors) == 0 {
		return nil, nil
	}
	if !opts.AsOf.IsZero() {
		return nil, p.fault([]config.Problem{{Message: "--as-of takes no selector, since the other stages would be carried over with later rows; remove one"}})
	}
	selected := map[*stage]bool{}
	var problems []config.Problem
	for _, selector := range opts.Selectors {
		name := strings.Trim(selector, "+")
		if p.stage(name) == nil && !slices.Contains(kinds, name) {
			problems = append(problems, config.Problem{Message: fmt.Sprintf("no stage or kind %q; %s", name, suggest.Hint(name, append(p.Stages(), kinds...)))})
		}
		before, after := map[*stage]bool{}, map[*stage]bool{}
		for _, s := range p.stages {
			// The kind ingest covers transforms too: it is all that makes a table.
			before[s] = s.name == name || string(s.kind) == name || name == string(Ingest) && s.kind.makesTable()
			after[s] = before[s] || strings.HasSuffix(selector, "+") && slices.ContainsFunc(s.inputs, func(input *stage) bool { return after[input] })
		}
		for _, s := range slices.Backward(p.stages) {
			for _, input := range s.inputs {
				before[input] = before[input] || before[s] && strings.HasPrefix(selector, "+")
			}
			selected[s] = selected[s] || before[s] || after[s]
		}
	}
	if len(problems) > 0 {
		return nil, p.fault(problems)
	}
	return selected, nil
}

func (r *run) selects(s *step) bool { return r.selected == nil || r.selected[s.stage] }

// carry gives a stage that is not selected its output from the latest run, if the cache still has it.
func (r *run) carry(s *step, whyStale string) bool {
	before, ok := r.previous[s.name]
	if r.selects(s) || !ok || before.Kind != string(s.kind) {
		return false
	}
	entry, _ := r.store.Cached(before.Key) // a damaged one is rebuilt like a missing one
	if entry == nil || s.adopt(entry) != nil {
		s.entry, s.output = nil, nil
		return false
	}
	s.key, s.recipe, s.Status, s.Reason, s.Stale = before.Key, before.Recipe, Carried, r.redact(whyStale), true
	return true
}

// identify gives a step its key, and its output if that is cached or carried over.
func (r *run) identify(ctx context.Context, s *step) error {
	if source, ok := s.task.(*sourceTask); ok {
		if err := source.hash(ctx, r, s); err != nil {
			if r.carry(s, err.Error()) {
				return nil
			}
			return err
		}
	}
	return r.lookUp(s)
}

// prepare identifies a step, and opens a source that has to be read.
func (r *run) prepare(ctx context.Context, s *step) error {
	if err := r.identify(ctx, s); err != nil || s.output != nil {
		return err
	}
	if source, ok := s.task.(*sourceTask); ok {
		return source.open(ctx, r, s)
	}
	return nil
}
