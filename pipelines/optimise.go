package pipelines

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/reports"
	"github.com/tailrace/tailrace/simulate"
)

// mostConfirmations bounds the candidates that are priced again, each at the cost of a simulation.
const mostConfirmations = 20

var netTotal = simulate.Subject{Name: simulate.Total, Basis: simulate.Net}

// search asks for the terms with the best return on equity under a floor on the solvency ratio.
type search struct {
	Floor float64      `yaml:"min_solvency_ratio,required" doc:"The least capital over SCR that a programme may leave; 2 means 200%."`
	Terms *config.Node `yaml:"terms,required" doc:"Dotted paths, each with a list of values or {from, to, steps}."`
}

// standing is a programme's return and risk.
type standing struct{ roe, scr, solvency simulate.Estimate }

func standingOf(r simulate.Result) standing {
	return standing{r.Get(netTotal, "roe", 0), r.Get(netTotal, "scr", 0), r.Get(netTotal, "solvency_ratio", 0)}
}

func (s standing) exists() bool { return !math.IsNaN(s.roe.Value) && !math.IsNaN(s.scr.Value) }

// meets reports whether the floor holds. A programme that needs no capital meets any.
func (s standing) meets(floor float64) bool {
	return s.exists() && (s.scr.Value <= 0 || s.solvency.Value >= floor)
}

// beats reports whether s is no worse than other in return and in risk, and better in one.
func (s standing) beats(other standing) bool {
	return s.roe.Value >= other.roe.Value && s.scr.Value <= other.scr.Value && (s.roe.Value > other.roe.Value || s.scr.Value < other.scr.Value)
}

// candidate is one programme of a search.
type candidate struct {
	scenario
	standing
	// confirmed is its standing on fresh random numbers, if it was priced on them.
	confirmed *standing
	chosen    bool
}

// optimise adds the verdict on each candidate to the output, and the winner to its summary.
func (t *simulationTask) optimise(ctx context.Context, out *output, results []simulate.Result, from config.Resolver, opts simulate.Options) error {
	var ranked []*candidate
	var unranked []string
	for i, sc := range t.scenarios {
		if !sc.candidate {
			continue
		}
		c := &candidate{scenario: sc, standing: standingOf(results[i])}
		if ranked = append(ranked, c); !c.exists() {
			unranked = append(unranked, c.name)
		}
	}
	if len(unranked) > 0 {
		out.Warnings = append(out.Warnings, "optimise: a candidate with no roe or no scr counts as not feasible: "+someOf(unranked))
	}
	out.Warnings = append(out.Warnings, fixedPremiumWarnings(ranked[0].scenario)...)
	slices.SortStableFunc(ranked, func(a, b *candidate) int {
		return cmp.Or(cmp.Compare(b.roe.Value, a.roe.Value), cmp.Compare(a.scr.Value, b.scr.Value))
	})
	if err := t.confirm(ctx, out, ranked, from, opts); err != nil {
		return err
	}
	for _, c := range slices.Backward(ranked) {
		rows := resultRows(opts.Name, c.name, c.verdict(ranked, t.search.Floor))
		out.Rows.Metrics = append(out.Rows.Metrics, rows.Metrics...)
		out.Rows.Series = append(out.Rows.Series, rows.Series...)
	}
	return nil
}

// confirm chooses the first feasible candidate that also meets the floor on fresh random numbers.
func (t *simulationTask) confirm(ctx context.Context, out *output, ranked []*candidate, from config.Resolver, opts simulate.Options) error {
	floor := t.search.Floor
	feasible := slices.DeleteFunc(slices.Clone(ranked), func(c *candidate) bool { return !c.meets(floor) })
	opts.Seed = ^opts.Seed
	for _, c := range feasible[:min(len(feasible), mostConfirmations)] {
		fresh, err := t.evaluate(ctx, []scenario{c.scenario}, from, opts)
		if err != nil {
			return fmt.Errorf("confirming %s: %w", c.name, err)
		}
		c.confirmed = new(standingOf(fresh[0]))
		if c.chosen = c.confirmed.meets(floor); c.chosen {
			out.Summary += fmt.Sprintf("; chosen: %s (roe %s, solvency ratio %s)",
				strings.TrimPrefix(c.name, "optimise/"), figureText(c.confirmed.roe), figureText(c.confirmed.solvency))
			return nil
		}
		out.Warnings = append(out.Warnings, fmt.Sprintf("optimise: %s is passed over: on fresh random numbers its solvency ratio is %.6g, below %g; more years narrow the gap",
			c.name, c.confirmed.solvency.Value, floor))
	}
	reason := fmt.Sprintf("no candidate has a solvency ratio of %g or more", floor)
	if len(feasible) > 0 {
		reason = fmt.Sprintf("none of the best %d feasible candidates keeps the floor on fresh random numbers", min(len(feasible), mostConfirmations))
	}
	out.Warnings = append(out.Warnings, "optimise: "+reason+", so none is chosen; widen the terms, add capital or lower min_solvency_ratio")
	out.Summary += "; none chosen"
	return nil
}

func figureText(e simulate.Estimate) string {
	return reports.Figure(reports.Number(e.Value), reports.Number(e.Error))
}

// verdict returns the candidate's marks, and its point of the frontier if it is on it.
func (c *candidate) verdict(all []*candidate, floor float64) simulate.Result {
	var r simulate.Result
	mark := func(metric string, holds bool) {
		e := simulate.Estimate{Method: c.scr.Method}
		if holds {
			e.Value = 1
		}
		r.Add(netTotal, metric, e)
	}
	efficient := c.exists() && !slices.ContainsFunc(all, func(other *candidate) bool { return other.beats(c.standing) })
	mark("feasible", c.meets(floor))
	mark("efficient", efficient)
	mark("chosen", c.chosen)
	if c.confirmed != nil {
		r.Add(netTotal, "confirmed_roe", c.confirmed.roe)
		r.Add(netTotal, "confirmed_solvency_ratio", c.confirmed.solvency)
	}
	if efficient {
		r.Series = []simulate.Point{{Subject: simulate.Total, Series: "efficient_frontier", X: c.scr.Value, Y: c.roe.Value}}
	}
	return r
}

// fixedPremiumWarnings names the treaties whose cover is searched while their price stays the same.
func fixedPremiumWarnings(sc scenario) []string {
	var warnings []string
	for _, o := range sc.overrides {
		keys := strings.Split(o.path, ".")
		if len(keys) < 3 || keys[0] != "treaties" || keys[2] == "premium" {
			continue
		}
		premium := sc.settings
		for _, key := range []string{"treaties", keys[1], "premium"} {
			if premium != nil {
				premium = child(premium, key)
			}
		}
		if premium != nil && (premium.Kind == config.Scalar || premium.Get("amount") != nil) {
			warnings = append(warnings, "optimise: "+keys[1]+" has a fixed premium, so more cover looks free; price it by a principle")
		}
	}
	slices.Sort(warnings)
	return slices.Compact(warnings)
}
