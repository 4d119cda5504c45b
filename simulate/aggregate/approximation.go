package aggregate

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/risk"
)

// farthest is the largest normal score that an approximation looks at.
const farthest = 8

// approximation takes S as a rising function of a standard normal score.
type approximation struct {
	method simulate.Method
	// total is nil where the moments that the method needs are missing.
	total func(score float64) float64
	// nodes returns totals and their weights, for expectations.
	nodes func() (totals, weights []float64)
}

func (y *Year) approximate(method simulate.Method) *approximation {
	a := &approximation{method: method}
	mean, sd := y.cumulants[0], math.Sqrt(y.cumulants[1])
	skew := y.cumulants[2] / sd / y.cumulants[1]
	switch {
	case method != simulate.Normal && method != simulate.NormalPower && method != simulate.TranslatedGamma:
		y.fail("method: %q is neither an exact method nor an approximation; use fft", method)
	case !finite(sd):
		y.fail("method: %s needs a variance, which these claims lack; use fft", method)
	case method == simulate.Normal || sd == 0:
		a.total = func(z float64) float64 { return mean + sd*z }
	case !finite(skew):
		y.fail("method: %s needs a skewness, which these claims lack; use fft", method)
	case method == simulate.NormalPower:
		a.total = func(z float64) float64 {
			if skew*z < -3 { // the parabola turns here
				z = -3 / skew
			}
			return mean + sd*(z+skew*(z*z-1)/6)
		}
	case skew <= 0:
		y.fail("method: %s needs a positive skewness, and the year's is %.3g; use fft", method, skew)
	default:
		shape := 4 / skew / skew
		a.total = func(z float64) float64 {
			return mean + sd*skew/2*(mathext.GammaIncRegCompInv(shape, distuv.UnitNormal.CDF(-z))-shape)
		}
	}
	a.nodes = sync.OnceValues(func() (totals, weights []float64) {
		for _, z := range floats.Span(make([]float64, 4001), -farthest, farthest) {
			totals, weights = append(totals, max(a.total(z), 0)), append(weights, distuv.UnitNormal.Prob(z))
		}
		return totals, weights
	})
	return a
}

// beside returns an approximate figure, whose error is its distance from the exact one.
func (a *approximation) beside(exact simulate.Estimate, figure func() float64) simulate.Estimate {
	e := simulate.Estimate{Value: math.NaN(), Error: math.NaN(), Method: a.method}
	if a.total != nil && !math.IsNaN(exact.Value) {
		e.Value = figure()
		e.Error = math.Abs(e.Value-exact.Value) + exact.Error + 1e-15*math.Abs(e.Value)
	}
	return e
}

func (a *approximation) survival(x float64) float64 {
	if a.total(farthest) <= x {
		return 0
	}
	low, high := float64(-farthest), float64(farthest)
	for range 52 {
		if middle := (low + high) / 2; a.total(middle) > x {
			high = middle
		} else {
			low = middle
		}
	}
	return distuv.UnitNormal.CDF(-high)
}

func (a *approximation) expect(f func(float64) float64) float64 {
	totals, weights := a.nodes()
	values := make([]float64, len(totals))
	for i, x := range totals {
		values[i] = f(x)
	}
	return stat.Mean(values, weights)
}

type approximateLoss struct {
	*approximation
	exact *loss
}

// Moments implements risk.Loss.
func (l approximateLoss) Moments() risk.Moments {
	exact, pays := l.exact.Moments(), l.exact.pays
	if len(pays) == 1 {
		return exact
	}
	mean := l.beside(exact.Mean, func() float64 { return l.expect(pays.At) })
	central := func(order float64) float64 {
		return l.expect(func(x float64) float64 { return math.Pow(pays.At(x)-mean.Value, order) })
	}
	sd := l.beside(exact.SD, func() float64 { return math.Sqrt(central(2)) })
	return risk.Moments{Mean: mean, SD: sd, Skewness: l.beside(exact.Skewness, func() float64 { return central(3) / (sd.Value * sd.Value * sd.Value) })}
}

// Tails implements risk.Loss.
func (l approximateLoss) Tails(levels []float64) []risk.Tail {
	tails, pays := l.exact.Tails(levels), l.exact.pays
	for i, level := range levels {
		v := l.beside(tails[i].VaR, func() float64 { return pays.At(max(l.total(distuv.UnitNormal.Quantile(level)), 0)) })
		tails[i] = risk.Tail{VaR: v, TVaR: l.beside(tails[i].TVaR, func() float64 {
			return v.Value + l.expect(func(x float64) float64 { return max(pays.At(x)-v.Value, 0) })/(1-level)
		})}
	}
	return tails
}

// CertaintyEquivalent implements risk.Loss.
func (l approximateLoss) CertaintyEquivalent(aversion float64) simulate.Estimate {
	return l.beside(l.exact.CertaintyEquivalent(aversion), func() float64 {
		totals, weights := l.nodes()
		logs := make([]float64, len(totals))
		for i, x := range totals {
			logs[i] = aversion*l.exact.pays.At(x) + math.Log(weights[i])
		}
		return (floats.LogSumExp(logs) - math.Log(floats.Sum(weights))) / aversion
	})
}
