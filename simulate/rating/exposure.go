// Package rating prices a layer without a fitted model: from a claims history, or from a risk profile.
// It knows a treaty only as the payoffs of a claim and of a year.
package rating

import (
	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/law"
)

// Exposure returns a year's expected payments on a valid profile, under a rising payoff on each claim. For
// a layer it is Σ (G(top/M) − G(retention/M))·loss ratio·premium over the bands, where G is the exposure
// curve and M the sum insured (Selva 2021, section 2.3.1).
func Exposure(p law.Profile, claim distributions.Payoff) simulate.Estimate {
	total := 0.0
	for _, band := range p.Bands() {
		total += band.Count.Mean * distributions.Moment(distributions.Paid(band.Claim, claim), 1)
	}
	return simulate.Exact(total)
}
