package copula

import (
	"context"
	"fmt"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/years"
)

// Arrange returns, for each line in the tree, the simulated year that stands at each position.
// sums gives a line's annual sums, which must be independent of the other lines'; they are only read.
// Under a copula the positions are in random order, so whatever stays in the order of its years
// remains independent. The lines of an outermost independent node stay in that order themselves.
func (n Node) Arrange(ctx context.Context, opts simulate.Options, sums func(line string) []float64) (map[string][]int32, error) {
	names := n.Names()
	if err := n.Validate(names); err != nil {
		return nil, err
	}
	opts.Progress = nil
	a := arrangement{opts: opts, sums: map[string][]float64{}, years: map[string][]int32{}}
	for i, name := range names {
		a.sums[name] = sums(name)
		if i == 0 {
			a.size = len(a.sums[name])
		}
		if len(a.sums[name]) != a.size || a.size > indexMask {
			return nil, fmt.Errorf("lines: %s has %d years and %s has %d; they need the same number, at most %d",
				name, len(a.sums[name]), names[0], a.size, indexMask)
		}
	}
	if err := a.join(ctx, n); err != nil {
		return nil, err
	}
	for _, name := range names {
		if a.years[name] == nil {
			unmoved := make([]int32, a.size)
			for i := range unmoved {
				unmoved[i] = int32(i)
			}
			a.years[name] = unmoved
		}
	}
	return a.years, nil
}

// arrangement is the work in progress. A line that has not moved has no entry in years.
type arrangement struct {
	opts  simulate.Options
	size  int
	sums  map[string][]float64
	years map[string][]int32
}

// join arranges the nodes below n, then moves each as a whole, so that its sum has the ranks of a sample of the copula.
func (a arrangement) join(ctx context.Context, n Node) error {
	for _, child := range n.Lines {
		if err := a.join(ctx, child); err != nil {
			return err
		}
	}
	if n.isLine() || n.Copula == Independent {
		return nil
	}
	columns, err := a.sample(ctx, n)
	if err != nil {
		return err
	}
	// orders holds, for each child, its positions by rank: first those it has, then those it is to have.
	orders := make([][]int32, 2*len(n.Lines))
	ties := a.key("ties", n)
	if err := years.Parallel(ctx, a.opts, len(orders), func(i int) error {
		values := columns[i/2]
		if i%2 == 0 {
			values = a.total(n.Lines[i/2])
		}
		orders[i] = ascending(values, years.NewStream().Start(ties, i))
		return nil
	}); err != nil {
		return err
	}
	moves := make([][]int32, len(n.Lines))
	if err := years.Parallel(ctx, a.opts, len(moves), func(i int) error {
		moves[i] = a.move(n.Lines[i], orders[2*i], orders[2*i+1])
		return nil
	}); err != nil {
		return err
	}
	for i, child := range n.Lines {
		for _, name := range child.Names() {
			if a.years[name] == nil {
				a.years[name] = append([]int32(nil), moves[i]...)
			}
		}
	}
	return nil
}

// key depends on the node's lines and not on its parameters, so that scenarios share their random numbers.
func (a arrangement) key(purpose string, n Node) years.Key {
	return years.NewKey(a.opts, append([]string{"dependence", purpose}, n.Names()...)...)
}

func (a arrangement) sample(ctx context.Context, n Node) ([][]float64, error) {
	fill, err := n.sampler()
	if err != nil {
		return nil, err
	}
	columns, key := make([][]float64, len(n.Lines)), a.key("copula", n)
	for i := range columns {
		columns[i] = make([]float64, a.size)
	}
	return columns, years.InBlocks(ctx, a.opts, a.size, func(from, to int) {
		fill(years.NewStream().Start(key, from), columns, from, to)
	})
}

// total returns the sum of the node's lines at each position.
func (a arrangement) total(n Node) []float64 {
	if n.isLine() {
		return a.sums[n.Line]
	}
	total := make([]float64, a.size)
	for _, name := range n.Names() {
		sums, placed := a.sums[name], a.years[name]
		for at := range total {
			if placed == nil {
				total[at] += sums[at]
			} else {
				total[at] += sums[placed[at]]
			}
		}
	}
	return total
}

// move takes what stands at from[rank] to to[rank], for the node's lines that have moved before.
// It returns the source of each position, which is the arrangement of the others.
func (a arrangement) move(n Node, from, to []int32) []int32 {
	source := make([]int32, a.size)
	for rank, at := range to {
		source[at] = from[rank]
	}
	for _, name := range n.Names() {
		if placed := a.years[name]; placed != nil {
			for at, old := range source {
				from[at] = placed[old]
			}
			copy(placed, from)
		}
	}
	return source
}
