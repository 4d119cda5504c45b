package strickler

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/risk"
)

// mostVictims is Strickler's largest accident. Without it the variance would not exist.
const mostVictims = 1500

var contract = simulate.Subject{Name: "contract", Basis: simulate.Ceded}

// Run computes each scenario.
func Run(ctx context.Context, scenarios []Config, _ simulate.Options) ([]simulate.Result, error) {
	return check.Run(ctx, scenarios, func(c Config) (simulate.Result, error) { return c.price(), nil })
}

// accidents returns H(n), the yearly accidents with exactly n victims among a million lives.
func (c curve) accidents(n float64) float64 {
	deaths := func(n float64) float64 { return c.a * math.Pow(100, 1/n) * math.Pow(n, -c.b) }
	return (deaths(n) - deaths(n+1)) / n
}

// excess returns E[(Z − s)⁺] and E[(Z − s)⁺²] for a gamma Z with shape n and scale 1, from
// E[Z^k; Z > s] = n(n + 1)…(n + k − 1)·Q(n + k, s).
func excess(n, s float64) (first, second float64) {
	if s > 10*mostVictims { // every term underflows
		return 0, 0
	}
	q0, q1, q2 := mathext.GammaIncRegComp(n, s), mathext.GammaIncRegComp(n+1, s), mathext.GammaIncRegComp(n+2, s)
	return n*q1 - s*q0, n*(n+1)*q2 - 2*s*n*q1 + s*s*q0
}

func (c Config) price() simulate.Result {
	unit, limit, curve := c.meanSum(), check.Or(c.Contract.Limit, math.Inf(1)), c.curve()
	retention, width := c.Contract.Retention/unit, limit/unit
	var perMillion, first, second float64
	for victims := 1; victims <= mostVictims; victims++ {
		n := float64(victims)
		h := curve.accidents(n)
		perMillion += h
		if victims < c.Contract.MinLives {
			continue
		}
		e1, e2 := excess(n, retention)
		if t1, t2 := excess(n, retention+width); t1 > 0 {
			e1, e2 = e1-t1, e2-t2-2*width*t1
		}
		first, second = first+h*e1, second+h*e2
	}
	mean := unit * max(first/perMillion, 0)
	sd := math.Sqrt(max(unit*unit*second/perMillion-mean*mean, 0))
	// Strickler takes the number of accidents as certain, so it adds no variance.
	accidents := c.Lives * perMillion / 1e6
	year := twoMoments{mean: accidents * mean, sd: math.Sqrt(accidents) * sd}

	var r simulate.Result
	r.Add(contract, "mean", simulate.Exact(year.mean))
	r.Add(contract, "sd", simulate.Exact(year.sd))
	premium := c.Premium.Quote(&r, contract, risk.Cover{Loss: year, Limit: limit})
	r.Add(contract, "premium_per_million", premium.Affine(0, 1e6/(c.Lives*unit)))
	r.Add(contract, "accidents", simulate.Exact(accidents))
	r.Add(contract, "accident_mean", simulate.Exact(mean))
	r.Add(contract, "accident_sd", simulate.Exact(sd))
	return r
}

// twoMoments is a risk.Loss of which only the mean and standard deviation are known.
type twoMoments struct{ mean, sd float64 }

var unknown = simulate.Exact(math.NaN())

func (m twoMoments) Moments() risk.Moments {
	return risk.Moments{Mean: simulate.Exact(m.mean), SD: simulate.Exact(m.sd), Skewness: unknown}
}

func (twoMoments) Tails(levels []float64) []risk.Tail {
	tails := make([]risk.Tail, len(levels))
	for i := range tails {
		tails[i] = risk.Tail{VaR: unknown, TVaR: unknown}
	}
	return tails
}

func (twoMoments) CertaintyEquivalent(float64) simulate.Estimate { return unknown }
