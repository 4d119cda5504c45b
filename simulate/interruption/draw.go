package interruption

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/internal/years"
)

// largest is the number of a group's claims that are drawn one by one when it has over twice as many.
const largest = 32

// draw returns the loss of each simulated year.
func (b book) draw(ctx context.Context, opts simulate.Options) ([]float64, error) {
	n, draws := check.Or(b.Years, years.Default), 0.0
	for _, g := range b.groups {
		draws += b.lockdown * (1 + min(g.firms*b.ClaimProbability, 2*largest))
	}
	if err := years.Afford(n, 4, draws); err != nil {
		return nil, err
	}
	losses := make([]float64, n)
	countKey, sizeKey := years.NewKey(opts, "counts"), years.NewKey(opts, "sizes")
	err := years.InPass(ctx, opts, n, [][]float64{losses}, func(from, to int) {
		countStream, sizeStream := years.NewStream(), years.NewStream()
		for year := from; year < to && ctx.Err() == nil; year++ {
			counts := countStream.Start(countKey, year)
			if counts.Float64() >= b.lockdown {
				continue
			}
			sizes := sizeStream.Start(sizeKey, year)
			var claims, sum float64
			for _, g := range b.groups {
				k := distributions.DrawBinomial(counts, g.firms, b.ClaimProbability)
				claims, sum = claims+k, sum+g.scale*sumOf(sizes, b.claim, k)
			}
			losses[year] = b.Surge.at(claims) * sum
		}
	})
	if err != nil {
		return nil, err
	}
	return losses, ctx.Err()
}

// sumOf draws the sum of k claims in bounded time. The largest are Rényi's order statistics, so the
// tail is exact. Given them the others are independent and bounded, and their sum is drawn from the
// translated gamma law with its first three moments.
func sumOf(r *rand.Rand, claim distributions.Severity, k float64) float64 {
	const tiny = 0x1p-54
	if constant, ok := claim.(distributions.Constant); ok {
		return k * constant.Value
	}
	sum := 0.0
	if k <= 2*largest {
		for range int(k) {
			sum += claim.InverseSurvival(max(r.Float64(), tiny))
		}
		return sum
	}
	var spacing, u, x float64
	for range largest {
		spacing += r.ExpFloat64() / k
		u = -math.Expm1(-spacing)
		x = claim.InverseSurvival(u)
		sum, k = sum+x, k-1
	}
	// E[X^j | survival probability above u] = (E[min(X, x)^j] − u·x^j)/(1 − u), atoms included.
	m1 := (claim.LimitedMoment(1, x) - u*x) / (1 - u)
	m2 := (claim.LimitedMoment(2, x) - u*x*x) / (1 - u)
	m3 := (claim.LimitedMoment(3, x) - u*x*x*x) / (1 - u)
	variance := m2 - m1*m1
	if variance <= 1e-12*m2 {
		return sum + k*m1
	}
	skewness := (m3 - 3*m1*m2 + 2*m1*m1*m1) / (variance * math.Sqrt(k*variance))
	shape := 4 / max(skewness*skewness, 1e-12)
	z := (distributions.DrawGamma(r, shape) - shape) / math.Copysign(math.Sqrt(shape), skewness)
	return sum + min(max(k*m1+z*math.Sqrt(k*variance), 0), k*x)
}
