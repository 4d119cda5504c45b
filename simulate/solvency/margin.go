package solvency

import (
	"math"
	"slices"

	"github.com/tailrace/tailrace/simulate/internal/check"
)

// RiskMargin is the cost of holding capital that runs off in proportion to the best estimate.
type RiskMargin struct {
	RunOff        []float64 `yaml:"run_off,required" doc:"The net best estimate now and after each year, in any unit."`
	Interest      *float64  `yaml:"interest" doc:"One risk-free rate for all terms; 0 by default."`
	SpotRates     []float64 `yaml:"spot_rates" doc:"The risk-free rates for 1, 2, … years, in place of interest."`
	CostOfCapital *float64  `yaml:"cost_of_capital" doc:"The yearly cost of capital; 0.06 by default."`
	SCR           *float64  `yaml:"scr" doc:"The capital to run off; by default the SCR without market risk, intangibles and the adjustment."`
	Decay         *float64  `yaml:"decay" doc:"The factor by which each further year's capital shrinks; 1 by default."`
	DecayFloor    *float64  `yaml:"decay_floor" doc:"The least weight that decay leaves a year; 0.5 by default."`
}

const mostRunOffYears = 200

func (r RiskMargin) validate() error {
	var faults check.List
	faults.That(len(r.RunOff) > 0 && r.RunOff[0] >= 1/largestAmount, "run_off", "must start with today's best estimate, above 0")
	faults.That(len(r.RunOff) <= mostRunOffYears, "run_off", "may have at most %d years", mostRunOffYears)
	for _, x := range r.RunOff {
		amounts(&faults, amount{"run_off", x})
	}
	notRate := func(x float64) bool { return math.IsNaN(x) || x < -0.5 || x > 1 }
	faults.That(!notRate(check.Or(r.Interest, 0)), "interest", "must be from -0.5 to 1; write 2%% as 0.02")
	if r.SpotRates != nil {
		faults.That(r.Interest == nil, "spot_rates", "interest is given too; keep one of the two")
		faults.That(len(r.SpotRates) >= len(r.RunOff), "spot_rates", "needs %d rates, one for each entry of run_off", len(r.RunOff))
		faults.That(!slices.ContainsFunc(r.SpotRates, notRate), "spot_rates", "must be from -0.5 to 1; write 2%% as 0.02")
	}
	faults.Share("cost_of_capital", check.Or(r.CostOfCapital, 0))
	faults.Share("decay", check.Or(r.Decay, 1))
	faults.Share("decay_floor", check.Or(r.DecayFloor, 0))
	amounts(&faults, amount{"scr", check.Or(r.SCR, 0)})
	return faults.Err()
}

// margin returns CoC · Σ max(λᵗ, floor) · SCR · (BEₜ/BE₀) / (1 + rₜ₊₁)ᵗ⁺¹.
func (r RiskMargin) margin(m modules, operational Operational) float64 {
	m.market, m.intangibles = 0, 0
	scr := check.Or(r.SCR, m.bscr()+operational.capital(m.bscr()))
	var years float64
	for t, estimate := range r.RunOff {
		rate := check.Or(r.Interest, 0)
		if r.SpotRates != nil {
			rate = r.SpotRates[t]
		}
		weight := max(math.Pow(check.Or(r.Decay, 1), float64(t)), check.Or(r.DecayFloor, 0.5))
		years += weight * estimate / r.RunOff[0] / math.Pow(1+rate, float64(t+1))
	}
	return check.Or(r.CostOfCapital, 0.06) * scr * years
}
