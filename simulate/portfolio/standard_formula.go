package portfolio

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/solvency"
	"github.com/tailrace/tailrace/simulate/treaty"
)

// addStandardFormula records the standard formula's premium risk where the lines name segments, and
// default risk where the treaties name a credit quality (Selva 2021, section 7.5).
func (e *evaluation) addStandardFormula(r *simulate.Result, prices []price) {
	gross, net := simulate.Subject{Name: simulate.Total, Basis: simulate.Gross}, simulate.Subject{Name: simulate.Total, Basis: simulate.Net}
	segmented := e.lines[0].Segment != ""
	for _, total := range []simulate.Subject{gross, net} {
		if !segmented {
			break
		}
		var all []solvency.Business
		premiums := r.Get(total, "premium", 0)
		for i, l := range e.lines {
			subject := simulate.Subject{Name: l.Name, Basis: total.Basis}
			premium := r.Get(subject, "premium", 0)
			layered := total == net && slices.ContainsFunc(e.covers, func(c *cover) bool { return c.Type == treaty.ExcessOfLoss && slices.Contains(c.lines, i) })
			all = append(all, solvency.Business{Segment: l.Segment, Premium: max(premium.Value, 0), ExcessOfLoss: layered})
			r.Add(subject, "scr_standard_formula", inProportion(solvency.PremiumAndReserve(all[i:]), premium))
		}
		r.Add(total, "scr_standard_formula", inProportion(solvency.PremiumAndReserve(all), premiums))
	}
	if len(e.covers) > 0 && e.covers[0].CreditQuality == nil || len(e.covers) == 0 && !segmented {
		return
	}
	withDefault := func(metric string) (counterparty, total simulate.Estimate) {
		before, after := r.Get(gross, metric, 0), r.Get(net, metric, 0)
		scr := solvency.Default(e.exposures(prices, max(before.Value-after.Value, 0)))
		return inProportion(scr, after), inProportion(solvency.Combine(max(after.Value, 0), scr), after)
	}
	counterparty, total := withDefault("scr")
	r.Add(net, "scr_default", counterparty)
	r.Add(net, "scr_total", total)
	if segmented {
		_, total = withDefault("scr_standard_formula")
		r.Add(net, "scr_total_standard_formula", total)
	}
}

// inProportion gives a value the relative error of the figure that it rests on.
func inProportion(value float64, base simulate.Estimate) simulate.Estimate {
	if base.Value == 0 || math.IsNaN(base.Value) {
		return base.Affine(value, 1)
	}
	return base.Affine(0, value/base.Value)
}

// exposures takes each treaty's premium as its recoverables, and shares the capital saved in proportion to them.
func (e *evaluation) exposures(prices []price, saved float64) []solvency.Exposure {
	total := 0.0
	for _, p := range prices {
		total += p.premium.Value
	}
	var exposures []solvency.Exposure
	for k, c := range e.covers {
		exposure := solvency.Exposure{Reinsurer: fmt.Sprint(*c.CreditQuality, " ", c.Reinsurer), CreditQuality: *c.CreditQuality, Recoverables: prices[k].premium.Value}
		if exposure.RiskMitigation = saved / float64(len(prices)); total > 0 {
			exposure.RiskMitigation = saved * exposure.Recoverables / total
		}
		exposures = append(exposures, exposure)
	}
	return exposures
}
