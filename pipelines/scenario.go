package pipelines

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/suggest"
	"github.com/tailrace/tailrace/reports"
)

// maxScenarios bounds a simulation's scenarios, with its sweep and candidates and without the base.
const maxScenarios = 1000

var validScenario = regexp.MustCompile(`^[\pL\pN_][\pL\pN_.-]{0,59}$`)

// scenario is a simulation's settings under some overrides.
type scenario struct {
	name      string
	overrides []*override
	settings  *config.Node
	// swept is the number that a sweep gives to the only override, if it is one.
	swept *float64
	// candidate says that it takes part in a search.
	candidate bool
}

// override replaces the value at a dotted path. Combined scenarios share theirs.
type override struct {
	path string
	// value stands on the override's line.
	value *config.Node
	// key is where the project file has it, below the simulation.
	key string
	// idle is the fault of a null that has found nothing to remove, unless it did so in another combination.
	idle    error
	removed bool
}

func newOverride(key, path string, line int, value *config.Node) *override {
	placed := *value
	placed.Line = line
	return &override{path: path, value: &placed, key: key}
}

func (s *stage) problemAt(line int, key, format string, args ...any) config.Problem {
	p := s.problem(key, format, args...)
	p.Line = line
	return p
}

// declareScenarios returns the base, the scenarios, the sweep and the candidates, without those whose overrides do not apply.
func declareScenarios(s *stage, base *config.Node, candidates []scenario) ([]scenario, []config.Problem) {
	named, problems := combineScenarios(s)
	swept, faults := sweepScenarios(s)
	problems = append(problems, faults...)
	declared := slices.Concat(named, swept)
	if len(declared) > maxScenarios {
		declared, problems = nil, append(problems, tooManyScenarios(s, "sweep"))
	}
	if declared = append(declared, candidates...); len(declared) > maxScenarios {
		declared, problems = nil, append(problems, tooManyScenarios(s, "optimise"))
	}
	scenarios := []scenario{{name: reports.BaseScenario, settings: base}}
	for _, sc := range declared {
		var err error
		sc.settings = base
		for _, o := range sc.overrides {
			if sc.settings, err = o.apply(sc.settings); err != nil {
				problems = append(problems, s.problemAt(o.value.Line, o.key, "%s: %v", o.path, err))
				break
			}
		}
		if err == nil {
			scenarios = append(scenarios, sc)
		}
	}
	for _, sc := range scenarios {
		for _, o := range sc.overrides {
			if o.idle != nil && !o.removed {
				problems = append(problems, s.problemAt(o.value.Line, o.key, "%s: %v", o.path, o.idle))
			}
		}
	}
	return scenarios, problems
}

func tooManyScenarios(s *stage, key string) config.Problem {
	return s.problem(key, "makes more than %d scenarios; list fewer, or split the simulation", maxScenarios)
}

// combineScenarios reads the key scenarios: a map, or a list of maps whose entries are combined.
func combineScenarios(s *stage) (combined []scenario, problems []config.Problem) {
	node := s.node.Get("scenarios")
	if node == nil {
		return nil, nil
	}
	axes := []*config.Node{node}
	if node.Kind == config.List {
		axes = node.Items
	}
	for _, axis := range axes {
		if axis.Kind != config.Map || len(axis.Entries) == 0 && len(axes) > 1 {
			problems = append(problems, s.problemAt(axis.Line, "scenarios", "expected names with their overrides, as in {high: {contract.limit: 200}}"))
			continue
		}
		if max(len(combined), 1)*len(axis.Entries) > maxScenarios {
			return nil, append(problems, tooManyScenarios(s, "scenarios"))
		}
		choices, faults := readScenarios(s, axis)
		if problems = append(problems, faults...); combined == nil {
			combined = choices
			continue
		}
		var next []scenario
		for _, a := range combined {
			for _, b := range choices {
				next = append(next, scenario{name: a.name + "/" + b.name, overrides: slices.Concat(a.overrides, b.overrides)})
			}
		}
		combined = next
	}
	return combined, problems
}

func readScenarios(s *stage, axis *config.Node) (scenarios []scenario, problems []config.Problem) {
	for _, e := range axis.Entries {
		key := config.Join("scenarios", e.Key)
		switch {
		case !validScenario.MatchString(e.Key):
			problems = append(problems, s.problemAt(e.Line, key, "a scenario's name has up to 60 letters, digits, _, - and dots; rename it"))
		case strings.EqualFold(e.Key, reports.BaseScenario):
			problems = append(problems, s.problemAt(e.Line, key, "the name %q is reserved for the settings without overrides, which always run; rename it", e.Key))
		case e.Value.Kind != config.Map && e.Value.Kind != config.Null:
			problems = append(problems, s.problemAt(e.Line, key, "expected dotted paths with their values, as in {contract.limit: 200}"))
		default:
			sc := scenario{name: e.Key}
			for _, o := range e.Value.Entries {
				sc.overrides = append(sc.overrides, newOverride(key, o.Key, o.Line, o.Value))
			}
			scenarios = append(scenarios, sc)
		}
	}
	return scenarios, problems
}

// apply returns the settings with the override made.
func (o *override) apply(settings *config.Node) (*config.Node, error) {
	keys := strings.Split(o.path, ".")
	if slices.Contains(simulationKeys, keys[0]) {
		return nil, fmt.Errorf("a scenario cannot change %s; write a second simulation", keys[0])
	}
	if slices.Contains(keys, "") {
		return settings.With(o.path, o.value) // which says what is wrong
	}
	// Follow the path as far as it exists.
	parent, depth := settings, 0
	for depth < len(keys)-1 && child(parent, keys[depth]) != nil {
		parent, depth = child(parent, keys[depth]), depth+1
	}
	key := keys[depth]
	var siblings []string
	for _, e := range parent.Without(key).Entries {
		siblings = append(siblings, e.Key)
	}
	hint := suggest.Hint(key, siblings)
	switch removes := o.value.Kind == config.Null; {
	case removes && child(parent, key) == nil:
		o.idle = fmt.Errorf("there is no %q to remove; %s", key, hint)
		return settings, nil
	case removes:
		o.removed = true
		rest := parent.Without(key)
		if i, err := strconv.Atoi(key); err == nil && parent.Kind == config.List {
			rest.Items = slices.Delete(slices.Clone(rest.Items), i, i+1)
		}
		if depth == 0 {
			return rest, nil
		}
		return settings.With(strings.Join(keys[:depth], "."), rest)
	case depth < len(keys)-1 && strings.HasPrefix(hint, "did you mean"):
		return nil, fmt.Errorf("there is no %q; %s To add it, give %s whole", key, hint, strings.Join(keys[:depth+1], "."))
	default:
		return settings.With(o.path, o.value)
	}
}

// child returns a map's value or a list's item, or nil.
func child(n *config.Node, key string) *config.Node {
	if i, err := strconv.Atoi(key); err == nil && i >= 0 && i < len(n.Items) {
		return n.Items[i]
	}
	return n.Get(key)
}
