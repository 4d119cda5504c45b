// Package years runs simulated years in fixed blocks, on random numbers that depend neither on the
// number of workers nor on the order of the work. It knows no model.
package years

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
)

const (
	// BlockSize is the number of years in a unit of work.
	BlockSize = 4096
	// Default is the number of years when the settings name none.
	Default = 100_000
	fewest  = 100
	most    = 1_000_000_000
)

// Validate checks the optional key years.
func Validate(faults *check.List, years *int) {
	n := check.Or(years, Default)
	faults.That(n >= fewest && n <= most, "years", "must be from %d to %d, not %d", fewest, most, n)
}

// Key selects a family of random streams, one for each year.
type Key struct{ high, low uint64 }

// NewKey derives a key from the seed, the simulation's name and what the numbers are for.
func NewKey(opts simulate.Options, purpose ...string) Key {
	sum := sha256.Sum256(fmt.Appendf(nil, "%d %q %q", opts.Seed, opts.Name, purpose))
	return Key{binary.LittleEndian.Uint64(sum[:]), binary.LittleEndian.Uint64(sum[8:])}
}

// Stream is a generator that restarts for each year. A year therefore draws the same numbers under
// every scenario, however many the years before it used.
type Stream struct {
	*rand.Rand
	state rand.PCG
}

// NewStream returns a stream for one goroutine.
func NewStream() *Stream {
	s := &Stream{}
	s.Rand = rand.New(&s.state)
	return s
}

// Start moves to the numbers of one year.
func (s *Stream) Start(key Key, year int) *rand.Rand {
	step := uint64(year) * 0x9e3779b97f4a7c15
	s.state.Seed(scramble(key.high+step), scramble(key.low+step))
	return s.Rand
}

// scramble is SplitMix64's finaliser, which makes the states of neighbouring years unrelated.
func scramble(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// InBlocks calls work on each block of years [from, to), in parallel.
func InBlocks(ctx context.Context, opts simulate.Options, years int, work func(from, to int)) error {
	var done atomic.Int64
	return Parallel(ctx, opts, (years+BlockSize-1)/BlockSize, func(block int) error {
		from := block * BlockSize
		to := min(from+BlockSize, years)
		work(from, to)
		if finished := done.Add(int64(to - from)); opts.Progress != nil {
			opts.Progress(finished, int64(years))
		}
		return nil
	})
}

// Parallel calls work for 0 to n − 1 on up to opts.Jobs goroutines, and stops at the first error.
func Parallel(ctx context.Context, opts simulate.Options, n int, work func(i int) error) error {
	jobs := opts.Jobs
	if jobs <= 0 {
		jobs = runtime.GOMAXPROCS(0)
	}
	var next atomic.Int64
	group, ctx := errgroup.WithContext(ctx)
	for range min(jobs, n) {
		group.Go(func() (err error) {
			defer func() { // a panic here would end the process, and not just the caller's stage
				if cause := recover(); cause != nil {
					err = fmt.Errorf("internal error: %v; please report it with the stage's settings", cause)
				}
			}()
			for i := int(next.Add(1) - 1); i < n; i = int(next.Add(1) - 1) {
				if err := ctx.Err(); err != nil {
					return err
				}
				if err := work(i); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}
