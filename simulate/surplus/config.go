// Package surplus follows an insurer's capital period by period through an outbreak or a sudden
// catastrophe (Tamturk, Cortis and Farrell 2020). It draws nothing and forms no dense matrix.
package surplus

import (
	"math"
	"slices"

	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/law"
)

const (
	maxPeriods = 10_000
	// maxStates bounds one distribution of capital, maxHeld those of all timings, and maxSteps their sum over periods.
	maxStates, maxHeld, maxSteps = 2e6, 5e7, 2e9
)

// Config describes a surplus process.
type Config struct {
	Capital     float64      `yaml:"capital,required" doc:"The capital at the start."`
	Premium     float64      `yaml:"premium,required" doc:"The premium of one period."`
	Periods     int          `yaml:"periods,required" doc:"The number of periods to follow."`
	Frequency   law.Count    `yaml:"frequency,required" doc:"The law of the number of claims in one period."`
	Severity    law.Severity `yaml:"severity,required" doc:"The law of a claim."`
	Unit        *float64     `yaml:"unit" doc:"The money between two states of capital, 1 by default if claims are whole numbers."`
	Propagator  string       `yaml:"propagator" enum:"fourier matrix" doc:"How capital is carried through a period, fourier by default."`
	Outbreak    *Outbreak    `yaml:"outbreak" doc:"A gradual catastrophe, which takes customers away."`
	Catastrophe *Catastrophe `yaml:"catastrophe" doc:"A sudden catastrophe, which adds claims to one period."`
}

// Catastrophe is a sudden catastrophe.
type Catastrophe struct {
	Period    int          `yaml:"period,required" doc:"The period in which it strikes, counted from 1."`
	Frequency *law.Count   `yaml:"frequency" doc:"The law of the number of its claims, exactly one by default."`
	Severity  law.Severity `yaml:"severity,required" doc:"The law of each of its claims."`
	LostShare float64      `yaml:"lost_share" doc:"The share of premium and of the claim rate that is gone in all later periods."`
}

// Validate checks the settings.
func (c Config) Validate() error {
	var l check.List
	l.Above("capital", c.Capital, 0)
	l.AtLeast("premium", c.Premium, 0)
	l.That(c.Periods >= 1 && c.Periods <= maxPeriods, "periods", "must be from 1 to %d, not %d", maxPeriods, c.Periods)
	l.Under("frequency", c.Frequency.Validate())
	l.Under("severity", c.Severity.Validate())
	l.Positive("unit", c.Unit)
	if c.Propagator != "" {
		l.OneOf("propagator", c.Propagator, "fourier", "matrix")
	}
	if c.Outbreak != nil {
		l.Under("outbreak", c.Outbreak.validate())
	}
	if s := c.Catastrophe; s != nil {
		l.That(s.Period >= 1 && s.Period <= c.Periods, "catastrophe.period", "must be from 1 to periods (%d), not %d", c.Periods, s.Period)
		l.Under("catastrophe.severity", s.Severity.Validate())
		l.Share("catastrophe.lost_share", s.LostShare)
		if s.Frequency != nil {
			l.Under("catastrophe.frequency", s.Frequency.Validate())
		}
	}
	if l.Err() != nil {
		return l.Err()
	}
	if !l.That(c.Unit != nil || c.onLattice(), "unit", "is required when claims are not whole numbers; give an amount well below the mean claim") ||
		!l.That(c.Outbreak == nil || c.Outbreak.Apply == scaled || !math.IsInf(c.margin(), 0) && !math.IsNaN(c.margin()),
			"outbreak.apply", "the severity has no mean, so no margin can be lost; use scaled") {
		return l.Err()
	}
	states, timings := c.states(), float64(len(c.timings()))
	l.That(states <= maxStates && states*timings <= maxHeld && states*timings*float64(c.Periods) <= maxSteps, "unit",
		"gives %.3g states for %g timings and %d periods, and the limits are %g states, %g over all timings and %g over all periods; raise unit",
		states, timings, c.Periods, maxStates, maxHeld, maxSteps)
	return l.Err()
}

func (c Config) unit() float64 { return check.Or(c.Unit, 1) }

// states bounds the capital in units. Losing customers at a negative margin raises it.
func (c Config) states() float64 {
	most := c.Capital + c.Premium*float64(c.Periods)
	if o := c.Outbreak; o != nil && o.Apply != scaled {
		most += max(0, -c.margin()) * float64(c.Periods)
	}
	return math.Ceil(most/c.unit()) + 2
}

// margin is a period's premium less its expected claims, at the outbreak's claim size.
func (c Config) margin() float64 {
	return c.Premium - (1-c.Outbreak.ClaimDrop)*c.Frequency.Law().Mean*c.Severity.Law().LimitedMoment(1, math.Inf(1))
}

// onLattice reports whether every claim is a whole number of units.
func (c Config) onLattice() bool {
	return whole(c.Severity, c.unit()) &&
		(c.Catastrophe == nil || whole(c.Catastrophe.Severity, c.unit()))
}

func whole(s law.Severity, unit float64) bool {
	between := func(x float64) bool { return snap(x/unit) != math.Round(x/unit) }
	switch s.Model {
	case "constant":
		return !between(s.Value)
	case "discrete", "empirical":
		return !slices.ContainsFunc(s.Values, between)
	case "discrete_gpd":
		return !between(1)
	}
	return false
}

// snap removes the rounding error that would put a whole number on the wrong side of a floor.
func snap(x float64) float64 {
	if near := math.Round(x); near != 0 && math.Abs(x-near) <= 1e-12*math.Abs(near) {
		return near
	}
	return x
}
