package solvency

import (
	"context"
	"fmt"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
)

// Run computes each scenario.
func Run(ctx context.Context, scenarios []Config, _ simulate.Options) ([]simulate.Result, error) {
	return check.Run(ctx, scenarios, func(c Config) (simulate.Result, error) { return c.compute(), nil })
}

func (c Config) compute() simulate.Result {
	r := simulate.Result{Warnings: c.warnings()}
	add := func(subject, metric string, value float64) {
		r.Add(simulate.Subject{Name: subject, Basis: simulate.Net}, metric, simulate.Exact(value))
	}
	m := c.modules()
	var volume float64
	for _, s := range c.Segments {
		risk := s.risk()
		volume += risk.volume
		add(s.Name, "scr", 3*risk.sigma*risk.volume)
		add(s.Name, "volume", risk.volume)
		add(s.Name, "sigma", risk.sigma)
		add(s.Name, "geographic_factor", risk.concentration)
		add(s.Name, "non_proportional_factor", risk.factor)
	}
	add("non_life", "scr", m.nonLife)
	add("non_life", "scr_premium_reserve", m.premiumAndReserve)
	add("non_life", "volume", volume)
	if volume > 0 {
		add("non_life", "sigma", m.premiumAndReserve/(3*volume))
	}
	add("default", "scr", m.counterparty)
	add("default", "scr_type_1", m.typeOne)
	add("default", "sd", m.typeOneSD)
	add("default", "loss_given_default", m.lossGivenDefault)

	bscr := m.bscr()
	scr := bscr + m.operational - c.Adjustment
	linear, mcr := c.minimum(scr)
	add(simulate.Total, "scr", scr)
	add(simulate.Total, "bscr", bscr)
	add(simulate.Total, "diversification", max(m.market+m.counterparty+m.life+m.health+m.nonLife+m.intangibles-bscr, 0))
	add(simulate.Total, "operational", m.operational)
	add(simulate.Total, "adjustment", c.Adjustment)
	add(simulate.Total, "mcr_linear", linear)
	add(simulate.Total, "mcr", mcr)
	if c.RiskMargin != nil {
		add(simulate.Total, "risk_margin", c.RiskMargin.margin(m, c.Operational))
	}
	if c.OwnFunds != nil {
		e := c.OwnFunds.eligible(scr, mcr)
		funds := e.tier1 + e.tier2 + e.tier3
		add(simulate.Total, "eligible_tier_1", e.tier1)
		add(simulate.Total, "eligible_tier_2", e.tier2)
		add(simulate.Total, "eligible_tier_3", e.tier3)
		add(simulate.Total, "eligible_own_funds", funds)
		add(simulate.Total, "solvency_ratio", funds/scr)
		add(simulate.Total, "eligible_own_funds_mcr", e.forMCR)
		add(simulate.Total, "mcr_ratio", e.forMCR/mcr)
	}
	return r
}

func (c Config) warnings() []string {
	var warnings []string
	for _, s := range c.Segments {
		if len(s.Regions) > 1 && !s.regional() {
			warnings = append(warnings, fmt.Sprintf("segments.%s.regions: credit, non-proportional reinsurance and segments with their own standard deviations get no geographic diversification", s.Name))
		}
	}
	if c.Life+c.Health > 0 && c.MCR.OtherLinear == nil {
		warnings = append(warnings, "mcr.other_linear: the linear MCR leaves out the life and health business; give its amount")
	}
	return warnings
}
