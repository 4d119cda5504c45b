package simulate

import (
	"context"
	"errors"
)

// Pass is a sweep over the simulated years that depends on no earlier one, so that another process
// can make any part of it. A model hands its passes to Options.Delegate one at a time, in an order
// that only its settings decide.
type Pass struct {
	// Years is the length of each vector. A part starts at a multiple of Block.
	Years, Block int
	// Vectors are all that the pass writes.
	Vectors [][]float64
	// Fill computes the years [from, to) of every vector.
	Fill func(ctx context.Context, from, to int) error
}

// ErrSkipPass from Options.Delegate makes the model go on to its next pass. The results of the
// run are then incomplete.
var ErrSkipPass = errors.New("the pass is skipped")
