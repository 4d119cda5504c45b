package pipelines

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/suggest"
)

func (p *Project) stage(name string) *stage {
	if i := slices.IndexFunc(p.stages, func(s *stage) bool { return s.name == name }); i >= 0 {
		return p.stages[i]
	}
	return nil
}

// need makes the named stage an input of s. It must be of the kind; Ingest stands for any table.
func (p *Project) need(s *stage, name string, kind Kind) (*stage, error) {
	serves := func(other *stage) bool { return other.kind == kind || kind == Ingest && other.kind.makesTable() }
	noun := kind.noun()
	if kind == Ingest {
		noun = "table"
	}
	input := p.stage(name)
	if input == nil || !serves(input) {
		var names []string
		for _, other := range p.stages {
			if serves(other) && other != s {
				names = append(names, other.name)
			}
		}
		if input != nil {
			return nil, fmt.Errorf("%s is a %s, not a %s; %s", name, input.kind.noun(), noun, suggest.Hint(name, names))
		}
		return nil, fmt.Errorf("no %s %q; %s", noun, name, suggest.Hint(name, names))
	}
	if !slices.Contains(s.inputs, input) {
		s.inputs = append(s.inputs, input)
	}
	return input, nil
}

// connectStages builds the graph and puts each stage after its inputs.
func (p *Project) connectStages() []config.Problem {
	var problems []config.Problem
	for _, s := range p.stages {
		if s.task != nil {
			problems = append(problems, s.task.connect(p, s)...)
		}
	}
	var ordered, trail []*stage
	placed := map[*stage]bool{}
	var visit func(*stage)
	visit = func(s *stage) {
		if start := slices.Index(trail, s); start >= 0 {
			cycle := strings.Join(append(stageNames(trail[start:]), s.name), " → ")
			problems = append(problems, s.problem("", "these stages form a cycle: %s; make one of them read something else", cycle))
			return
		}
		if placed[s] {
			return
		}
		trail = append(trail, s)
		for _, input := range s.inputs {
			visit(input)
		}
		trail, ordered, placed[s] = trail[:len(trail)-1], append(ordered, s), true
	}
	for _, s := range p.stages {
		visit(s)
	}
	p.stages = ordered
	return problems
}

func stageNames(stages []*stage) []string {
	names := make([]string, len(stages))
	for i, s := range stages {
		names[i] = s.name
	}
	return names
}

// Stages returns the names of the stages, each after its inputs.
func (p *Project) Stages() []string { return stageNames(p.stages) }
