package page

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/reports"
	"github.com/tailrace/tailrace/reports/internal/chart"
)

func (p *page) describe(run lake.Summary, rows *reports.Rows) {
	p.Subtitle = fmt.Sprintf("%s · run %s · seed %d · tailrace %s", run.StartedAt.Format("Monday 2 January 2006, 15:04 UTC"), run.ID, run.Seed, run.ProgramVersion)
	passed := 0
	for _, c := range rows.Checks {
		switch {
		case c.Outcome == "passed":
			passed++
		case c.Check == "warning":
			p.Alerts = append(p.Alerts, alert{"Warning from " + c.Stage, c.Message})
		case c.Outcome != "skipped":
			p.Alerts = slices.Insert(p.Alerts, 0, alert{"Check " + c.Check + " " + c.Outcome, c.Message})
		}
	}
	for _, s := range rows.Stages {
		if s.Status == "carried" {
			p.Alerts = append(p.Alerts, alert{s.Stage + " is stale", "carried over from the run before: " + s.Reason})
		}
	}
	if p.Verdict = "Published"; run.AsOf != "" {
		p.Verdict = "Backfill as of " + run.AsOf
	}
	if p.Sound = len(p.Alerts) == 0; p.Sound {
		p.Verdict += ", with no warning"
	} else {
		p.Verdict += ", with " + reports.Count(int64(len(p.Alerts)), "point") + " to look at"
	}
	if passed > 0 {
		p.Verdict += "; " + reports.Count(int64(passed), "check") + " passed"
	}
	const mostAlerts = 30
	if more := len(p.Alerts) - mostAlerts; more > 0 {
		p.Alerts = append(p.Alerts[:mostAlerts], alert{fmt.Sprint("And ", more, " more"), "see the table checks"})
	}
}

func headlineSection(rows *reports.Rows) *section {
	s := &section{ID: "headlines", Title: "Headlines"}
	bySimulation := group(reports.Headlines(rows.Metrics), func(m reports.Metric) string { return m.Simulation })
	for _, name := range bySimulation.keys[:min(len(bySimulation.keys), 12)] {
		b := &block{Title: name}
		for _, m := range bySimulation.of[name][:min(len(bySimulation.of[name]), 12)] {
			detail := words(m.Method)
			if interval := showInterval(m.Metric, m.Lower, m.Upper); interval != "" {
				detail = "95%: " + interval
			} else if float64(m.Error) > 1e-4*math.Abs(float64(m.Value)) {
				detail = "± " + show(m.Metric, m.Error, m.Error) + ", " + detail
			}
			b.Cards = append(b.Cards, card{metricName(m), show(m.Metric, m.Value, m.Error), detail})
		}
		for _, m := range rows.Metrics {
			if m.Simulation == name && m.Metric == "chosen" && m.Value == 1 {
				b.Note = "Best programme within the solvency floor: " + m.Scenario
			}
		}
		s.Blocks = append(s.Blocks, b)
	}
	return s
}

func relativeMove(c reports.Change) float64 { return float64(c.Move) / math.Abs(float64(c.Before)) }

func moveSection(rows *reports.Rows) *section {
	b := &block{}
	moves := where(rows.Changes, func(c reports.Change) bool {
		m := reports.Metric{Subject: c.Subject, Basis: c.Basis, Metric: c.Metric, Level: c.Level}
		return c.Kind == "metric" && c.Scenario == reports.BaseScenario && m.IsHeadline()
	})
	slices.SortStableFunc(moves, func(a, b reports.Change) int {
		return cmp.Compare(math.Abs(relativeMove(b)), math.Abs(relativeMove(a)))
	})
	largest := grid{Title: "Largest moves", Header: []string{"Simulation", "Figure", "Verdict", "Before", "After", "Move"}, Numbers: 3}
	for _, c := range moves[:min(len(moves), 10)] {
		name, percent := c.Subject+" "+c.Basis+" "+words(c.Item), "–"
		if relative := relativeMove(c); !reports.Number(relative).IsNull() {
			percent = fmt.Sprintf("%+.2f%%", 100*relative)
		}
		largest.Rows = append(largest.Rows, []string{c.Stage, name, c.Verdict, show(c.Metric, c.Before, c.Noise), show(c.Metric, c.After, c.Noise), percent})
		parts := where(rows.Changes, func(p reports.Change) bool {
			return p.Kind == "attribution" && p.Stage == c.Stage && p.Item == c.Item && p.Subject == c.Subject && p.Basis == c.Basis
		})
		if len(parts) > 0 && len(b.Figures) < 3 {
			b.draw(waterfall(c.Stage+": "+name, c, parts))
		}
	}
	b.list(largest)
	causes := grid{Title: "Changed inputs and settings", Folded: true, Header: []string{"Stage", "What", "Before", "After"}, Numbers: 4}
	for _, c := range rows.Changes {
		switch c.Kind {
		case "setting":
			causes.Rows = append(causes.Rows, []string{c.Stage, c.Item, c.BeforeText, c.AfterText})
		case "input":
			causes.Rows = append(causes.Rows, []string{c.Stage, c.Item, count(c.Before) + " rows", count(c.After) + " rows"})
		}
	}
	if b.list(causes); len(moves) == 0 {
		b.Note = "No headline has moved, or there is no earlier run to compare with."
	} else {
		b.Note = "Since run " + moves[0].PreviousRunID + "."
	}
	return &section{ID: "moves", Title: "What moved", Blocks: []*block{b}}
}

func waterfall(title string, move reports.Change, parts []reports.Change) chart.Chart {
	c := chart.Chart{Title: title, X: chart.Axis{Label: words(move.Item), Percent: isShare(move.Metric)}}
	c.Bars = append(c.Bars, chart.Bar{Label: "before", To: float64(move.Before)})
	for _, p := range parts {
		bar := chart.Bar{Label: "+" + show(p.Metric, p.Move, max(move.Noise, p.After/5000)) + " " + strings.TrimPrefix(p.Cause, "setting "), From: float64(p.Before), To: float64(p.After), Colour: 1}
		if p.Move < 0 {
			bar.Label, bar.Colour = bar.Label[1:], 2
		}
		c.Bars = append(c.Bars, bar)
	}
	c.Bars = append(c.Bars, chart.Bar{Label: "after", To: float64(move.After)})
	return c
}
