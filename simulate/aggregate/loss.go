package aggregate

import (
	"math"
	"sync"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/risk"
)

// loss is the law of pays(S). Past its last knot the payoff is a line, whose moments have a closed
// form. So a lattice is needed only up to that knot, and no tail is cut off.
type loss struct {
	year *Year
	pays distributions.Payoff
	// near is pays without the knots that are out of reach.
	near    distributions.Payoff
	moments func() risk.Moments
}

func newLoss(y *Year, pays distributions.Payoff) *loss {
	l := &loss{year: y, pays: pays, near: pays}
	for len(l.near) > 1 && last(l.near).From > y.frame().reach {
		l.near = l.near[:len(l.near)-1]
	}
	l.moments = sync.OnceValue(l.measure)
	return l
}

func last(p distributions.Payoff) distributions.Piece { return p[len(p)-1] }

func extend(p distributions.Piece, x float64) float64 { return p.Value + p.Slope*(x-p.From) }

// expect returns known + E[f(S)], for an f that is constant below from and above to. A range far
// wider than an ordinary year is cut into bands, each with a lattice of its own.
func (y *Year) expect(known float64, f func(float64) float64, from, to float64) simulate.Estimate {
	frame := y.frame()
	from = max(from, frame.floor)
	base := f(from)
	return y.refine(0, func(level int) reading {
		total := reading{value: known + base, noise: 1e-14 * (math.Abs(known) + math.Abs(base))}
		for top := to; top > from && finite(total.value); {
			width, bottom := frame.window(top), from
			if width > 64*frame.typical {
				bottom = max(from, frame.floor+width/33)
			}
			r := y.lattice(width, level).rise(f, bottom, top)
			total, top = reading{value: total.value + r.value, noise: total.noise + r.noise}, bottom
		}
		return total
	})
}

// about returns E[(pays(S) − centre)^order].
func (l *loss) about(centre float64, order int) simulate.Estimate {
	y, end := l.year, last(l.near)
	power := func(x float64) float64 {
		d := x - centre
		return [...]float64{d, d * d, d * d * d}[order-1]
	}
	if end.Slope == 0 {
		return y.expect(0, func(x float64) float64 { return power(l.near.At(x)) }, l.near.Beyond(0), end.From)
	}
	if !finite(y.cumulants[order-1]) {
		return y.absent()
	}
	d, s := extend(end, y.cumulants[0])-centre, end.Slope
	variance, third := s*s*y.cumulants[1], s*s*s*y.cumulants[2]
	line := [...]float64{d, variance + d*d, third + 3*variance*d + d*d*d}[order-1]
	return y.expect(line, func(x float64) float64 { return power(l.near.At(x)) - power(extend(end, x)) }, 0, end.From)
}

// Moments implements risk.Loss.
func (l *loss) Moments() risk.Moments { return l.moments() }

func (l *loss) measure() risk.Moments {
	y := l.year
	if s := l.near[0].Slope; len(l.near) == 1 {
		if s == 0 {
			return risk.FromCumulants(0, 0, 0)
		}
		return risk.FromCumulants(s*y.cumulants[0], s*s*y.cumulants[1], s*s*s*y.cumulants[2])
	}
	m := risk.Moments{Mean: l.about(0, 1), SD: y.absent(), Skewness: y.absent()}
	if m.Mean.Value = max(m.Mean.Value, 0); math.IsNaN(m.Mean.Value) {
		return m
	}
	variance := l.about(m.Mean.Value, 2)
	variance.Value, variance.Error = max(variance.Value, 0), variance.Error+m.Mean.Error*m.Mean.Error
	m.SD.Value = math.Sqrt(variance.Value)
	m.SD.Error = max(math.Sqrt(variance.Value+variance.Error)-m.SD.Value, m.SD.Value-math.Sqrt(max(variance.Value-variance.Error, 0)))
	if variance.Value > 2*variance.Error {
		third := l.about(m.Mean.Value, 3)
		third.Error += 3 * variance.Value * m.Mean.Error
		m.Skewness = risk.Ratio(third, risk.Product(variance, m.SD))
	}
	return m
}

// quantile returns the value at risk of S.
func (y *Year) quantile(level float64) simulate.Estimate {
	tail := 1 - level
	if y.some <= tail {
		return simulate.Exact(0)
	}
	f, largest := y.frame(), y.largestQuantile(tail)
	rest, _ := y.capped(largest)
	for width := f.window(max(largest, rest)); ; width *= 2 {
		outside := false
		e := y.refine(f.floor, func(level int) reading {
			if outside {
				return reading{}
			}
			r := y.lattice(width, level).quantile(tail)
			outside = math.IsInf(r.value, 1)
			return r
		})
		switch {
		case outside && width < 1e6*max(largest, rest, f.typical):
		case outside || e.Error > 0.05*e.Value:
			return y.fail("method: the lattice of %s is too coarse for the level %v; use monte_carlo, or another level", y.method, level)
		default:
			return e
		}
	}
}

// Tails implements risk.Loss.
func (l *loss) Tails(levels []float64) []risk.Tail {
	tails, most := make([]risk.Tail, len(levels)), l.pays.At(math.Inf(1))
	for i, level := range levels {
		if most == 0 {
			tails[i] = risk.Tail{VaR: simulate.Exact(0), TVaR: simulate.Exact(0)}
			continue
		}
		q := l.year.quantile(level)
		if math.IsNaN(q.Value) {
			tails[i] = risk.Tail{VaR: q, TVaR: q}
			continue
		}
		v := l.pays.At(q.Value)
		atRisk := simulate.Estimate{Value: v, Error: max(l.pays.At(q.Value+q.Error)-v, v-l.pays.At(max(q.Value-q.Error, 0))), Method: q.Method}
		tails[i] = risk.Tail{VaR: atRisk, TVaR: l.tailMean(q.Value, 1-level)}
		if tvar := &tails[i].TVaR; tvar.Value < v || tvar.Value > most {
			tvar.Value = min(max(tvar.Value, v), most)
		}
		if l.year.frame().atomic { // only at an atom does an error in the quantile carry over to first order
			tails[i].TVaR.Error += atRisk.Error
		}
	}
	return tails
}

// tailMean returns v + E[(pays(S) − v)⁺]/tail, where v = pays(quantile).
func (l *loss) tailMean(quantile, tail float64) simulate.Estimate {
	y, end, v := l.year, last(l.near), l.near.At(quantile)
	if v == 0 {
		return l.Moments().Mean.Affine(0, 1/tail)
	}
	if end.Slope == 0 {
		return y.expect(v, func(x float64) float64 { return max(l.near.At(x)-v, 0) / tail }, quantile, end.From)
	}
	mean := y.cumulants[0]
	if !finite(mean) {
		return y.absent()
	}
	return y.expect(v, func(x float64) float64 { return (max(l.near.At(x)-v, 0) + end.Slope*(mean-x)) / tail }, 0, max(quantile, end.From))
}
