package pipelines

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/suggest"
	"github.com/tailrace/tailrace/reports"
)

// Kind is what a stage does.
type Kind string

// The kinds of stage.
const (
	Ingest    Kind = "ingest"
	Transform Kind = "transform"
	Calibrate Kind = "calibrate"
	Simulate  Kind = "simulate"
)

func (k Kind) makesTable() bool { return k == Ingest || k == Transform }

// noun returns what the project file calls an entry of the kind.
func (k Kind) noun() string {
	return map[Kind]string{Ingest: "source", Transform: "transform", Calibrate: "fit", Simulate: "simulation"}[k]
}

// stage is one entry of the project file.
type stage struct {
	name string
	kind Kind
	// path is the entry's dotted key, and node its settings.
	path string
	node *config.Node
	// task is nil when the settings are at fault.
	task   task
	inputs []*stage
}

// task is the work of one kind of stage.
type task interface {
	// connect names the stage's inputs, through Project.need, and checks its settings.
	connect(p *Project, s *stage) []config.Problem
	// check tries the settings on the columns of the inputs, before any row is read.
	// A stage that makes a table sets the step's fields.
	check(r *run, s *step) error
	// execute does the work. Any table goes into the draft.
	execute(ctx context.Context, r *run, s *step, draft *lake.Draft) (*output, error)
}

var validName = regexp.MustCompile(`^[\pL\pN_][\pL\pN_-]{0,59}$`)

const nameRule = "a name has up to 60 letters, digits, _ and -; rename it"

func (s *stage) problem(key, format string, args ...any) config.Problem {
	return config.Problem{Line: s.node.LineOf(key), Path: config.Join(s.path, key), Message: fmt.Sprintf(format, args...)}
}

// choose returns the value of the key that selects the stage's settings type, such as model.
func (s *stage) choose(key string, valid []string) (string, []config.Problem) {
	switch node := s.node.Get(key); {
	case node == nil || node.Kind != config.Scalar:
		return "", []config.Problem{s.problem(key, "needs one of %s", strings.Join(valid, ", "))}
	case !slices.Contains(valid, node.Text):
		return "", []config.Problem{s.problem(key, "unknown %s %q; %s", key, node.Text, suggest.Hint(node.Text, valid))}
	default:
		return node.Text, nil
	}
}

type validator interface{ Validate() error }

// decode fills a stage's settings, which refer to no fit, and validates them if they are whole.
func (s *stage) decode(settings validator) []config.Problem {
	if problems := config.Decode(s.node, s.path, settings, nil).Problems; len(problems) > 0 {
		return problems
	}
	return config.Locate(s.node, s.path, settings.Validate())
}

func (p *Project) declareStages(top projectFile) []config.Problem {
	sections := []struct {
		key     string
		node    *config.Node
		kind    Kind
		declare func(*stage) (task, []config.Problem)
	}{
		{"sources", top.Sources, Ingest, declareSource},
		{"transforms", top.Transforms, Transform, declareTransform},
		{"fits", top.Fits, Calibrate, declareFit},
		{"simulations", top.Simulations, Simulate, declareSimulation},
	}
	reserved := append(reports.TableNames(), kinds...)
	taken := map[string]*stage{} // in lower case, because names become files on systems that ignore case
	var problems []config.Problem
	for _, section := range sections {
		if section.node == nil {
			continue
		}
		if section.node.Kind != config.Map {
			problems = append(problems, config.Problem{Line: section.node.Line, Path: section.key, Message: "expected a map of names to settings"})
		}
		for _, e := range section.node.Entries {
			node := *e.Value
			node.Line = e.Line
			s := &stage{name: e.Key, kind: section.kind, path: config.Join(section.key, e.Key), node: &node}
			folded := strings.ToLower(s.name)
			switch other := taken[folded]; {
			case !validName.MatchString(s.name):
				problems = append(problems, s.problem("", nameRule))
			case slices.Contains(reserved, folded):
				problems = append(problems, s.problem("", "the name %q is reserved; rename it", s.name))
			case other != nil:
				problems = append(problems, s.problem("", "%s on line %d has this name too; rename one", other.path, other.node.Line))
				continue
			}
			var faults []config.Problem
			s.task, faults = section.declare(s)
			problems, p.stages, taken[folded] = append(problems, faults...), append(p.stages, s), s
		}
	}
	return append(problems, yearsClashes(p.stages, taken)...)
}
