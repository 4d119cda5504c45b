// Package portfolio models an insurer's lines of business and the treaties on them (Selva 2021).
// It knows no file and no fit.
//
// Each subject, such as a layer's recoveries or the net total, is computed on a lattice if it is a
// function of one compound sum, and from simulated years otherwise.
package portfolio

import (
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/copula"
	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/internal/years"
	"github.com/tailrace/tailrace/simulate/law"
	"github.com/tailrace/tailrace/simulate/rating"
	"github.com/tailrace/tailrace/simulate/risk"
	"github.com/tailrace/tailrace/simulate/treaty"
)

// Config describes one scenario.
type Config struct {
	Method     simulate.Method `yaml:"method" enum:"fft panjer monte_carlo claim_by_claim normal normal_power translated_gamma" doc:"How to compute; by default exactly, wherever the terms allow."`
	Years      *int            `yaml:"years" doc:"The number of simulated years, for the figures that need them."`
	Levels     risk.Levels     `yaml:"levels" doc:"The probabilities of var and tvar."`
	Growth     float64         `yaml:"growth" doc:"Scales each line's expected number of claims by 1 + growth."`
	Inflation  float64         `yaml:"inflation" doc:"Scales each claim by 1 + inflation; policy and treaty terms stay."`
	Interest   float64         `yaml:"interest" doc:"The risk-free rate, earned on the capital for the year and on the result for half of it."`
	Capital    *float64        `yaml:"capital" doc:"The own funds at the start of the year."`
	Dependence *copula.Node    `yaml:"dependence" doc:"The copulas that join the lines' gross annual claims; independent by default."`
	Lines      []Line          `yaml:"lines,required" doc:"The lines of business."`
	Treaties   []Treaty        `yaml:"treaties" doc:"The reinsurance programme."`
}

// Line is a line of business, whose year is a sum of claims. It has a Frequency and a Severity, or
// Events, or a Profile.
type Line struct {
	Name           string        `yaml:",key"`
	Segment        string        `yaml:"segment" doc:"The line's Solvency II segment, for the standard formula."`
	Frequency      *law.Count    `yaml:"frequency" doc:"The law of the number of claims, or of events if claims_per_event is set."`
	Severity       *law.Severity `yaml:"severity" doc:"The law of each claim."`
	ClaimsPerEvent *law.Count    `yaml:"claims_per_event" doc:"The law of the number of claims that one event causes."`
	Events         *law.Events   `yaml:"events" doc:"An event loss table, in place of frequency and severity."`
	Profile        *law.Profile  `yaml:"profile" doc:"A risk profile, in place of frequency and severity."`
	Deductible     float64       `yaml:"deductible" doc:"The policy deductible on each claim."`
	Limit          *float64      `yaml:"limit" doc:"The most that a policy pays on a claim."`
	Premium        *float64      `yaml:"premium" doc:"The gross premium, in place of one computed from the expected claims."`
	Loading        float64       `yaml:"loading" doc:"The safety loading on the expected claims."`
	Expenses       []Expense     `yaml:"expenses" doc:"The expenses, by name."`
}

// Expense is a lognormal cost, measured in gross premiums.
type Expense struct {
	Name string  `yaml:",key"`
	Rate float64 `yaml:"rate,required,scalar" doc:"Its mean, as a share of the gross premium."`
	SD   float64 `yaml:"sd" doc:"Its standard deviation, as a share of the gross premium."`
}

// Treaty is a treaty of the programme, with the other ratings to set beside its price.
type Treaty struct {
	Name           string `yaml:",key"`
	treaty.Treaty  `yaml:",inline"`
	CreditQuality  *int                `yaml:"credit_quality" doc:"The reinsurer's credit quality step, from 0 to 6."`
	Reinsurer      string              `yaml:"reinsurer" doc:"The reinsurer's name; treaties of one credit quality that name none share one reinsurer."`
	BurningCost    *rating.BurningCost `yaml:"burning_cost" of:"excess_of_loss stop_loss" doc:"A claims history to put through the terms."`
	ExposureRating *law.Profile        `yaml:"exposure_rating" of:"excess_of_loss" doc:"A risk profile to rate the layer on."`
}

