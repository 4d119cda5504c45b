package check

import (
	"context"
	"fmt"

	"github.com/tailrace/tailrace/simulate"
)

// Run validates scenarios that share no work, and computes them one after another.
func Run[C interface{ Validate() error }](ctx context.Context, scenarios []C, compute func(C) (simulate.Result, error)) ([]simulate.Result, error) {
	if err := Each(scenarios); err != nil {
		return nil, err
	}
	results := make([]simulate.Result, len(scenarios))
	for i, c := range scenarios {
		err := ctx.Err()
		if err == nil {
			results[i], err = compute(c)
		}
		if err != nil {
			return nil, fmt.Errorf("scenario %d: %w", i, err)
		}
	}
	return results, nil
}
