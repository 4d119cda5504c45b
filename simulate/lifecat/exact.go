package lifecat

import (
	"context"
	"math"
	"slices"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/aggregate"
	"github.com/tailrace/tailrace/simulate/risk"
	"github.com/tailrace/tailrace/simulate/treaty"
)

// events is the law of every source's catastrophes, up to the top of a limited layer.
type events struct {
	sources []source
	layer   treaty.Layer
	method  simulate.Method
	totals  [][fine + 1]total
}

func newEvents(ctx context.Context, sources []source, minLives int, layer treaty.Layer, method simulate.Method) (events, error) {
	e := events{sources, layer, method, make([][fine + 1]total, len(sources))}
	for i, s := range sources {
		for g := coarse; g <= fine; g++ {
			err := ctx.Err()
			e.totals[i][g] = total{step: 1, aligned: true}
			if err == nil && !s.idle() {
				e.totals[i][g], err = s.total(minLives, layer.Top(), g)
			}
			if err != nil {
				return e, err
			}
		}
	}
	return e, nil
}

// chance returns the probability that some catastrophe of the year passes x, or with reach, reaches it.
func (e events) chance(x float64, reach bool) simulate.Estimate {
	var some [fine + 1]float64
	doubts := 0.0
	for i, s := range e.sources {
		for g := coarse; g <= fine; g++ {
			p, doubt := e.totals[i][g].passes(x, reach)
			some[g] += (1 - some[g]) * s.count.Thinned(p).Any()
			if g == fine {
				doubts += s.count.Mean * doubt
			}
		}
	}
	chance := graded(some[fine], some[coarse], e.method)
	chance.Error += doubts
	return chance
}

func (e events) moments() ([]risk.Moments, error) {
	return yearMoments(e.sources, e.method, func(i int, g grade) (raw, error) { return e.totals[i][g].moments(e.layer), nil })
}

// year compounds the catastrophes that the layer pays for. It also returns the step to which their cost was rounded.
func (e events) year(ctx context.Context) (year *aggregate.Year, step float64) {
	var parts []aggregate.Compound
	for i, s := range e.sources {
		t := e.totals[i][fine]
		var values, masses []float64
		paying := 0.0
		t.each(e.layer, func(paid, p float64) {
			if p > 0 {
				values, masses, paying = append(values, paid), append(masses, p), paying+p
			}
		})
		if paying == 0 {
			parts = append(parts, aggregate.Compound{Claim: distributions.Constant{Value: e.layer.Limit}})
			continue
		}
		for k := range masses {
			masses[k] /= paying
		}
		parts = append(parts, aggregate.Compound{Count: s.count.Thinned(paying), Claim: distributions.NewDiscrete(values, masses)})
		if !t.aligned {
			step = max(step, t.step)
		}
	}
	return aggregate.New(ctx, e.method, parts...), step
}

// completed is a loss computed under a cap on each catastrophe that lies above all its quantiles. The
// cap changes no var, and takes the same expected excess from every tvar.
type completed struct {
	risk.Loss
	moments risk.Moments
	excess  simulate.Estimate
	step    float64
}

func (c completed) Moments() risk.Moments { return c.moments }

func (c completed) Tails(levels []float64) []risk.Tail {
	tails := slices.Clone(c.Loss.Tails(levels))
	for i, level := range levels {
		tails[i].VaR.Error += c.step
		tails[i].TVaR.Error += c.step
		tails[i].TVaR = risk.Sum(tails[i].TVaR, c.excess.Affine(0, 1/(1-level)))
	}
	return tails
}

func exact(ctx context.Context, c Config, method simulate.Method) (simulate.Result, error) {
	sources := c.sources()
	e, year, step, err := c.solve(ctx, sources, method)
	if err != nil {
		return simulate.Result{}, err
	}
	moments, err := e.moments()
	if err != nil {
		return simulate.Result{}, err
	}
	excess, whole := simulate.Exact(0), len(sources)
	if c.Contract.Limit == nil {
		capped := moments[whole].Mean
		if moments, err = unlimitedMoments(sources, c.Contract, method); err != nil {
			return simulate.Result{}, err
		}
		excess = risk.Sum(moments[whole].Mean, capped.Affine(0, -1))
	}
	result := c.report(outcome{
		annual:    completed{year.Loss(distributions.Share(1)), moments[whole], excess, step},
		largest:   completed{Loss: year.Largest(), excess: excess},
		regions:   moments,
		attaching: e.chance(e.layer.Retention, false), exhausting: e.chance(e.layer.Top(), true),
	})
	return result, year.Err()
}

// solve returns the laws of a catastrophe and of the year. For an unlimited cover it raises a cap on each
// catastrophe until the highest quantile that is asked for lies below it.
func (c Config) solve(ctx context.Context, sources []source, method simulate.Method) (events, *aggregate.Year, float64, error) {
	layer, limited := c.Contract.layer(), c.Contract.Limit != nil
	level := max(slices.Max(append(risk.CurveLevels(), c.Levels...)), c.Premium.Level)
	if !limited {
		layer.Limit = 0
		for _, s := range sources {
			if !s.idle() {
				layer.Limit = max(layer.Limit, 256*s.sums.InverseSurvival(s.sums.Survival(0)/2))
			}
		}
		if layer.Limit == 0 {
			layer.Limit = 1
		}
	}
	for ; !math.IsInf(layer.Limit, 1); layer.Limit *= 2 {
		e, err := newEvents(ctx, sources, c.Contract.MinLives, layer, method)
		if err != nil {
			return e, nil, 0, err
		}
		if !limited && e.chance(layer.Top(), true).Value > 1-level {
			continue
		}
		year, step := e.year(ctx)
		if limited {
			return e, year, step, nil
		}
		if highest := risk.VaR(year.Loss(distributions.Share(1)), level); !(highest.Value+highest.Error >= layer.Limit) {
			return e, year, step, year.Err()
		}
	}
	return events{}, nil, 0, errTooWide
}
