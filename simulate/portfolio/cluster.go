package portfolio

import (
	"cmp"
	"slices"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate/treaty"
)

// ledger is a loss in each simulated year. Ledgers with the same key hold the same years, in some order.
type ledger struct {
	key string
	// largest is each year's largest event. reinstated is set where reinstatements depend on time.
	sum, largest, reinstated []float64
}

// cluster is the lines that treaties on single claims tie together, with those treaties.
// Scenarios share the clusters that they have in common.
type cluster struct {
	key        string
	generators []*generator
	covers     []*cover
	// members holds, for each cover, the positions of its lines among the generators.
	members [][]int
	// kept has one ledger for each line, and ceded one for each cover.
	kept, ceded []ledger
}

func (c *cluster) figuresPerYear() int { return 2*len(c.generators) + 3*len(c.covers) }

func (c *cluster) allocate(years int) {
	open := func(name string) ledger {
		return ledger{key: c.key + name, sum: make([]float64, years), largest: make([]float64, years)}
	}
	for _, g := range c.generators {
		c.kept = append(c.kept, open(g.Name))
	}
	for _, cv := range c.covers {
		l := open(cv.Name)
		if cv.ProRata == "time" {
			l.reinstated = make([]float64, years)
		}
		c.ceded = append(c.ceded, l)
	}
}

// hit is the claims from, up to to, of one line, on which a cover pays.
type hit struct {
	line, from, to   int
	loss, paid, time float64
}

// settler is one worker's state for putting years through a cluster.
type settler struct {
	*cluster
	drawers []*drawer
	// seen and left hold each line's claims before and after the current inuring priority.
	seen, left [][]float64
	hits       []hit
	// plain is set for one line of single claims under at most one layer without aggregate terms.
	plain bool
}

func (c *cluster) newSettler(drawerOf func(*generator) *drawer) *settler {
	s := &settler{cluster: c, seen: make([][]float64, len(c.generators)), left: make([][]float64, len(c.generators))}
	for _, g := range c.generators {
		s.drawers = append(s.drawers, drawerOf(g))
	}
	s.plain = len(c.generators) == 1 && c.generators[0].perEvent == nil &&
		(len(c.covers) == 0 || len(c.covers) == 1 && c.covers[0].Type == treaty.ExcessOfLoss && linear(c.covers[0].Year))
	return s
}

// settle books the drawers' current claims as a year.
func (s *settler) settle(year int) {
	if s.plain {
		s.settlePlain(year)
		return
	}
	for i, d := range s.drawers {
		left := s.left[i][:0]
		for _, c := range d.claims {
			left = append(left, c.amount)
		}
		s.left[i] = left
	}
	for k, c := range s.covers {
		if k == 0 || c.Priority() != s.covers[k-1].Priority() {
			for i, left := range s.left {
				s.seen[i] = append(s.seen[i][:0], left...)
			}
		}
		s.recover(k, year)
	}
	for i, d := range s.drawers {
		sum, largest, event := 0.0, 0.0, 0.0
		for j, amount := range s.left[i] {
			if j == 0 || d.claims[j].event != d.claims[j-1].event {
				event = 0
			}
			if sum, event = sum+amount, event+amount; event > largest && d.claims[j].event != bulk {
				largest = event
			}
		}
		s.kept[i].sum[year], s.kept[i].largest[year] = sum, largest
	}
}

// settlePlain is settle for the commonest clusters, in one pass over the claims.
func (s *settler) settlePlain(year int) {
	var pays distributions.Payoff
	if len(s.covers) > 0 {
		pays = s.covers[0].Claim
	}
	var kept, ceded, largestKept, largestPaid float64
	for _, c := range s.drawers[0].claims {
		if c.event == bulk {
			paid := pays.Slope(0) * c.amount
			kept, ceded = kept+(c.amount-paid), ceded+paid
			continue
		}
		paid := pays.At(c.amount)
		kept, ceded = kept+(c.amount-paid), ceded+paid
		if c.amount-paid > largestKept {
			largestKept = c.amount - paid
		}
		if paid > largestPaid {
			largestPaid = paid
		}
	}
	s.kept[0].sum[year], s.kept[0].largest[year] = kept, largestKept
	if len(s.covers) > 0 {
		s.ceded[0].sum[year], s.ceded[0].largest[year] = ceded, largestPaid
	}
}

// recover books what one cover pays, and takes it off the claims.
func (s *settler) recover(k, year int) {
	c, books := s.covers[k], &s.ceded[k]
	total, largest := s.collectHits(k)
	books.sum[year], books.largest[year] = c.Year.At(total), largest
	if c.Type == treaty.ExcessOfLoss && !linear(c.Year) {
		// Aggregate terms are used up in the order in which the claims happen.
		for i, h := range s.hits {
			d := s.drawers[h.line]
			s.hits[i].time = d.timeOf(d.claims[h.from].event)
		}
		slices.SortFunc(s.hits, func(a, b hit) int { return cmp.Compare(a.time, b.time) })
		running, before := 0.0, 0.0
		for i, h := range s.hits {
			running += h.paid
			after := c.Year.At(running)
			if books.reinstated != nil {
				books.reinstated[year] += (1 - h.time) * (c.Reinstatement.At(after) - c.Reinstatement.At(before))
			}
			s.hits[i].paid, before = after-before, after
		}
	} else if books.sum[year] != total {
		for i := range s.hits {
			s.hits[i].paid *= books.sum[year] / total
		}
	}
	for _, h := range s.hits {
		if h.to == h.from+1 {
			s.left[h.line][h.from] -= h.paid
			continue
		}
		for j := h.from; j < h.to; j++ {
			s.left[h.line][j] -= h.paid * (s.seen[h.line][j] / h.loss)
		}
	}
}

func (s *settler) collectHits(k int) (total, largest float64) {
	c := s.covers[k]
	pays, byRisk, byEvent := c.Claim, c.Type == treaty.Surplus, c.Per == "event" || c.Proportional()
	s.hits = s.hits[:0]
	for _, i := range s.members[k] {
		claims, seen := s.drawers[i].claims, s.seen[i]
		var to int
		for from := 0; from < len(seen); from = to {
			loss := seen[from]
			for to = from + 1; byEvent && to < len(seen) && claims[to].event == claims[from].event && claims[to].event != bulk; to++ {
				loss += seen[to]
			}
			if byRisk {
				pays = distributions.Share(c.Cession(s.drawers[i].sources[claims[from].source].sumInsured))
			}
			paid := pays.At(loss)
			if claims[from].event == bulk {
				paid = pays.Slope(0) * loss
			} else if paid > largest {
				largest = paid
			}
			if paid > 0 {
				s.hits, total = append(s.hits, hit{line: i, from: from, to: to, loss: loss, paid: paid}), total+paid
			}
		}
	}
	return total, largest
}
