package portfolio

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/treaty"
)

// validateCessions finds treaties that cede more than the loss, before any work. Those that depend
// on a line's premium or profile are left to the run, which checks every programme again.
func (c Config) validateCessions(faults *check.List) {
	if slices.ContainsFunc(c.Treaties, func(t Treaty) bool { return t.NeedsPremium() || t.Type == treaty.Surplus }) {
		return
	}
	standIns := map[string]*line{}
	for _, l := range c.Lines {
		standIns[c.lineKey(l)] = &line{sources: []source{{}}}
	}
	_, err := c.newBook(standIns)
	faults.Under("", err)
}

// largestShare returns the most that a payoff takes of any loss.
func largestShare(p distributions.Payoff) float64 {
	share := max(p.Slope(0), p.Slope(math.Inf(1)))
	for _, piece := range p {
		if piece.From > 0 {
			share = max(share, piece.Value/piece.From)
		}
	}
	return share
}

// checkCessions refuses treaties of one priority that could together take more than all of a loss.
// Payoffs on the same sum are added; across different sums each may take its largest share at once.
func (b *book) checkCessions() error {
	for level := range levels(b.covers) {
		for i, l := range b.lines {
			for _, s := range l.sources {
				var names, sums []string
				var payoffs []distributions.Payoff
				for _, c := range level {
					if !slices.Contains(c.lines, i) {
						continue
					}
					sum, pays := "claim", c.claimPayoff(s)
					if c.Type == treaty.StopLoss {
						sum, pays = fmt.Sprint(c.lines), c.onYear()
					} else if c.Per == "event" && l.ClaimsPerEvent != nil {
						sum = "event"
					}
					if !slices.Contains(sums, sum) {
						sums, payoffs = append(sums, sum), append(payoffs, nil)
					}
					at := slices.Index(sums, sum)
					names, payoffs[at] = append(names, c.Name), payoffs[at].Plus(1, pays)
				}
				total := 0.0
				for _, p := range payoffs {
					total += largestShare(p)
				}
				if total > 1+1e-9 {
					return fmt.Errorf("treaties.%s: %s see the same loss of line %s and could cede %.0f%% of it; move a layer, or give one a later inuring_priority",
						names[len(names)-1], strings.Join(names, " and "), l.Name, math.Ceil(100*total))
				}
			}
		}
	}
	return nil
}

// warnings points out terms that are allowed but seldom meant.
func (b *book) warnings() (warnings []string) {
	for i, c := range b.covers {
		for _, j := range c.lines {
			// A law fitted above a threshold says nothing of the claims between the retention and it.
			if l := b.lines[j]; c.Type == treaty.ExcessOfLoss && l.Severity != nil && l.perEvent == nil && c.Layer.Retention > 0 {
				if smallest := l.Severity.Threshold*(1+b.Inflation) - l.Deductible; c.Layer.Retention < almost*smallest {
					warnings = append(warnings, fmt.Sprintf("%s starts at %g, but line %s has no claim below %g, so any smaller ones are missing from its price; lower the threshold", c.Name, c.Layer.Retention, l.Name, smallest))
				}
			}
		}
		for _, earlier := range b.covers[:i] {
			alike := c.Type == earlier.Type && !c.Proportional() && c.Per == earlier.Per && c.Priority() == earlier.Priority() && c.shares(earlier)
			both := c.Year.Plus(1, earlier.Year)
			if c.Type == treaty.ExcessOfLoss {
				both = c.Claim.Plus(1, earlier.Claim)
			}
			if alike && slices.ContainsFunc(both, func(p distributions.Piece) bool { return p.Slope > 1+1e-9 }) {
				warnings = append(warnings, fmt.Sprintf("%s and %s overlap, so part of a loss is recovered twice; a limit is a layer's width, not its top", earlier.Name, c.Name))
			}
		}
	}
	owners := map[string]string{}
	for _, l := range b.lines {
		if l.Events == nil {
			continue
		}
		if i := slices.IndexFunc(l.Events.Event, func(id string) bool { return owners[id] != "" }); i >= 0 {
			warnings = append(warnings, fmt.Sprintf("lines %s and %s both have the event %s, but their events are drawn apart; group the two tables by event into one line", owners[l.Events.Event[i]], l.Name, l.Events.Event[i]))
		}
		for _, id := range l.Events.Event {
			owners[id] = l.Name
		}
	}
	return warnings
}
