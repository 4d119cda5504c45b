package pipelines

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/simulate"
)

// gathered lists distinct messages in their first order, each with the scenarios that raise it.
type gathered[M comparable] struct {
	messages  []M
	scenarios map[M][]string
}

func (g *gathered[M]) add(message M, scenario string) {
	if g.scenarios == nil {
		g.scenarios = map[M][]string{}
	}
	names, seen := g.scenarios[message]
	if !seen {
		g.messages = append(g.messages, message)
	}
	if !slices.Contains(names, scenario) {
		g.scenarios[message] = append(names, scenario)
	}
}

// someOf lists the first few items and counts the rest.
func someOf(items []string) string {
	const named = 3
	if len(items) > named {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:named], ", "), len(items)-named)
	}
	return strings.Join(items, ", ")
}

func inScenarios(names []string) string {
	if len(names) == 1 {
		return "in scenario " + names[0]
	}
	return "in scenarios " + someOf(names)
}

// scenarioWarnings gives each warning once, and names its scenarios unless all have it.
func scenarioWarnings(scenarios []scenario, results []simulate.Result) []string {
	var all gathered[string]
	for i, result := range results {
		for _, warning := range result.Warnings {
			all.add(warning, scenarios[i].name)
		}
	}
	for i, warning := range all.messages {
		if names := all.scenarios[warning]; len(names) < len(scenarios) {
			all.messages[i] = inScenarios(names) + ": " + warning
		}
	}
	return all.messages
}

// scenarioProblems merges each scenario's problems. One that the base has too is the base's alone.
func scenarioProblems(scenarios []scenario, path string, found [][]config.Problem) []config.Problem {
	var all gathered[config.Problem]
	for i, sc := range scenarios[1:] {
		for _, p := range found[i+1] {
			if !slices.ContainsFunc(found[0], func(b config.Problem) bool { return b.Path == p.Path && b.Message == p.Message }) {
				p.Line = sc.lineOf(p, path)
				all.add(p, sc.name)
			}
		}
	}
	problems := slices.Clone(found[0])
	for _, p := range all.messages {
		p.Message = inScenarios(all.scenarios[p]) + ": " + p.Message
		problems = append(problems, p)
	}
	return problems
}

// lineOf returns the line of the override that most likely causes a problem: the last of those
// whose paths share the most keys with the problem's.
func (sc scenario) lineOf(p config.Problem, path string) int {
	line, most := p.Line, -1
	for _, o := range slices.Backward(sc.overrides) {
		own := config.Join(path, o.path) + "."
		if strings.HasPrefix(p.Path+".", own) || p.Line == o.value.Line {
			return p.Line
		}
		shared := 0
		for i := 0; i < min(len(own), len(p.Path)+1) && own[i] == (p.Path + ".")[i]; i++ {
			if own[i] == '.' {
				shared++
			}
		}
		if shared > most {
			line, most = o.value.Line, shared
		}
	}
	return line
}

var numberedScenario = regexp.MustCompile(`^scenario (\d+): `)

// locateFailure gives the error of a model's Run its line and its scenario's name, as far as it
// starts with "scenario N: " or "dotted.key: ".
func locateFailure(scenarios []scenario, path string, err error) error {
	if match := numberedScenario.FindStringSubmatch(err.Error()); match != nil {
		if i, bad := strconv.Atoi(match[1]); bad == nil && i < len(scenarios) {
			found := make([][]config.Problem, len(scenarios))
			for text := range strings.SplitSeq(strings.TrimPrefix(err.Error(), match[0]), "\n") {
				found[i] = append(found[i], config.Locate(scenarios[i].settings, path, errors.New(text))...)
			}
			return locatedError(scenarioProblems(scenarios, path, found))
		}
	}
	problems := config.Locate(scenarios[0].settings, path, err)
	if !slices.ContainsFunc(problems, func(p config.Problem) bool { return p.Path != path }) {
		return err
	}
	// The model has not said which scenario failed, so name those that set the key.
	for i, p := range problems {
		var setters []string
		for _, sc := range scenarios {
			for _, o := range sc.overrides {
				if own := config.Join(path, o.path) + "."; strings.HasPrefix(p.Path+".", own) || strings.HasPrefix(own, p.Path+".") {
					setters = append(setters, fmt.Sprintf("%s (line %d)", sc.name, o.value.Line))
					break
				}
			}
		}
		if len(setters) > 0 {
			problems[i].Message += "; it is also set " + inScenarios(setters)
		}
	}
	return locatedError(problems)
}
