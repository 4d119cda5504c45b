package aggregate

import (
	"math"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/risk"
)

// CertaintyEquivalent implements risk.Loss. Exponentials are measured from a shift, so that none overflows.
func (l *loss) CertaintyEquivalent(aversion float64) simulate.Estimate {
	y, end := l.year, last(l.pays)
	if l.pays.At(math.Inf(1)) == 0 {
		return simulate.Exact(0)
	}
	var e simulate.Estimate
	if end.Slope == 0 {
		shift := max(end.Value-300/aversion, 0)
		if shift == 0 {
			e = logOf(y.expect(0, func(x float64) float64 { return math.Expm1(aversion * l.pays.At(x)) }, 0, end.From), 1)
		} else {
			e = logOf(y.expect(0, func(x float64) float64 { return math.Exp(aversion * (l.pays.At(x) - shift)) }, 0, end.From), 0)
		}
		e = e.Affine(shift, 1/aversion)
	} else {
		line := y.logMoment(aversion*end.Slope).Affine(extend(end, 0), 1/aversion)
		if len(l.pays) == 1 || math.IsNaN(line.Value) {
			return line
		}
		rest := y.expect(0, func(x float64) float64 {
			return math.Expm1(aversion*(l.pays.At(x)-line.Value)) - math.Expm1(aversion*(extend(end, x)-line.Value))
		}, 0, end.From)
		e = risk.Sum(line, logOf(rest, 1).Affine(0, 1/aversion))
	}
	if !(e.Error <= 0.01*math.Abs(e.Value)+1e-9/aversion) {
		return y.fail("premium.risk_aversion: at %v the price rests on years too rare to compute; lower it, or the aggregate limit", aversion)
	}
	return e
}

// logOf returns ln(offset + e), for an offset of 0 or 1. It is NaN where the error reaches down to 0.
func logOf(e simulate.Estimate, offset float64) simulate.Estimate {
	value := math.Log(e.Value)
	if offset == 1 {
		value = math.Log1p(e.Value)
	}
	return simulate.Estimate{Value: value, Error: -math.Log1p(-e.Error / (offset + e.Value)), Method: e.Method}
}

// logMoment returns ln E[exp(t·S)] for bounded claims, from E[exp(t·X)] − 1 = ∫ t·exp(t·x)·P(X > x) dx.
func (y *Year) logMoment(t float64) simulate.Estimate {
	return y.refine(0, func(level int) reading {
		total := 0.0
		for _, p := range y.parts {
			top := p.Claim.InverseSurvival(1e-300)
			if p.Claim.Survival(top*(1+1e-12)) > 0 {
				return reading{value: math.NaN()}
			}
			points := 256 << level
			step, u := top/float64(points), 0.0
			for k, above := range p.keepMean(grid{step, points}) {
				u += above * math.Exp(t*step*float64(k)) * math.Expm1(t*step)
			}
			if p.Count.Contagion()*p.Count.Mean*u >= 1 { // the negative binomial's sum diverges
				return reading{value: math.NaN()}
			}
			total += real(logGenerating(p.Count, complex(u, 0)))
		}
		return reading{value: total, noise: 1e-12 * total}
	})
}
