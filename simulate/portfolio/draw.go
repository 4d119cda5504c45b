package portfolio

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/years"
	"github.com/tailrace/tailrace/simulate/treaty"
)

// claim is one drawn claim, or the sum of a source's small ones.
type claim struct {
	amount float64
	source int32
	// event numbers the line's events in the year; it is bulk for a sum of small claims.
	event int32
}

const bulk = -1

// generator draws a line's years. Any year can be drawn at any time, so no claim needs to be kept.
type generator struct {
	*line
	key                  string
	quantiles            []*quantiles
	splits               []split
	claimKeys, smallKeys []years.Key
	timeKey              years.Key
	// order, if set, says which year stands at each position.
	order []int32
}

// lowestRetention returns the least claim of a line that a treaty of any of the books treats differently from a tiny one.
func lowestRetention(books []*book, name string) float64 {
	lowest := math.Inf(1)
	for _, b := range books {
		for _, c := range b.covers {
			if c.Type == treaty.ExcessOfLoss && slices.Contains(c.Lines, name) && !linear(c.Claim) {
				lowest = min(lowest, c.Claim[1].From)
			}
		}
	}
	return lowest
}

func newGenerator(l *line, retention float64, method simulate.Method, opts simulate.Options) *generator {
	g := &generator{line: l, timeKey: years.NewKey(opts, "times", l.Name)}
	for i, s := range l.sources {
		at := split{large: 1}
		if method != simulate.ClaimByClaim && l.perEvent == nil {
			at = newSplit(s, retention)
		}
		g.splits, g.quantiles = append(g.splits, at), append(g.quantiles, newQuantiles(s.claim, at.large))
		g.claimKeys = append(g.claimKeys, years.NewKey(opts, "claims", l.Name, strconv.Itoa(i)))
		g.smallKeys = append(g.smallKeys, years.NewKey(opts, "small", l.Name, strconv.Itoa(i)))
	}
	g.key = fmt.Sprint(l.key, g.splits)
	return g
}

// drawsPerYear returns the expected number of claims that are drawn one by one.
func (g *generator) drawsPerYear() (draws float64) {
	for i, s := range g.sources {
		draws += s.count.Mean * g.splits[i].large
	}
	if g.perEvent != nil {
		draws *= 1 + g.perEvent.Mean
	}
	return draws
}

// drawer holds one worker's current year of a line.
type drawer struct {
	*generator
	year          int
	claims        []claim
	events        int32
	times         []float64
	large, others *years.Stream
}

func (g *generator) newDrawer() *drawer {
	return &drawer{generator: g, year: -1, large: years.NewStream(), others: years.NewStream()}
}

func (d *drawer) draw(year int) {
	if d.order != nil {
		year = int(d.order[year])
	}
	if year == d.year {
		return
	}
	d.year, d.claims, d.times, d.events = year, d.claims[:0], d.times[:0], 0
	for i := range d.sources {
		s, at, sizes := &d.sources[i], &d.splits[i], d.quantiles[i]
		r, others := d.large.Start(d.claimKeys[i], year), d.others.Start(d.smallKeys[i], year)
		mixing, first := s.count.DrawMixing(others), d.events
		descent := s.count.Descend(mixing)
		for p := descent.Next(r); p < at.large; p, d.events = descent.Next(r), d.events+1 {
			if d.perEvent == nil {
				d.claims = append(d.claims, claim{sizes.inverseSurvival(p), int32(i), d.events})
				continue
			}
			within := d.perEvent.Descend(d.perEvent.DrawMixing(others))
			for q := within.Next(others); q < 1; q = within.Next(others) {
				d.claims = append(d.claims, claim{sizes.inverseSurvival(q), int32(i), d.events})
			}
		}
		if at.large < 1 {
			d.claims = append(d.claims, claim{at.drawSmall(others, s.count, mixing, int(d.events-first)), int32(i), bulk})
		}
	}
}

// timeOf returns when in the year an event happens. Small claims are spread evenly, so they stand at its middle.
func (d *drawer) timeOf(event int32) float64 {
	if event == bulk {
		return 0.5
	}
	if len(d.times) == 0 {
		r := d.others.Start(d.timeKey, d.year)
		for range d.events {
			d.times = append(d.times, r.Float64())
		}
	}
	return d.times[event]
}
