package pipelines

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"

	"github.com/tailrace/tailrace/internal/config"
)

// span is a range of values at equal distances.
type span struct {
	From  float64 `yaml:"from,required" doc:"The first value."`
	To    float64 `yaml:"to,required" doc:"The last value."`
	Steps int     `yaml:"steps,required" doc:"The number of values, both ends included."`
}

// declareSearch reads the key optimise, and returns a scenario for each combination of its terms.
func declareSearch(s *stage, model string) (*search, []scenario, []config.Problem) {
	node := s.node.Get("optimise")
	if node == nil {
		return nil, nil, nil
	}
	o := &search{}
	problems := config.Decode(node, config.Join(s.path, "optimise"), o, nil).Problems
	switch {
	case len(problems) > 0:
	case model != "portfolio" || s.node.Get("capital") == nil:
		problems = append(problems, s.problem("optimise", "needs a return on equity and a solvency ratio; use the model portfolio and give its capital"))
	case !(o.Floor >= 0):
		problems = append(problems, s.problem("optimise.min_solvency_ratio", "must be 0 or more, not %g; 2 means 200%%", o.Floor))
	case o.Terms == nil || len(o.Terms.Entries) == 0:
		problems = append(problems, s.problem("optimise.terms", "expected dotted paths with their values, as in {treaties.xl.retention: [10, 20]}"))
	}
	if len(problems) > 0 {
		return nil, nil, problems
	}
	candidates := []scenario{{name: "optimise", candidate: true}}
	for _, term := range o.Terms.Entries {
		values, faults := termValues(s, term)
		if len(faults) > 0 {
			problems = append(problems, faults...)
			continue
		}
		if len(candidates)*len(values) > maxScenarios {
			return nil, nil, append(problems, tooManyScenarios(s, "optimise"))
		}
		var next []scenario
		overrides := make([]*override, len(values))
		for i, value := range values {
			overrides[i] = newOverride("optimise.terms", term.Key, value.Line, value)
		}
		for _, c := range candidates {
			for _, change := range overrides {
				name := c.name + "/" + term.Key + "=" + flowText(change.value)
				next = append(next, scenario{name: name, overrides: append(slices.Clone(c.overrides), change), candidate: true})
			}
		}
		candidates = next
	}
	if len(problems) > 0 {
		return nil, nil, problems
	}
	return o, candidates, nil
}

// termValues returns the distinct values of a list or a span.
func termValues(s *stage, term config.Entry) ([]*config.Node, []config.Problem) {
	fault := func(format string, args ...any) ([]*config.Node, []config.Problem) {
		return nil, []config.Problem{s.problemAt(term.Line, "optimise.terms", "%s: %s", term.Key, fmt.Sprintf(format, args...))}
	}
	values := term.Value.Items
	if term.Value.Kind == config.Map {
		var r span
		if problems := config.Decode(term.Value, config.Join(s.path, "optimise.terms."+term.Key), &r, nil).Problems; len(problems) > 0 {
			return nil, problems
		}
		if r.Steps < 2 || r.Steps > maxScenarios {
			return fault("steps must be from 2 to %d, not %d", maxScenarios, r.Steps)
		}
		private := !bytes.Equal(term.Value.JSON(), term.Value.PublicJSON())
		for i := range r.Steps {
			share := float64(i) / float64(r.Steps-1)
			// Twelve digits drop the binary residue, so that 0.3 is named 0.3.
			x, _ := strconv.ParseFloat(fmt.Sprintf("%.12g", r.From*(1-share)+r.To*share), 64)
			value := config.Text(strconv.FormatFloat(x, 'f', -1, 64), term.Line)
			if private { // the environment's values stay out of names
				value.Public = fmt.Sprint("step", i+1)
			}
			values = append(values, value)
		}
	}
	if len(values) == 0 {
		return fault("expected a list of values, or {from, to, steps}")
	}
	taken := map[string]bool{}
	for _, value := range values {
		text := flowText(value)
		if taken[text] {
			return fault("%s stands twice; give each value once", text)
		}
		taken[text] = true
	}
	return values, nil
}
