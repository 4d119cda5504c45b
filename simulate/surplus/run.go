package surplus

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
)

// Run computes each scenario's ruin probability, expected reserve and distribution of capital.
func Run(ctx context.Context, scenarios []Config, _ simulate.Options) ([]simulate.Result, error) {
	return check.Run(ctx, scenarios, func(c Config) (simulate.Result, error) { return c.run(ctx) })
}

func (c Config) run(ctx context.Context) (simulate.Result, error) {
	result, err := c.follow(ctx)
	o := c.Outbreak
	if err != nil {
		return result, err
	}
	for _, s := range c.timings() {
		if s.end > c.Periods {
			result.Warnings = append(result.Warnings, fmt.Sprintf("the outbreak can last to period %d, and what it costs after period %d is not counted; raise periods", s.end, c.Periods))
			break
		}
	}
	if c.onLattice() && (o == nil || o.Apply != scaled || o.ClaimDrop == 0) {
		return result, nil
	}
	// Rounding claims moves a figure about in proportion to the unit, so doubling it shows the error.
	c.Unit = new(2 * c.unit())
	coarse, err := c.follow(ctx)
	if err != nil {
		return result, err
	}
	for i := range result.Metrics {
		result.Metrics[i].Error += math.Abs(result.Metrics[i].Value - coarse.Metrics[i].Value)
	}
	if ruin := result.Get(total, "ruin_probability", 0); ruin.Error > 0.05*ruin.Value+1e-7 {
		result.Warnings = append(result.Warnings, fmt.Sprintf("the ruin probability of %.3g moves by %.2g when unit is doubled; lower unit", ruin.Value, ruin.Error))
	}
	return result, nil
}

var total = simulate.Subject{Name: simulate.Total, Basis: simulate.Gross}

// path is the capital under one timing of the outbreak.
type path struct {
	span
	capital
	// lost is the share of customers lost, and drop the margin lost with them, in whole units.
	lost, drop float64
}

// follow carries every timing through the periods, and mixes them by their probabilities.
func (c Config) follow(ctx context.Context) (result simulate.Result, err error) {
	spans, unit := c.timings(), c.unit()
	p := &propagator{Config: c, method: simulate.FFT, most: int(c.states()), passes: len(spans) * c.Periods, bands: map[claims]*band{}}
	if c.Propagator == "matrix" {
		p.method = simulate.Panjer
	}
	var ruin, reserve, lost, drop float64
	paths := make([]path, len(spans))
	for i, s := range spans {
		opening := snap(c.Capital / unit)
		states := max(1, math.Ceil(opening))
		w := path{span: s, capital: capital{at: make([]float64, int(states)), short: states - opening}}
		w.at[len(w.at)-1] = 1
		if o := c.Outbreak; o != nil {
			if w.lost = o.lostShare(s.end - s.start); o.Apply != scaled {
				w.drop = math.Floor(snap(w.lost * float64(s.end-s.start) * c.margin() / unit))
			}
		}
		paths[i], lost, drop = w, lost+s.probability*w.lost, drop+s.probability*w.drop*unit
	}
	point := func(series string, x, y float64) {
		result.Series = append(result.Series, simulate.Point{Subject: simulate.Total, Series: series, X: x, Y: y})
	}
	mass := make([]float64, p.most+1)
	for t := 1; t <= c.Periods; t++ {
		clear(mass)
		reserve = 0
		for i := range paths {
			w := &paths[i]
			if err := ctx.Err(); err != nil {
				return result, err
			}
			if err := p.step(w, t); err != nil {
				return result, err
			}
			mass[0] += w.probability * w.ruin
			floats.AddScaled(mass[1:][:len(w.at)], w.probability, w.at)
			reserve += w.probability * w.mean() * unit
		}
		ruin, reserve = min(1, max(ruin, mass[0])), max(0, reserve)
		point("ruin_probability", float64(t), ruin)
		point("expected_reserve", float64(t), reserve)
		for _, k := range thin(mass) {
			point(fmt.Sprintf("capital_distribution_%d", t), float64(k)*unit, min(1, max(ruin, mass[k])))
		}
	}
	result.Add(total, "ruin_probability", simulate.Estimate{Value: ruin, Error: p.slack, Method: p.method})
	result.Add(total, "expected_reserve", simulate.Estimate{Value: reserve, Error: p.slack * float64(p.most) * unit, Method: p.method})
	if o := c.Outbreak; o != nil {
		result.Add(total, "lost_share", simulate.Exact(lost))
		if o.Apply != scaled {
			result.Add(total, "capital_drop", simulate.Exact(drop))
		}
	}
	return result, nil
}

// step carries a path through period t.
func (p *propagator) step(w *path, t int) error {
	unit, s := p.unit(), p.Catastrophe
	business, size, drop := 1.0, 1.0, 0.0
	if s != nil && t > s.Period {
		business = 1 - s.LostShare
	}
	if w.start < t && t <= w.end {
		switch k, n := float64(t-w.start), float64(w.end-w.start); {
		case p.Outbreak.Apply == scaled:
			business, size = business*(1-w.lost), 1-p.Outbreak.ClaimDrop
		case p.Outbreak.Apply == during: // whole units that add up to the drop
			drop = math.Floor(w.drop*k/n) - math.Floor(w.drop*(k-1)/n)
		case t == w.end:
			drop = w.drop
		}
	}
	w.add(business * p.Premium / unit)
	if err := p.pay(&w.capital, claims{count: p.Frequency.Law().Thinned(business), unit: unit / size}); err != nil {
		return err
	}
	if s != nil && t == s.Period {
		count := distributions.Count{Mean: 1, Trials: 1}
		if s.Frequency != nil {
			count = s.Frequency.Law()
		}
		if err := p.pay(&w.capital, claims{count: count, sudden: true, unit: unit}); err != nil {
			return err
		}
	}
	w.add(-drop)
	return nil
}