// Validate checks the settings.
func (c Config) Validate() error {
	var faults check.List
	faults.OneOf("method", string(c.Method), "", "fft", "panjer", "monte_carlo", "claim_by_claim", "normal", "normal_power", "translated_gamma")
	years.Validate(&faults, c.Years)
	faults.Under("", c.Levels.Validate())
	faults.Above("growth", c.Growth, -1)
	faults.Above("inflation", c.Inflation, -1)
	faults.That(len(c.Lines) > 0, "lines", "name at least one line")
	var lines []string
	taken := []string{simulate.Total}
	for _, l := range c.Lines {
		faults.That(!slices.Contains(taken, l.Name), "lines."+l.Name, "the name is taken; choose another")
		l.validate(&faults, "lines."+l.Name, c.Growth)
		lines, taken = append(lines, l.Name), append(taken, l.Name)
	}
	for _, t := range c.Treaties {
		faults.That(!slices.Contains(taken, t.Name), "treaties."+t.Name, "the name is taken; choose another")
		c.validateTreaty(&faults, t, lines)
		taken = append(taken, t.Name)
	}
	c.validateCapital(&faults, lines)
	if faults.Err() == nil {
		c.validateCessions(&faults)
	}
	return faults.Err()
}

func (l Line) validate(faults *check.List, key string, growth float64) {
	byLaws := l.Frequency != nil && l.Severity != nil && l.Events == nil && l.Profile == nil
	byTable := l.Frequency == nil && l.Severity == nil && l.ClaimsPerEvent == nil && (l.Events == nil) != (l.Profile == nil)
	faults.That(byLaws || byTable, key, "needs frequency and severity, or else events, or else profile")
	if l.Frequency != nil {
		err := l.Frequency.Validate()
		if faults.Under(key+".frequency", err); err == nil {
			count := l.Frequency.Law()
			faults.That(count.Trials == 0 || count.Mean*(1+growth) <= count.Trials, key+".frequency", "growth takes the probability of a claim above 1; raise trials instead")
		}
	}
	if l.Severity != nil {
		faults.Under(key+".severity", l.Severity.Validate())
	}
	if l.ClaimsPerEvent != nil {
		faults.Under(key+".claims_per_event", l.ClaimsPerEvent.Validate())
	}
	if l.Events != nil {
		faults.Under(key+".events", l.Events.Validate())
	}
	if l.Profile != nil {
		faults.Under(key+".profile", l.Profile.Validate())
	}
	faults.AtLeast(key+".deductible", l.Deductible, 0)
	faults.Positive(key+".limit", l.Limit)
	faults.Positive(key+".premium", l.Premium)
	faults.Above(key+".loading", l.Loading, -1)
	faults.That(l.Loading == 0 || l.Premium == nil && l.Profile == nil, key+".loading", "has no effect on a premium that is given; remove one of them")
	faults.That(l.Premium == nil || l.Profile == nil, key+".premium", "the profile gives the premium; remove it")
	for _, e := range l.Expenses {
		faults.Share(key+".expenses."+e.Name+".rate", e.Rate)
		faults.Share(key+".expenses."+e.Name+".sd", e.SD)
		faults.That(e.SD == 0 || e.Rate > 0, key+".expenses."+e.Name+".sd", "needs a rate above 0")
	}
	faults.That(l.expenseRate() < 1, key+".expenses", "the rates add up to %g; they must stay below 1", l.expenseRate())
}

func (l Line) expenseRate() (total float64) {
	for _, e := range l.Expenses {
		total += e.Rate
	}
	return total
}

func (c Config) validateTreaty(faults *check.List, t Treaty, lines []string) {
	key := "treaties." + t.Name
	faults.Under(key, t.Validate())
	if t.BurningCost != nil {
		faults.Under(key+".burning_cost", t.BurningCost.Validate())
	}
	if t.ExposureRating != nil {
		faults.Under(key+".exposure_rating", t.ExposureRating.Validate())
	}
	for i, trigger := range t.Triggers {
		for _, name := range trigger.Lines {
			faults.OneOf(fmt.Sprintf("%s.triggers.%d.lines", key, i), name, lines...)
		}
	}
	for i, name := range t.Lines {
		if !faults.OneOf(key+".lines", name, lines...) {
			continue
		}
		l := c.Lines[slices.Index(lines, name)]
		faults.That(!slices.Contains(t.Lines[:i], name), key+".lines", "%s stands twice; remove one", name)
		faults.That(t.Type != treaty.Surplus || l.Profile != nil, key+".lines", "a surplus treaty needs sums insured; give %s a profile", name)
		faults.That(t.Per != "risk" || l.Events == nil, key+".per", "an event loss table has no single risks; write per: event")
		for _, earlier := range c.Treaties {
			inures := earlier.Type == treaty.StopLoss && earlier.Priority() < t.Priority() && slices.Contains(earlier.Lines, name)
			faults.That(!inures || t.Type == treaty.StopLoss || t.Type == treaty.QuotaShare, key+".inuring_priority",
				"the stop loss %s leaves no single claims for this treaty to see; put this one first", earlier.Name)
		}
	}
}
