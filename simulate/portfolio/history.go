package portfolio

import (
	"context"
	"slices"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/risk"
)

// history is a book's simulated years, with the annual treaties applied.
type history struct {
	*book
	opts simulate.Options
	arrangement
	ledgers map[simulate.Subject]ledger
	// expenses holds each line's departure from its expected expenses; empty where they are fixed.
	expenses []ledger
}

func (h *history) of(name string, basis simulate.Basis) ledger {
	return h.ledgers[simulate.Subject{Name: name, Basis: basis}]
}

// history applies a book's dependence and annual treaties to the years of its clusters.
func (s *sampler) history(ctx context.Context, b *book, p plan) (*history, error) {
	h := &history{book: b, opts: s.opts, ledgers: map[simulate.Subject]ledger{}}
	var err error
	if h.arrangement, err = s.arrange(ctx, b, p); err != nil {
		return nil, err
	}
	for i, c := range p.covered {
		if c == nil {
			p.covered[i] = s.covering(b, i, h.arrangement)
		}
	}
	if err := s.simulate(ctx, b.years(), nil); err != nil {
		return nil, err
	}
	set := func(name string, basis simulate.Basis, l ledger) {
		h.ledgers[simulate.Subject{Name: name, Basis: basis}] = l
	}
	gross, kept := make([]ledger, len(b.lines)), make([]ledger, len(b.lines))
	h.expenses = make([]ledger, len(b.lines))
	for i, l := range b.lines {
		if h.expenses[i], err = s.drawExpenses(ctx, b, l); err != nil {
			return nil, err
		}
		c, order := p.covered[i], h.orders[l.Name]
		gross[i] = s.reordered(p.gross[i].kept[0], order, h.arrangement)
		if len(c.generators) > 1 { // whose years were drawn in their new order
			order = nil
		}
		kept[i] = s.reordered(c.kept[slices.IndexFunc(c.generators, func(g *generator) bool { return g.Name == l.Name })], order, h.arrangement)
		set(l.Name, simulate.Gross, gross[i])
		for k, cv := range c.covers {
			set(cv.Name, simulate.Ceded, s.reordered(c.ceded[k], order, h.arrangement))
		}
	}
	for level := range levels(slices.DeleteFunc(slices.Clone(b.covers), func(c *cover) bool { return !c.annual })) {
		seen := slices.Clone(kept)
		for _, c := range level {
			set(c.Name, simulate.Ceded, h.recoverAnnual(c, seen, kept))
		}
	}
	for i, l := range b.lines {
		set(l.Name, simulate.Net, kept[i])
	}
	set(simulate.Total, simulate.Gross, h.add(gross...))
	set(simulate.Total, simulate.Net, h.add(kept...))
	var ceded []ledger
	for _, c := range b.covers {
		l := h.of(c.Name, simulate.Ceded)
		l.largest = nil
		ceded = append(ceded, l)
	}
	if len(ceded) > 0 {
		set(simulate.Total, simulate.Ceded, h.add(ceded...))
	}
	return h, nil
}

// add returns the sum of ledgers, with their largest event if they have one.
func (h *history) add(ledgers ...ledger) ledger {
	if len(ledgers) == 1 {
		return ledgers[0]
	}
	total := ledger{key: h.key + ledgers[0].key, sum: slices.Clone(ledgers[0].sum), largest: slices.Clone(ledgers[0].largest)}
	for _, l := range ledgers[1:] {
		total.key += l.key
		addTo(total.sum, 1, l.sum)
		for year, x := range l.largest {
			total.largest[year] = max(total.largest[year], x)
		}
	}
	total.key = fingerprint(total.key)
	return total
}

// recoverAnnual returns what a cover pays on the sum of its lines, and takes that off them in proportion to their losses.
func (h *history) recoverAnnual(c *cover, seen, kept []ledger) ledger {
	var parts []ledger
	for _, i := range c.lines {
		parts = append(parts, seen[i])
	}
	total, pays := h.add(parts...), c.onYear()
	first := pays.Slope(0) // the share of each event that goes whatever the rest of the year brings
	if c.Triggers != nil {
		first = 0
	}
	ceded := ledger{key: fingerprint(total.key + c.key), sum: make([]float64, len(total.sum)), largest: make([]float64, len(total.sum))}
	for year, x := range total.sum {
		ceded.sum[year], ceded.largest[year] = pays.At(x), first*total.largest[year]
	}
	for i, trigger := range c.Triggers {
		ceded.key = fingerprint(ceded.key + h.applyTrigger(trigger, c, i, ceded.sum))
	}
	for _, i := range c.lines {
		left := ledger{key: fingerprint(kept[i].key + ceded.key), sum: slices.Clone(kept[i].sum), largest: kept[i].largest}
		for year, paid := range ceded.sum {
			if paid > 0 {
				left.sum[year] -= paid * (seen[i].sum[year] / total.sum[year])
			}
		}
		if first > 0 {
			left.largest = slices.Clone(left.largest)
			for year, x := range seen[i].largest {
				left.largest[year] -= first * x
			}
		}
		kept[i] = left
	}
	return ceded
}

// sample returns a subject's years, with what is known of their tail.
func (h *history) sample(s *subject) risk.Sample {
	sample := risk.Sample{Years: h.ledgers[s.Subject].sum, TailIndex: h.tailIndex(s)}
	for i, held := range s.holds {
		if l := h.lines[i]; held.control > negligible && l.tailIndex > 1 {
			control := risk.Control{Years: h.of(l.Name, simulate.Gross).sum, Share: held.control, Mean: l.mean}
			if l.heavy() {
				control.Variance = l.variance
			}
			sample.Controls = append(sample.Controls, control)
		}
	}
	return sample
}

// addTo adds factor·x to each year of sum. An empty x adds nothing.
func addTo(sum []float64, factor float64, x []float64) {
	for year, value := range x {
		sum[year] += factor * value
	}
}
