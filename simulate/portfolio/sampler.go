package portfolio

import (
	"context"
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/years"
)

// sampler simulates the years of several scenarios, drawing each line once for all of them.
type sampler struct {
	opts simulate.Options
	// books holds every scenario of the run, since they decide the thresholds together.
	books      []*book
	generators map[string]*generator
	clusters   map[string]*cluster
	// pending are the clusters that have no years yet.
	pending  []*cluster
	expenses map[string]ledger
	// arranged is the latest arrangement, and moved the ledgers that have been put in its order.
	arranged arrangement
	moved    map[string]ledger
}

// plan says which clusters hold a book's years.
type plan struct {
	// gross has one cluster for each line, without covers.
	gross []*cluster
	// covered has one for each line too, which lines that are tied together share.
	// Under dependence theirs is nil until their years have been arranged.
	covered []*cluster
}

func (s *sampler) generator(b *book, l *line) *generator {
	method := simulate.MonteCarlo
	if b.Method == simulate.ClaimByClaim {
		method = b.Method
	}
	key := l.key + string(method)
	if s.generators[key] == nil {
		s.generators[key] = newGenerator(l, lowestRetention(s.books, l.Name), method, s.opts)
	}
	return s.generators[key]
}

func (s *sampler) cluster(b *book, lines []int, covers []*cover, a arrangement) *cluster {
	c := &cluster{key: fmt.Sprint(b.years()), covers: covers}
	for _, i := range lines {
		g := s.generator(b, b.lines[i])
		if order := a.orders[g.Name]; order != nil {
			reordered := *g
			reordered.order, reordered.key = order, g.key+a.key
			g = &reordered
		}
		c.generators, c.key = append(c.generators, g), c.key+g.key
	}
	for _, cv := range covers {
		var members []int
		for _, i := range cv.lines {
			members = append(members, slices.Index(lines, i))
		}
		c.members, c.key = append(c.members, members), c.key+cv.Name+cv.key
	}
	if c.key = fingerprint(c.key); s.clusters[c.key] == nil {
		s.clusters[c.key], s.pending = c, append(s.pending, c)
	}
	return s.clusters[c.key]
}

// tied returns the lines that treaties on single claims tie to one line, and those treaties.
func (b *book) tied(line int) (lines []int, covers []*cover) {
	lines = []int{line}
	for grown := true; grown; {
		grown, covers = false, nil
		for _, c := range b.covers {
			if !c.annual && slices.ContainsFunc(c.lines, func(j int) bool { return slices.Contains(lines, j) }) {
				joined := slices.Compact(slices.Sorted(slices.Values(slices.Concat(lines, c.lines))))
				lines, covers, grown = joined, append(covers, c), grown || len(joined) > len(lines)
			}
		}
	}
	return lines, covers
}

func (s *sampler) covering(b *book, line int, a arrangement) *cluster {
	lines, covers := b.tied(line)
	return s.cluster(b, lines, covers, a)
}

func (s *sampler) plan(b *book) plan {
	p := plan{covered: make([]*cluster, len(b.lines))}
	for i := range b.lines {
		p.gross = append(p.gross, s.cluster(b, []int{i}, nil, arrangement{}))
		if lines, _ := b.tied(i); len(lines) == 1 || b.Dependence == nil {
			p.covered[i] = s.covering(b, i, arrangement{})
		}
	}
	return p
}

// forget frees the years of the scenarios that are done.
func (s *sampler) forget() {
	s.clusters, s.expenses, s.moved, s.arranged = map[string]*cluster{}, map[string]ledger{}, nil, arrangement{}
}

// figuresPerYear counts what the clusters keep.
func (s *sampler) figuresPerYear() (figures int) {
	for _, c := range s.clusters {
		figures += c.figuresPerYear()
	}
	return figures
}

// simulate fills the pending clusters, in one pass over the years. A pass that reads an earlier one
// takes no delegate.
func (s *sampler) simulate(ctx context.Context, n int, delegate func(context.Context, simulate.Pass) error) error {
	clusters := s.pending
	if s.pending = nil; len(clusters) == 0 {
		return nil
	}
	var vectors [][]float64
	for _, c := range clusters {
		c.allocate(n)
		for _, l := range slices.Concat(c.kept, c.ceded) {
			if vectors = append(vectors, l.sum, l.largest); l.reinstated != nil {
				vectors = append(vectors, l.reinstated)
			}
		}
	}
	opts := s.opts
	opts.Delegate = delegate
	return years.InPass(ctx, opts, n, vectors, func(from, to int) {
		var drawers []*drawer
		drawerOf := func(g *generator) *drawer {
			if i := slices.IndexFunc(drawers, func(d *drawer) bool { return d.key == g.key }); i >= 0 {
				return drawers[i]
			}
			drawers = append(drawers, g.newDrawer())
			return drawers[len(drawers)-1]
		}
		settlers := make([]*settler, len(clusters))
		for i, c := range clusters {
			settlers[i] = c.newSettler(drawerOf)
		}
		for year := from; year < to && ctx.Err() == nil; year++ {
			for _, d := range drawers {
				d.draw(year)
			}
			for _, settler := range settlers {
				settler.settle(year)
			}
		}
	})
}
