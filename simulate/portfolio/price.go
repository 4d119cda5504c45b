package portfolio

import (
	"math"
	"slices"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/rating"
	"github.com/tailrace/tailrace/simulate/risk"
)

// price is what a cover costs.
type price struct {
	// premium is the initial one. reinstatements and commission are a year's expected amounts.
	premium, reinstatements, commission simulate.Estimate
}

// quote records a cover's price and the figures that stand beside it.
func (e *evaluation) quote(r *simulate.Result, c *cover) price {
	subject, loss := c.ceded.Subject, e.views[c.ceded].loss
	p := price{simulate.Exact(c.cededPremium), simulate.Exact(0), simulate.Exact(0)}
	if c.Proportional() {
		if p.commission = p.premium.Affine(0, c.Commission.Rate); c.CommissionVaries() {
			p.commission = e.meanOf(c, func(ceded float64) float64 { return c.CommissionOn(c.cededPremium, ceded) })
		}
		r.Add(subject, "premium", p.premium)
		r.Add(subject, "commission", p.commission)
		return p
	}
	reinstated := e.reinstated(c)
	p.premium = c.Premium.Quote(r, subject, risk.Cover{
		Loss: loss, Limit: c.Limit, Premiums: reinstated.Affine(1, 1), Relief: func() simulate.Estimate { return e.relief(c) },
	})
	if c.Reinstatement != nil {
		p.reinstatements = risk.Product(p.premium, reinstated)
		r.Add(subject, "reinstatement_premium", p.reinstatements)
	}
	r.Add(subject, "retention", simulate.Exact(c.Layer.Retention))
	r.Add(subject, "limit", simulate.Exact(c.Layer.Limit))
	e.addProbabilities(r, c)
	if c.BurningCost != nil {
		r.Add(subject, "burning_cost", c.BurningCost.Annual(c.Claim, c.Year))
	}
	if c.ExposureRating != nil {
		r.Add(subject, "exposure_rating", rating.Exposure(*c.ExposureRating, c.Claim))
	}
	return p
}

// meanOf returns the mean of a function of the cover's simulated recoveries.
func (e *evaluation) meanOf(c *cover, f func(ceded float64) float64) simulate.Estimate {
	ceded := e.history.ledgers[c.ceded.Subject].sum
	return risk.Mean(len(ceded), func(year int) float64 { return f(ceded[year]) })
}

// reinstated returns the expected reinstatement premiums, in initial premiums.
func (e *evaluation) reinstated(c *cover) simulate.Estimate {
	switch {
	case c.Reinstatement == nil:
		return simulate.Exact(0)
	case c.ProRata == "time":
		years := e.history.ledgers[c.ceded.Subject].reinstated
		return risk.Mean(len(years), func(year int) float64 { return years[year] })
	case c.ceded.sampled:
		return e.meanOf(c, c.Reinstatement.At)
	default:
		return e.views[c.ceded].year.Loss(c.Reinstatement.Of(c.ceded.form.pays)).Moments().Mean
	}
}

// almost keeps rounding from hiding a loss that is exactly at a limit.
const almost = 1 - 1e-9

// addProbabilities records the chance that the cover pays at all, and that it is used up: its limit
// for the year if it has one, and otherwise its limit on one loss.
func (e *evaluation) addProbabilities(r *simulate.Result, c *cover) {
	inYear := c.Year.At(math.Inf(1))
	var attaches, exhausts simulate.Estimate
	if c.ceded.sampled {
		years := e.history.ledgers[c.ceded.Subject]
		attaches, exhausts = risk.Frequency(years.sum, math.SmallestNonzeroFloat64), risk.Frequency(years.sum, almost*inYear)
		if math.IsInf(inYear, 1) {
			exhausts = risk.Frequency(years.largest, almost*c.Limit)
		}
	} else {
		year, pays := e.views[c.ceded].year, c.ceded.form.pays
		attaches, exhausts = simulate.Exact(0), simulate.Exact(0)
		if from := pays.Beyond(0); !math.IsInf(from, 1) {
			attaches = year.Exceeds(from)
		}
		if math.IsInf(inYear, 1) {
			parts, _ := e.compounds(c.ceded.form)
			for _, p := range parts {
				exhausts.Value += (1 - exhausts.Value) * p.Count.Thinned(p.Claim.Survival(almost*c.Limit)).Any()
			}
		} else if inYear > 0 && pays.At(math.Inf(1)) >= almost*inYear {
			exhausts = year.Reaches(pays[len(pays)-1].From)
		}
	}
	r.Add(c.ceded.Subject, "attachment_probability", attaches)
	if c.Limit > 0 && !math.IsInf(c.Limit, 1) {
		r.Add(c.ceded.Subject, "exhaustion_probability", exhausts)
	}
}

// exactRelief reports whether the one cover's relief follows from the total's own quantiles.
func (b *book) exactRelief() bool {
	return len(b.covers) == 1 && !b.expensesVary() && !slices.ContainsFunc(b.subjects, func(s *subject) bool { return s.Name == simulate.Total && s.sampled })
}

// relief returns the capital that a cover saves on its own: the 99.5% value at risk of the whole
// book's claims and expenses, gross less net of its recoveries.
func (e *evaluation) relief(c *cover) simulate.Estimate {
	before, after := e.views[e.subject(simulate.Total, simulate.Gross)].loss, e.views[e.subject(simulate.Total, simulate.Net)].loss
	if !e.exactRelief() {
		gross := slices.Clone(e.history.of(simulate.Total, simulate.Gross).sum)
		for _, expenses := range e.history.expenses {
			addTo(gross, 1, expenses.sum)
		}
		net := slices.Clone(gross)
		addTo(net, -1, e.history.ledgers[c.ceded.Subject].sum)
		before, after = risk.Sample{Years: gross}, risk.Sample{Years: net}
	}
	return risk.Sum(risk.VaR(before, risk.SolvencyLevel), risk.VaR(after, risk.SolvencyLevel).Affine(0, -1))
}
