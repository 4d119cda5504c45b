package solvency

import "github.com/tailrace/tailrace/simulate/internal/check"

// OwnFunds are the available own funds, after foreseeable dividends and the risk margin.
type OwnFunds struct {
	Tier1          float64 `yaml:"tier_1,scalar" doc:"Unrestricted tier 1, such as the excess of assets over liabilities."`
	Restricted     float64 `yaml:"tier_1_restricted" doc:"Preference shares and subordinated debt of tier 1."`
	Tier2          float64 `yaml:"tier_2" doc:"Basic own funds of tier 2."`
	Tier2Ancillary float64 `yaml:"tier_2_ancillary" doc:"Ancillary own funds of tier 2, which do not cover the MCR."`
	Tier3          float64 `yaml:"tier_3" doc:"Basic and ancillary own funds of tier 3."`
}

func (f OwnFunds) validate() error {
	var faults check.List
	faults.Finite("tier_1", f.Tier1)
	amounts(&faults, amount{"tier_1_restricted", f.Restricted}, amount{"tier_2", f.Tier2},
		amount{"tier_2_ancillary", f.Tier2Ancillary}, amount{"tier_3", f.Tier3})
	return faults.Err()
}

// eligible holds the funds that cover the SCR, by tier, and those that cover the MCR.
type eligible struct{ tier1, tier2, tier3, forMCR float64 }

// eligible applies the limits of Article 82 of the regulation and Article 98 of the directive.
func (f OwnFunds) eligible(scr, mcr float64) eligible {
	// Restricted items make at most 20% of tier 1; the rest of them count as tier 2.
	restricted := min(f.Restricted, max(f.Tier1, 0)/4)
	basic := f.Tier2 + f.Restricted - restricted
	e := eligible{tier1: f.Tier1 + restricted}
	core := max(e.tier1, 0)
	room := min(0.5*scr, 2*core)
	e.tier2 = min(basic+f.Tier2Ancillary, room)
	e.tier3 = min(f.Tier3, 0.15*scr, room-e.tier2, (core+e.tier2)/2)
	e.forMCR = e.tier1 + min(basic, 0.2*mcr, core)
	return e
}
