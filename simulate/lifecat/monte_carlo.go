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

const (
	// crowd is the most sums insured that one catastrophe draws one by one.
	crowd = 1024
	// largestOfCrowd is how many a larger one draws; the total of the others is normal.
	largestOfCrowd = 128
)

// afford refuses a simulation that would not fit in memory or in time.
func (c Config) afford() error {
	draws := 0.0
	for _, s := range c.sources() {
		lives := 0.0
		if _, equal := s.sums.(distributions.Constant); !equal && !s.idle() {
			lives = s.insured.Mean * s.toll.LimitedMoment(1, min(crowd/s.insured.Mean, mostDeaths))
		}
		draws += s.count.Mean * (1 + lives)
	}
	return years.Afford(check.Or(c.Years, years.Default), 5, draws)
}

func monteCarlo(ctx context.Context, c Config, opts simulate.Options) (simulate.Result, error) {
	n, sources, layer := check.Or(c.Years, years.Default), c.sources(), c.Contract.layer()
	annual, largest := risk.Sample{Years: make([]float64, n)}, risk.Sample{Years: make([]float64, n)}
	own := risk.Sample{Years: make([]float64, n)}
	if len(sources) > 1 { // each region adds to the years of those before it
		opts.Delegate = nil
	}
	var regions []risk.Moments
	for _, s := range sources {
		if c.Contract.Limit == nil {
			own.TailIndex = s.tailIndex()
			if annual.TailIndex == 0 || own.TailIndex < annual.TailIndex {
				annual.TailIndex, largest.TailIndex = own.TailIndex, own.TailIndex
			}
		}
		clear(own.Years)
		err := s.simulate(ctx, opts, c.Contract, n, [][]float64{own.Years, annual.Years, largest.Years}, func(year int, paid float64) {
			own.Years[year] += paid
			annual.Years[year] += paid
			largest.Years[year] = max(largest.Years[year], paid)
		})
		if err != nil {
			return simulate.Result{}, err
		}
		if c.Regions != nil {
			regions = append(regions, own.Moments())
		}
	}
	var warnings []string
	// A heavy tail's moments lie in years too rare to be drawn, and their standard errors would hide it.
	if annual.TailIndex > 0 && annual.TailIndex <= 4 {
		if known, err := unlimitedMoments(sources, c.Contract, simulate.ClosedForm); err == nil {
			regions, annual.Known = known, &known[len(sources)]
		} else {
			warnings = append(warnings, "contract: the tail is too heavy for sampled moments to be trusted; set a limit")
		}
	}
	result := c.report(outcome{
		annual: annual, largest: largest, regions: regions,
		attaching:  risk.Frequency(largest.Years, math.SmallestNonzeroFloat64),
		exhausting: risk.Frequency(largest.Years, layer.Limit),
	})
	result.Warnings = append(result.Warnings, warnings...)
	if opts.KeepYears {
		result.Years = []simulate.YearLosses{{Subject: contract, Sum: annual.Years, Largest: largest.Years}}
	}
	return result, nil
}

// simulate calls pay for each catastrophe that costs the cover something; calls for one year are never concurrent.
func (s source) simulate(ctx context.Context, opts simulate.Options, c Contract, n int, written [][]float64, pay func(year int, paid float64)) error {
	if s.idle() {
		return nil
	}
	layer, fewest, toll := c.layer(), float64(max(c.MinLives, 1)), distributions.DiscreteGPD(s.toll)
	eventsKey, victimsKey, sumsKey := years.NewKey(opts, "events", s.name), years.NewKey(opts, "victims", s.name), years.NewKey(opts, "sums", s.name)
	return years.InPass(ctx, opts, n, written, func(from, to int) {
		eventStream, victimStream, sumStream := years.NewStream(), years.NewStream(), years.NewStream()
		for year := from; year < to && ctx.Err() == nil; year++ {
			events, victims, sums := eventStream.Start(eventsKey, year), victimStream.Start(victimsKey, year), sumStream.Start(sumsKey, year)
			descent := s.count.Descend(s.count.DrawMixing(events))
			for p := descent.Next(events); p < 1; p = descent.Next(events) {
				lives := s.insured.draw(victims, toll.InverseSurvival(p))
				if lives < fewest {
					continue
				}
				// Sums such as 0.1 add up to the retention or the top only within rounding.
				switch z := s.drawTotal(sums, lives); {
				case z*(1+1e-12) >= layer.Top():
					pay(year, layer.Limit)
				case z*(1-1e-12) > layer.Retention:
					pay(year, layer.Recovery(z))
				}
			}
		}
	})
}

// drawTotal draws the total of the sums insured on a number of lives, in bounded time.
func (s source) drawTotal(r *rand.Rand, lives float64) float64 {
	if equal, ok := s.sums.(distributions.Constant); ok {
		return lives * equal.Value
	}
	z := 0.0
	if lives <= crowd {
		for range int(lives) {
			z += s.sums.InverseSurvival((float64(r.Uint64()>>12) + 0.5) / (1 << 52))
		}
		return z
	}
	lives = min(lives, 1e150)
	descent := distributions.Count{Mean: lives, Trials: lives}.Descend(1)
	var p, least float64
	for range largestOfCrowd {
		p = descent.Next(r)
		least = s.sums.InverseSurvival(p)
		z += least
	}
	// The others are the law without its largest share p.
	mean := (s.sums.LimitedMoment(1, least) - p*least) / (1 - p)
	variance := (s.sums.LimitedMoment(2, least)-p*least*least)/(1-p) - mean*mean
	others := lives - largestOfCrowd
	return z + max(others*mean+math.Sqrt(others*max(variance, 0))*r.NormFloat64(), 0)
}
