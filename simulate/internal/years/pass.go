package years

import (
	"context"

	"github.com/tailrace/tailrace/simulate"
)

// InPass is InBlocks for work that writes only its own years of the vectors and reads no earlier
// pass, which opts.Delegate may therefore have done elsewhere.
func InPass(ctx context.Context, opts simulate.Options, years int, vectors [][]float64, work func(from, to int)) error {
	if opts.Delegate == nil {
		return InBlocks(ctx, opts, years, work)
	}
	return opts.Delegate(ctx, simulate.Pass{Years: years, Block: BlockSize, Vectors: vectors, Fill: func(ctx context.Context, first, end int) error {
		if err := InBlocks(ctx, opts, end-first, func(from, to int) { work(first+from, first+to) }); err != nil {
			return err
		}
		return ctx.Err() // work leaves a block unfinished when it is stopped
	}})
}
