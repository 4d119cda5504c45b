package pipelines

import (
	"strings"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/reports"
	"github.com/tailrace/tailrace/simulate"
)

// sweepScenarios reads the key sweep: one scenario for each value of each path.
func sweepScenarios(s *stage) (scenarios []scenario, problems []config.Problem) {
	node := s.node.Get("sweep")
	if node == nil {
		return nil, nil
	}
	if node.Kind != config.Map {
		return nil, []config.Problem{s.problem("sweep", "expected dotted paths with their values, as in {contract.limit: [50, 100]}")}
	}
	taken := map[string]bool{}
	for _, e := range node.Entries {
		if len(e.Value.Items) == 0 {
			problems = append(problems, s.problemAt(e.Line, "sweep", "%s: expected a list of values, as in [50, 100]", e.Key))
		}
		if len(scenarios)+len(e.Value.Items) > maxScenarios {
			return nil, append(problems, tooManyScenarios(s, "sweep"))
		}
		for _, value := range e.Value.Items {
			sc := scenario{name: e.Key + "=" + flowText(value), overrides: []*override{newOverride("sweep", e.Key, value.Line, value)}}
			if taken[sc.name] {
				problems = append(problems, s.problemAt(value.Line, "sweep", "%s stands twice; remove one", sc.name))
				continue
			}
			var x float64
			if value.Public == "" && len(config.Decode(value, "", &x, nil).Problems) == 0 {
				sc.swept = &x
			}
			scenarios, taken[sc.name] = append(scenarios, sc), true
		}
	}
	return scenarios, problems
}

// flowText writes a value on one line, without quotes and without the environment's values.
func flowText(n *config.Node) string { return strings.ReplaceAll(string(n.PublicJSON()), `"`, "") }

// sweepPoints plots a scenario's headline figures against its swept number.
func sweepPoints(sc scenario, metrics []reports.Metric) []reports.Point {
	var points []reports.Point
	for _, m := range metrics {
		if sc.swept == nil || !m.IsHeadline() {
			continue
		}
		name := m.Metric
		if m.Basis == string(simulate.Net) { // series has no basis, and the total has a gross figure too
			name = "net_" + name
		}
		points = append(points, reports.Point{
			Stage: m.Simulation, Scenario: m.Scenario, Subject: m.Subject, Series: sc.overrides[0].path + ":" + name,
			X: reports.Number(*sc.swept), Y: m.Value, Lower: m.Lower, Upper: m.Upper,
		})
	}
	return points
}
