// Package portfolio models an insurer's lines of business and the treaties on them (Selva 2021).
// It knows no file and no fit.
package portfolio

import (
	"slices"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/internal/years"
	"github.com/tailrace/tailrace/simulate/law"
	"github.com/tailrace/tailrace/simulate/risk"
	"github.com/tailrace/tailrace/simulate/treaty"
)

// Config describes one scenario.
type Config struct {
	Years    *int            `yaml:"years" doc:"The number of simulated years."`
	Levels   risk.Levels     `yaml:"levels" doc:"The probabilities of var and tvar."`
	Lines    []Line          `yaml:"lines,required" doc:"The lines of business."`
	Treaties []treaty.Treaty `yaml:"treaties" doc:"The reinsurance programme."`
}

// Line is a line of business, whose year is a sum of claims.
type Line struct {
	Name      string       `yaml:",key"`
	Frequency law.Count    `yaml:"frequency,required" doc:"The law of the number of claims."`
	Severity  law.Severity `yaml:"severity,required" doc:"The law of each claim."`
}

// Validate checks the settings.
func (c Config) Validate() error {
	var faults check.List
	years.Validate(&faults, c.Years)
	faults.Under("", c.Levels.Validate())
	faults.That(len(c.Lines) > 0, "lines", "name at least one line")
	var names []string
	for _, l := range c.Lines {
		key := "lines." + l.Name
		faults.That(l.Name != simulate.Total && !slices.Contains(names, l.Name), key, "the name is taken; choose another")
		faults.Under(key+".frequency", l.Frequency.Validate())
		faults.Under(key+".severity", l.Severity.Validate())
		names = append(names, l.Name)
	}
	for i, t := range c.Treaties {
		key := "treaties." + t.Name
		faults.That(t.Name != simulate.Total && !slices.Contains(names, t.Name), key, "the name is taken; choose another")
		faults.Under(key, t.Validate())
		for _, line := range t.Lines {
			faults.OneOf(key+".lines", line, names...)
			for _, other := range c.Treaties[:i] {
				apart := t.Layer().Top() <= other.Retention || other.Layer().Top() <= t.Retention
				faults.That(apart || !slices.Contains(other.Lines, line), key, "overlaps %s on line %s, so a loss would be ceded twice; move one of the layers", other.Name, line)
			}
		}
	}
	return faults.Err()
}
