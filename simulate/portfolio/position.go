package portfolio

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/risk"
)

// account is the technical account of a line or of the total, gross or net. Its outgo is its claims
// and expenses, plus reinstatement premiums, less commissions.
type account struct {
	*subject
	key string
	// premium is after initial reinsurance premiums. costs is the expected outgo other than claims.
	premium, costs simulate.Estimate
	// fixed is the part of the outgo that years leaves out, because it never varies.
	fixed float64
	// years returns the outgo less fixed. It is nil where the claims alone vary and are known exactly.
	years func() []float64
	// capital is NaN if none is given.
	capital float64
}

// position is what an account's distribution says of its capital.
type position struct{ scr, ruin simulate.Estimate }

// weight returns a cover's share that falls on some lines: their part of its lines' gross premium.
func (b *book) weight(c *cover, lines []int) float64 {
	inside, all, count := 0.0, 0.0, 0
	for _, i := range c.lines {
		if all += b.lines[i].premium(); slices.Contains(lines, i) {
			inside, count = inside+b.lines[i].premium(), count+1
		}
	}
	if count == 0 || count == len(c.lines) || all == 0 {
		return float64(count) / float64(len(c.lines))
	}
	return inside / all
}

func (e *evaluation) newAccount(s *subject, prices []price) *account {
	a, lines := &account{subject: s, capital: math.NaN()}, e.linesOf(s)
	premium, whole := 0.0, 0.0
	var varying []func(outgo []float64)
	for i, l := range e.lines {
		if whole += l.premium(); !slices.Contains(lines, i) {
			continue
		}
		premium, a.fixed = premium+l.premium(), a.fixed+l.premium()*l.expenseRate()
		if l.expensesVary() {
			a.key += e.history.expenses[i].key
			varying = append(varying, func(outgo []float64) { addTo(outgo, 1, e.history.expenses[i].sum) })
		}
	}
	if a.premium, a.costs = simulate.Exact(premium), simulate.Exact(a.fixed); e.Capital != nil {
		if a.capital = *e.Capital; len(lines) < len(e.lines) {
			a.capital *= premium / whole
		}
	}
	for k, c := range e.covers {
		weight, p := e.weight(c, lines), prices[k]
		if s.Basis == simulate.Gross || weight == 0 {
			continue
		}
		a.premium = risk.Sum(a.premium, p.premium.Affine(0, -weight))
		a.costs = risk.Sum(a.costs, risk.Sum(p.reinstatements, p.commission.Affine(0, -1)).Affine(0, weight))
		if !c.CommissionVaries() && c.Reinstatement == nil {
			a.fixed -= weight * p.commission.Value
			continue
		}
		ceded := e.history.ledgers[c.ceded.Subject]
		a.key += fmt.Sprint(ceded.key, weight, p.premium.Value, fingerprint(c.Treaty.Treaty))
		varying = append(varying, func(outgo []float64) {
			for year, paid := range ceded.sum {
				switch {
				case c.Proportional():
					outgo[year] -= weight * c.CommissionOn(c.cededPremium, paid)
				case ceded.reinstated != nil:
					outgo[year] += weight * p.premium.Value * ceded.reinstated[year]
				default:
					outgo[year] += weight * p.premium.Value * c.Reinstatement.At(paid)
				}
			}
		})
	}
	if e.history != nil {
		claims := e.history.ledgers[s.Subject]
		a.years = sync.OnceValue(func() []float64 {
			if varying == nil {
				return claims.sum
			}
			outgo := slices.Clone(claims.sum)
			for _, add := range varying {
				add(outgo)
			}
			return outgo
		})
		if s.sampled || varying != nil {
			a.key = fmt.Sprint(claims.key, a.key, a.premium, a.fixed, a.capital, e.Interest)
		}
	}
	return a
}

// result returns the expected technical result.
func (e *evaluation) result(a *account) simulate.Estimate {
	return risk.Sum(a.premium, risk.Sum(a.costs, e.views[a.subject].loss.Moments().Mean).Affine(0, -1))
}

// position returns scr = VaR(outgo) − premium, and the chance that the year ends with no own funds:
// that capital·(1 + interest) + result·√(1 + interest) is negative.
func (e *evaluation) position(a *account) position {
	ruinous := a.premium.Value + a.capital*math.Sqrt(1+e.Interest) - a.fixed
	scr := func(outgo risk.Loss) simulate.Estimate {
		return risk.Sum(risk.VaR(outgo, risk.SolvencyLevel), a.premium.Affine(a.fixed, -1))
	}
	if a.key != "" {
		return recall(e.memo, e.memo.positions, a.key, func() position {
			return position{scr(risk.Sample{Years: a.years()}), risk.Frequency(a.years(), math.Nextafter(ruinous, math.Inf(1)))}
		})
	}
	v := e.views[a.subject]
	p := position{scr(v.loss), simulate.Exact(1)}
	if from := a.form.pays.Beyond(ruinous); math.IsInf(from, 1) {
		p.ruin = simulate.Exact(0)
	} else if ruinous >= 0 {
		p.ruin = v.year.Exceeds(from)
	}
	return p
}
