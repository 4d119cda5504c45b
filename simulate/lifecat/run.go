package lifecat

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/internal/years"
	"github.com/tailrace/tailrace/simulate/risk"
)

var contract = simulate.Subject{Name: "contract", Basis: simulate.Ceded}

// Run computes each scenario, on the same random numbers.
func Run(ctx context.Context, scenarios []Config, opts simulate.Options) ([]simulate.Result, error) {
	if err := check.Each(scenarios); err != nil {
		return nil, err
	}
	results := make([]simulate.Result, len(scenarios))
	for i, c := range scenarios {
		var err error
		if results[i], err = monteCarlo(ctx, c, opts); err != nil {
			return nil, err
		}
	}
	return results, nil
}

func monteCarlo(ctx context.Context, c Config, opts simulate.Options) (simulate.Result, error) {
	n, count := check.Or(c.Years, years.Default), c.Frequency.Law()
	if err := years.Afford(n, 3, count.Mean); err != nil {
		return simulate.Result{}, err
	}
	toll := distributions.DiscreteGPD{Threshold: c.Deaths.Threshold, Scale: c.Deaths.Scale, Shape: c.Deaths.Shape}
	layer, fewest := c.Contract.layer(), float64(c.Contract.MinLives)
	annual, largest := risk.Sample{Years: make([]float64, n)}, risk.Sample{Years: make([]float64, n)}
	if c.Contract.Limit == nil && c.Insured.Mean > 0 && count.Mean > 0 {
		annual.TailIndex = distributions.GPD(toll).TailIndex()
		largest.TailIndex = annual.TailIndex
	}
	eventsKey, victimsKey := years.NewKey(opts, "events"), years.NewKey(opts, "victims")
	err := years.InBlocks(ctx, opts, n, func(from, to int) {
		eventStream, victimStream := years.NewStream(), years.NewStream()
		for year := from; year < to; year++ {
			events, victims := eventStream.Start(eventsKey, year), victimStream.Start(victimsKey, year)
			descent := count.Descend(count.DrawMixing(events))
			for p := descent.Next(events); p < 1; p = descent.Next(events) {
				if lives := c.Insured.draw(victims, toll.InverseSurvival(p)); lives >= fewest {
					paid := layer.Recovery(lives * c.Sums.Value)
					annual.Years[year] += paid
					largest.Years[year] = max(largest.Years[year], paid)
				}
			}
		}
	})
	if err != nil {
		return simulate.Result{}, err
	}
	result := risk.Describe(contract, annual, c.Levels)
	result.Curves = append(result.Curves, risk.Occurrence(contract, largest)...)
	c.Premium.Quote(&result, contract, risk.Cover{Loss: annual, Limit: layer.Limit})
	return result, nil
}

// draw returns the number of insured among the dead.
func (in Insured) draw(r *rand.Rand, deaths float64) float64 {
	share := in.Mean
	switch d := in.concentration(deaths); {
	case share == 0 || share == 1 || math.IsInf(d, 1):
	case d == 0: // all or none
		share = math.Floor(r.Float64() + share)
	default:
		share = distributions.DrawBeta(r, d*share, d*(1-share))
	}
	return distributions.DrawBinomial(r, deaths, share)
}
