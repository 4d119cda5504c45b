package pipelines

import (
	"context"
	"math"
	"slices"

	"github.com/tailrace/tailrace/simulate"
)

// spreadDraws has the executor, if any, price the draws into p, and returns those that are left. A
// draw that a worker cannot price is left, so that only a failure here counts against the intervals.
func (t *simulationTask) spreadDraws(ctx context.Context, executor Executor, p *repricing, from *fitted, opts simulate.Options) ([]int, error) {
	left := make([]int, t.uncertainty.Draws)
	for draw := range left {
		left[draw] = draw
	}
	if executor == nil || len(p.figures) == 0 {
		return left, nil
	}
	w, err := t.newWork(t.uncertainty.repriced(t.scenarios), from, opts)
	if err != nil {
		return nil, err
	}
	w.Figures, w.Units = p.figures, len(left)
	priced, done := make([]bool, len(left)), int64(0)
	err = dispatch(ctx, executor, w, func(draw int, values []float64) {
		if priced[draw] = len(values) > 0; priced[draw] {
			p.record(draw, values)
			done++
			opts.Progress(done, int64(w.Units))
		}
	})
	return slices.DeleteFunc(left, func(draw int) bool { return priced[draw] }), err
}

// priceDraw returns the figures of one draw, or none if it cannot be priced.
func (w *work) priceDraw(ctx context.Context, draw int) ([]float64, error) {
	results, err := w.run(ctx, new(drawSeed(simulate.Options{Seed: w.Seed, Name: w.Name}, draw)), nil)
	if err != nil {
		return nil, ctx.Err()
	}
	return pick(w.Figures, results), ctx.Err()
}

// pick returns the value of each figure: +Inf where it does not exist, and NaN where it was not computed.
func pick(figures []figure, results []simulate.Result) []float64 {
	found := make(map[figure]float64, len(figures))
	for i, result := range results {
		for _, m := range result.Metrics {
			if math.IsNaN(m.Value) {
				m.Value = math.Inf(1)
			}
			found[figure{i, m.Subject, m.Metric, m.Level}] = m.Value
		}
	}
	values := make([]float64, len(figures))
	for row, f := range figures {
		var ok bool
		if values[row], ok = found[f]; !ok {
			values[row] = math.NaN()
		}
	}
	return values
}

func (p *repricing) record(draw int, values []float64) {
	for row := range p.values {
		p.values[row][draw] = values[row]
	}
}
