package portfolio

import (
	"context"
	"math"
	"slices"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/internal/years"
	"github.com/tailrace/tailrace/simulate/risk"
	"github.com/tailrace/tailrace/simulate/treaty"
)

// Run computes each scenario, on the same random numbers.
func Run(ctx context.Context, scenarios []Config, opts simulate.Options) ([]simulate.Result, error) {
	if err := check.Each(scenarios); err != nil {
		return nil, err
	}
	results := make([]simulate.Result, len(scenarios))
	for i, c := range scenarios {
		var err error
		if results[i], err = run(ctx, c, opts); err != nil {
			return nil, err
		}
	}
	return results, nil
}

// account collects one subject's sum and largest loss in each year.
type account struct {
	simulate.Subject
	risk.Sample
	largest []float64
}

func (a *account) book(year int, loss float64) {
	a.Years[year] += loss
	a.largest[year] = max(a.largest[year], loss)
}

// holds records that the subject keeps a share of a line's largest claims.
func (a *account) holds(line *account, share float64) {
	if share == 0 {
		return
	}
	a.TailIndex = min(a.TailIndex, line.TailIndex)
	a.Controls = append(a.Controls, risk.Control{
		Years: line.Years, Share: share, Mean: line.Known.Mean.Value, Variance: line.Known.SD.Value * line.Known.SD.Value,
	})
}

func run(ctx context.Context, c Config, opts simulate.Options) (simulate.Result, error) {
	n, claims := check.Or(c.Years, years.Default), 0.0
	for _, l := range c.Lines {
		claims += l.Frequency.Law().Mean
	}
	if err := years.Afford(n, 2*(2*len(c.Lines)+len(c.Treaties)+4), claims); err != nil {
		return simulate.Result{}, err
	}
	var accounts []*account
	open := func(name string, basis simulate.Basis) *account {
		a := &account{simulate.Subject{Name: name, Basis: basis}, risk.Sample{Years: make([]float64, n), TailIndex: math.Inf(1)}, make([]float64, n)}
		accounts = append(accounts, a)
		return a
	}
	gross, ceded, net := open(simulate.Total, simulate.Gross), open(simulate.Total, simulate.Ceded), open(simulate.Total, simulate.Net)
	treaties := make([]*account, len(c.Treaties))
	for i, t := range c.Treaties {
		treaties[i] = open(t.Name, simulate.Ceded)
	}
	var mean, variance, third float64
	for _, l := range c.Lines {
		count, severity := l.Frequency.Law(), l.Severity.Law()
		lineGross, lineNet := open(l.Name, simulate.Gross), open(l.Name, simulate.Net)
		k1, k2, k3 := count.Cumulants(distributions.Moment(severity, 1), distributions.Moment(severity, 2), distributions.Moment(severity, 3))
		mean, variance, third = mean+k1, variance+k2, third+k3
		lineGross.Known, lineGross.TailIndex = new(risk.FromCumulants(k1, k2, k3)), severity.TailIndex()
		var covers []*account
		var layers []treaty.Layer
		cededShare := 0.0
		for i, t := range c.Treaties {
			if slices.Contains(t.Lines, l.Name) {
				covers, layers = append(covers, treaties[i]), append(layers, t.Layer())
				if t.Limit == nil {
					cededShare = 1
					treaties[i].holds(lineGross, 1)
				}
			}
		}
		gross.holds(lineGross, 1)
		ceded.holds(lineGross, cededShare)
		net.holds(lineGross, 1-cededShare)
		lineNet.holds(lineGross, 1-cededShare)
		key := years.NewKey(opts, "claims", l.Name)
		err := years.InBlocks(ctx, opts, n, func(from, to int) {
			stream := years.NewStream()
			for year := from; year < to; year++ {
				r, descent := stream.Start(key, year), count.Descend(1)
				for p := descent.Next(r); p < 1; p = descent.Next(r) {
					claim, recovered := severity.InverseSurvival(p), 0.0
					for i, layer := range layers {
						covers[i].book(year, layer.Recovery(claim))
						recovered += layer.Recovery(claim)
					}
					gross.book(year, claim)
					lineGross.book(year, claim)
					ceded.book(year, recovered)
					net.book(year, claim-recovered)
					lineNet.book(year, claim-recovered)
				}
			}
		})
		if err != nil {
			return simulate.Result{}, err
		}
	}
	gross.Known = new(risk.FromCumulants(mean, variance, third))
	parts := make([]simulate.Result, len(accounts))
	err := years.Parallel(ctx, opts, len(accounts), func(i int) error {
		a := accounts[i]
		parts[i] = risk.Describe(a.Subject, a.Sample, c.Levels)
		parts[i].Curves = append(parts[i].Curves, risk.Occurrence(a.Subject, risk.Sample{Years: a.largest, TailIndex: a.TailIndex})...)
		return nil
	})
	var result simulate.Result
	for _, part := range parts {
		result.Merge(part)
	}
	for i, t := range c.Treaties {
		t.Premium.Quote(&result, treaties[i].Subject, risk.Cover{Loss: treaties[i].Sample, Limit: t.Layer().Limit})
	}
	return result, err
}
