package pipelines

import (
	"context"
	"errors"
	"fmt"

	"github.com/tailrace/tailrace/simulate"
)

const (
	// fewestBlocks in a unit repay the setting up of the model, and mostUnits keep a thousand cores busy.
	fewestBlocks = 4
	mostUnits    = 1024
)

// spreadYears returns the delegate that makes a job of each pass, or nil without an executor.
func (t *simulationTask) spreadYears(executor Executor, from *fitted, opts simulate.Options) func(context.Context, simulate.Pass) error {
	if executor == nil {
		return nil
	}
	number := -1
	return func(ctx context.Context, pass simulate.Pass) error {
		number++
		span := pass.Block * max(fewestBlocks, (pass.Years-1)/(pass.Block*mostUnits)+1)
		if pass.Years <= span {
			return pass.Fill(ctx, 0, pass.Years)
		}
		w, err := t.newWork(t.scenarios, from, opts)
		if err != nil {
			return err
		}
		w.Pass, w.Span, w.Units = number, span, (pass.Years-1)/span+1
		done := 0
		return dispatch(ctx, executor, w, func(unit int, values []float64) {
			first, end := w.years(unit, pass)
			for _, vector := range pass.Vectors {
				values = values[copy(vector[first:end], values[:end-first]):]
			}
			done += end - first
			opts.Progress(int64(done), int64(pass.Years))
		})
	}
}

func (w *work) years(unit int, pass simulate.Pass) (first, end int) {
	return unit * w.Span, min((unit+1)*w.Span, pass.Years)
}

var errFilled = errors.New("the unit is done")

// fillYears runs the model up to the job's pass, and returns the unit's years of one vector after another.
func (w *work) fillYears(ctx context.Context, unit int) (values []float64, err error) {
	number := -1
	_, err = w.run(ctx, nil, func(ctx context.Context, pass simulate.Pass) error {
		if number++; number < w.Pass {
			return simulate.ErrSkipPass
		}
		first, end := w.years(unit, pass)
		if err := pass.Fill(ctx, first, end); err != nil {
			return err
		}
		for _, vector := range pass.Vectors {
			values = append(values, vector[first:end]...)
		}
		return errFilled
	})
	switch {
	case errors.Is(err, errFilled):
		return values, nil
	case err == nil:
		return nil, fmt.Errorf("internal error: the model has no pass %d; please report it with the stage's settings", w.Pass)
	default:
		return nil, err
	}
}
