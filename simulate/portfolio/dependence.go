package portfolio

import (
	"context"
	"slices"
)

// arrangement is the order that dependence gives each line's years. Its zero value is independence.
type arrangement struct {
	key    string
	orders map[string][]int32
}

// joint reports whether any two of the lines may depend on each other.
func (b *book) joint(lines []int) bool {
	return b.Dependence != nil && len(slices.DeleteFunc(slices.Clone(lines), func(i int) bool { return !slices.Contains(b.Dependence.Names(), b.lines[i].Name) })) > 1
}

func (s *sampler) arrange(ctx context.Context, b *book, p plan) (arrangement, error) {
	if b.Dependence == nil {
		return arrangement{}, nil
	}
	key := fingerprint(b.Dependence)
	for _, c := range p.gross {
		key += c.key
	}
	if key = fingerprint(key); key == s.arranged.key {
		return s.arranged, nil
	}
	orders, err := b.Dependence.Arrange(ctx, s.opts, func(name string) []float64 {
		return p.gross[slices.IndexFunc(b.lines, func(l *line) bool { return l.Name == name })].kept[0].sum
	})
	s.arranged, s.moved = arrangement{key, orders}, map[string]ledger{}
	return s.arranged, err
}

// mostMoved bounds the reordered ledgers that are kept for later scenarios, for each line.
const mostMoved = 3

// reordered returns a ledger with whole years moved, so that each keeps its own claims and recoveries.
func (s *sampler) reordered(l ledger, order []int32, a arrangement) ledger {
	if order == nil {
		return l
	}
	if moved, ok := s.moved[l.key]; ok {
		return moved
	}
	gather := func(x []float64) []float64 {
		if x == nil {
			return nil
		}
		out := make([]float64, len(order))
		for position, year := range order {
			out[position] = x[year]
		}
		return out
	}
	moved := ledger{l.key, gather(l.sum), gather(l.largest), gather(l.reinstated)}
	if len(s.moved) < mostMoved*len(a.orders) {
		s.moved[l.key] = moved
	}
	return moved
}
