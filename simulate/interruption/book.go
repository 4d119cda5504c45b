package interruption

import (
	"math"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate/risk"
)

// group is a number of identical firms, each of whose claims is scale times a draw.
type group struct{ firms, scale float64 }

// book is the portfolio of valid settings.
type book struct {
	Config
	groups []group
	claim  distributions.Severity
	firms  float64
	// lockdown is the probability of at least one in a year.
	lockdown float64
}

func newBook(c Config) book {
	b := book{Config: c, claim: distributions.Constant{Value: 1}, lockdown: c.Lockdowns.Law().Any()}
	if c.Severity != nil {
		b.claim = c.Severity.Law()
	}
	if c.Firms == nil {
		b.groups, b.firms = []group{{*c.Risks, 1}}, *c.Risks
		return b
	}
	mean, place := distributions.Moment(b.claim, 1), map[float64]int{}
	for row, loss := range c.Firms.LossOfProfit {
		if _, seen := place[loss]; !seen {
			place[loss] = len(b.groups)
			b.groups = append(b.groups, group{scale: loss / mean})
		}
		b.groups[place[loss]].firms += c.Firms.count(row)
		b.firms += c.Firms.count(row)
	}
	return b
}

// anyLoss returns P(S > 0).
func (b book) anyLoss() float64 {
	exposed := 0.0
	for _, g := range b.groups {
		if g.scale > 0 {
			exposed += g.firms
		}
	}
	if exposed == 0 {
		return 0
	}
	return -b.lockdown * math.Expm1(exposed*math.Log1p(-b.ClaimProbability*b.claim.Survival(0)))
}

// eachCount visits the binomial numbers of claims that have any weight, relative to the mode's.
func (b book) eachCount(visit func(claims, weight float64)) {
	const negligible = 1e-40
	n, odds := b.firms, b.ClaimProbability/(1-b.ClaimProbability)
	mode := min(math.Floor((n+1)*b.ClaimProbability), n)
	visit(mode, 1)
	for k, w := mode+1, 1.0; k <= n && w > negligible; k++ {
		w *= (n - k + 1) / k * odds
		visit(k, w)
	}
	for k, w := mode-1, 1.0; k >= 0 && w > negligible; k-- {
		w *= (k + 1) / (n - k) / odds
		visit(k, w)
	}
}

// moments returns the closed-form moments of the year's loss. Given K claims, the claimants are a
// random subset, which holds j given firms with probability K(K − 1)…/(n(n − 1)…), in j factors.
func (b book) moments() risk.Moments {
	var a1, a2, a3 float64
	for _, g := range b.groups {
		a1, a2, a3 = a1+g.firms*g.scale, a2+g.firms*g.scale*g.scale, a3+g.firms*g.scale*g.scale*g.scale
	}
	m1, m2, m3 := distributions.Moment(b.claim, 1), distributions.Moment(b.claim, 2), distributions.Moment(b.claim, 3)
	var total, s1, s2, s3 float64
	b.eachCount(func(k, w float64) {
		total += w
		if k == 0 || w == 0 {
			return
		}
		f, one := b.Surge.at(k), k/b.firms
		two := one * (k - 1) / max(b.firms-1, 1)
		three := two * (k - 2) / max(b.firms-2, 1)
		s1 += w * f * one * a1 * m1
		s2 += w * f * f * (one*a2*m2 + two*(a1*a1-a2)*m1*m1)
		s3 += w * f * f * f * (one*a3*m3 + 3*two*(a1*a2-a3)*m1*m2 + three*(a1*a1*a1-3*a1*a2+2*a3)*m1*m1*m1)
	})
	share := b.lockdown / total
	s1, s2, s3 = share*s1, share*s2, share*s3
	variance, third := max(s2-s1*s1, 0), s3-3*s1*s2+2*s1*s1*s1
	if variance < 1e-7*s1*s1 { // rounding has taken the third central moment
		third = math.NaN()
	}
	return risk.FromCumulants(s1, variance, third)
}
