package pipelines

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/suggest"
)

// checkSettings is one entry of checks. Checks stand apart from the stages, so changing one leaves the cache valid.
type checkSettings struct {
	Type       string   `yaml:"type,kind,required" enum:"freshness rows nulls unique range schema parameter metric" doc:"What is checked."`
	Severity   string   `yaml:"severity" enum:"warn error" doc:"Whether a failure only warns, or blocks publishing; error by default."`
	Table      string   `yaml:"table,required" of:"freshness rows nulls unique range schema" doc:"The source or transform to check."`
	Column     string   `yaml:"column,required" of:"freshness nulls range" doc:"The column to check."`
	Columns    []string `yaml:"columns,required" of:"unique" doc:"The columns that together tell the rows apart."`
	MaxAgeDays int64    `yaml:"max_age_days,required" of:"freshness" doc:"How many days old the newest date may be."`
	MaxShare   float64  `yaml:"max_share" of:"nulls" doc:"The share of rows that may be null; 0 by default."`
	Fit        string   `yaml:"fit,required" of:"parameter" doc:"The fit to check."`
	Parameter  string   `yaml:"parameter,required" of:"parameter" doc:"The parameter's name."`
	Group      string   `yaml:"group" of:"parameter" doc:"One group of the fit; every group by default."`
	Simulation string   `yaml:"simulation,required" of:"metric" doc:"The simulation to check."`
	Metric     string   `yaml:"metric,required" of:"metric" doc:"The metric's name."`
	Scenario   string   `yaml:"scenario" of:"metric" doc:"The scenario; base by default."`
	Subject    string   `yaml:"subject" of:"metric" doc:"One line, treaty or module, or total; every subject by default."`
	Basis      string   `yaml:"basis" of:"metric" enum:"gross ceded net" doc:"One basis; every basis by default."`
	Level      *float64 `yaml:"level" of:"metric" doc:"The probability of a var or tvar; every level by default."`
	Min        *float64 `yaml:"min" of:"rows range parameter metric" doc:"The least value that passes."`
	Max        *float64 `yaml:"max" of:"rows range parameter metric" doc:"The greatest value that passes."`
	MaxMove    *float64 `yaml:"max_move" of:"rows parameter metric" doc:"The greatest move since the latest run, as a share of that run's value."`
}

// Validate refuses limits that nothing could pass, and checks that nothing could fail.
func (c *checkSettings) Validate() error {
	var faults []error
	refuse := func(wrong bool, message string) {
		if wrong {
			faults = append(faults, errors.New(message))
		}
	}
	unbounded := c.Min == nil && c.Max == nil
	refuse(c.Type == "range" && unbounded, "min: give min, max or both")
	refuse(slices.Contains([]string{"rows", "parameter", "metric"}, c.Type) && unbounded && c.MaxMove == nil, "min: give min, max or max_move")
	refuse(c.Min != nil && c.Max != nil && *c.Min > *c.Max, "min: must not be above max")
	refuse(c.MaxMove != nil && *c.MaxMove < 0, "max_move: must be 0 or more; 0.1 allows 10% up or down")
	refuse(c.MaxAgeDays < 0, "max_age_days: must be 0 or more")
	refuse(c.MaxShare < 0 || c.MaxShare >= 1, "max_share: must be at least 0 and below 1; 0.05 allows 5%")
	refuse(c.Level != nil && (*c.Level <= 0 || *c.Level >= 1), "level: must be between 0 and 1, such as 0.995")
	refuse(c.Type == "unique" && len(c.Columns) == 0, "columns: name at least one column")
	return errors.Join(faults...)
}

// publishCheck is a check, with its place in the project file and the stage that it looks at.
type publishCheck struct {
	checkSettings
	// entry locates faults. It is no part of the graph.
	entry  *stage
	target *stage
}

func (p *Project) declareChecks(section *config.Node) (problems []config.Problem) {
	if section == nil {
		return nil
	}
	if section.Kind != config.Map {
		return []config.Problem{{Line: section.Line, Path: "checks", Message: "expected a map of names to settings"}}
	}
	for _, e := range section.Entries {
		node := *e.Value
		node.Line = e.Line
		c := &publishCheck{entry: &stage{name: e.Key, path: config.Join("checks", e.Key), node: &node}}
		if !validName.MatchString(e.Key) {
			problems = append(problems, c.entry.problem("", nameRule))
		} else if e.Key == "warning" {
			problems = append(problems, c.entry.problem("", "the name %q is reserved; rename it", e.Key))
		}
		if faults := c.entry.decode(&c.checkSettings); len(faults) > 0 {
			problems = append(problems, faults...)
			continue
		}
		key, name, kind := "table", c.Table, Ingest
		switch c.Type {
		case "parameter":
			key, name, kind = "fit", c.Fit, Calibrate
		case "metric":
			key, name, kind = "simulation", c.Simulation, Simulate
		}
		var err error
		if c.target, err = p.need(c.entry, name, kind); err != nil {
			problems = append(problems, c.entry.problem(key, "%v", err))
		}
		p.checks = append(p.checks, c)
	}
	return problems
}

// acceptable refuses to accept a check that the project does not have.
func (p *Project) acceptable(accepted []string) error {
	var names []string
	for _, c := range p.checks {
		names = append(names, c.entry.name)
	}
	var problems []config.Problem
	for _, name := range accepted {
		if !slices.Contains(names, name) {
			problems = append(problems, config.Problem{Message: fmt.Sprintf("--accept %s: the project has no such check; %s", name, suggest.Hint(name, names))})
		}
	}
	if len(problems) > 0 {
		return p.fault(problems)
	}
	return nil
}
