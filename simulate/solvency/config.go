// Package solvency computes the Solvency II standard formula for a non-life insurer, as Selva (2021,
// chapter 3) and Delegated Regulation 2015/35 give it. Every figure has a closed form.
package solvency

import "github.com/tailrace/tailrace/simulate/internal/check"

// Config describes one scenario.
type Config struct {
	Segments       []Segment      `yaml:"segments" doc:"The business, under the names of the regulation's twelve segments."`
	Catastrophe    float64        `yaml:"catastrophe" doc:"The capital for non-life catastrophe risk."`
	Lapse          float64        `yaml:"lapse" doc:"The capital for non-life lapse risk."`
	Counterparties []Counterparty `yaml:"counterparties" doc:"The type 1 exposures, one for each single name."`
	DefaultType2   float64        `yaml:"default_type_2" doc:"The capital for type 2 exposures, such as receivables."`
	Market         float64        `yaml:"market" doc:"The capital for market risk."`
	Life           float64        `yaml:"life" doc:"The capital for life underwriting risk."`
	Health         float64        `yaml:"health" doc:"The capital for health underwriting risk."`
	Intangibles    float64        `yaml:"intangibles" doc:"The capital for intangible assets."`
	Operational    Operational    `yaml:"operational" doc:"The capital for operational risk, or the volumes that set it."`
	Adjustment     float64        `yaml:"adjustment" doc:"The loss that deferred taxes and technical provisions absorb, as a positive amount."`
	RiskMargin     *RiskMargin    `yaml:"risk_margin" doc:"The run-off from which the risk margin is computed."`
	MCR            MCR            `yaml:"mcr" doc:"What the minimum capital requirement needs beyond the segments."`
	OwnFunds       *OwnFunds      `yaml:"own_funds" doc:"The own funds by tier; one amount is unrestricted tier 1."`
}

// Validate checks the settings.
func (c Config) Validate() error {
	var faults check.List
	faults.That(len(c.Segments)+len(c.Counterparties) > 0 || c.Catastrophe+c.Lapse+c.DefaultType2+c.Market+c.Life+c.Health+c.Intangibles != 0,
		"segments", "there is no risk to measure; give a segment, a counterparty or a module's amount")
	seen := map[string]bool{}
	for _, s := range c.Segments {
		key := "segments." + s.Name
		err := ValidateSegment(s.Name)
		if faults.That(err == nil, key, "%v", err) && faults.That(!seen[s.Name], key, "is given twice; add the volumes up") {
			faults.Under(key, s.validate())
		}
		seen[s.Name] = true
	}
	faults.That(len(c.Counterparties) <= mostNames, "counterparties", "there may be at most %d; group the smallest", mostNames)
	for _, p := range c.Counterparties {
		faults.Under("counterparties."+p.Name, p.validate())
	}
	amounts(&faults, amount{"catastrophe", c.Catastrophe}, amount{"lapse", c.Lapse}, amount{"default_type_2", c.DefaultType2},
		amount{"market", c.Market}, amount{"life", c.Life}, amount{"health", c.Health}, amount{"intangibles", c.Intangibles},
		amount{"adjustment", c.Adjustment}, amount{"mcr.floor", check.Or(c.MCR.Floor, 0)}, amount{"mcr.other_linear", check.Or(c.MCR.OtherLinear, 0)})
	faults.Under("operational", c.Operational.validate())
	if c.RiskMargin != nil {
		faults.Under("risk_margin", c.RiskMargin.validate())
	}
	if c.OwnFunds != nil {
		faults.Under("own_funds", c.OwnFunds.validate())
	}
	if faults.Err() == nil {
		m := c.modules()
		faults.That(c.Adjustment <= m.bscr()+m.operational, "adjustment", "exceeds the loss that it absorbs; give at most %g, the BSCR plus operational risk", m.bscr()+m.operational)
	}
	return faults.Err()
}

// largestAmount keeps every sum of squares finite.
const largestAmount = 1e30

type amount struct {
	key   string
	value float64
}

func amounts(faults *check.List, all ...amount) {
	for _, a := range all {
		if faults.AtLeast(a.key, a.value, 0) {
			faults.That(a.value <= largestAmount, a.key, "must be at most %g; use a larger unit of money", largestAmount)
		}
	}
}
