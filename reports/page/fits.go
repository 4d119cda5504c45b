package page

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/reports"
	"github.com/tailrace/tailrace/reports/internal/chart"
)

const (
	plottedGroups = 2
	historyRuns   = 30
)

type parameterKey struct{ fit, group, parameter string }

// history returns each parameter in the runs that led up to this one, at x = −1 for the run before, and so on.
func history(store *lake.Lake, run lake.Summary) map[parameterKey][]reports.Point {
	points := map[parameterKey][]reports.Point{}
	for back, id := 1, run.Previous; back <= historyRuns && id != ""; back++ {
		earlier, err := store.RunHead(id, "parameters")
		if err != nil { // removed by gc: the history ends here
			break
		}
		rows, err := reports.ReadRows(earlier, "parameters")
		if err != nil {
			break
		}
		for _, p := range rows.Parameters {
			key := parameterKey{p.Fit, p.Group, p.Parameter}
			points[key] = append(points[key], reports.Point{X: reports.Number(-back), Y: p.Estimate, Lower: p.Lower, Upper: p.Upper})
		}
		id = earlier.Run.Previous
	}
	return points
}

func fitBlock(s reports.Stage, parameters []reports.Parameter, diagnostics []reports.Diagnostic, series []reports.Point, past map[parameterKey][]reports.Point) *block {
	b := &block{Title: s.Stage, Note: "From " + strings.ReplaceAll(s.Inputs, ",", " and ") + "."}
	estimates := grid{Title: "Estimates", Header: []string{"Group", "Parameter", "Estimate", "Standard error", "95% interval"}, Numbers: 2}
	for _, p := range parameters {
		estimates.Rows = append(estimates.Rows, []string{p.Group, p.Parameter, reports.Figure(p.Estimate, p.StdError/10), reports.Figure(p.StdError, p.StdError/10), showInterval("", p.Lower, p.Upper)})
	}
	statistics := grid{Title: "Diagnostics", Folded: true, Header: []string{"Group", "Statistic", "Value"}, Numbers: 2}
	for _, d := range diagnostics {
		statistics.Rows = append(statistics.Rows, []string{d.Group, words(d.Statistic), reports.Figure(d.Value, 0)})
	}
	byGroup := group(parameters, func(p reports.Parameter) string { return p.Group })
	if len(byGroup.keys) == 1 && byGroup.keys[0] == "" {
		estimates, statistics = estimates.withoutFirst(), statistics.withoutFirst()
	}
	b.list(estimates)
	b.list(statistics)
	if len(byGroup.keys) > 1 {
		b.drawGroups(parameters)
	}
	if len(byGroup.keys) > plottedGroups && len(series) > 0 {
		b.Note += fmt.Sprintf(" The first %d of %d groups are plotted; the table series holds all.", plottedGroups, len(byGroup.keys))
	}
	for _, name := range byGroup.keys[:min(len(byGroup.keys), plottedGroups)] {
		prefix := ""
		if name != "" {
			prefix = name + ": "
		}
		b.drawFit(prefix, where(series, func(p reports.Point) bool { return p.Subject == name }))
		for _, p := range byGroup.of[name][:min(len(byGroup.of[name]), 4)] {
			earlier := past[parameterKey{p.Fit, p.Group, p.Parameter}]
			if slices.ContainsFunc(earlier, func(was reports.Point) bool { return was.Y != p.Estimate }) {
				points := append(slices.Clone(earlier), reports.Point{Y: p.Estimate, Lower: p.Lower, Upper: p.Upper})
				b.draw(chart.Chart{Title: prefix + p.Parameter + " over the runs", X: chart.Axis{Label: "Run (0 is this one)", Whole: true}, Y: chart.Axis{Label: p.Parameter + ", with 95% interval"},
					Series: []chart.Series{toSeries("", points, false)}})
			}
		}
	}
	return b
}

func (g grid) withoutFirst() grid {
	g.Header, g.Numbers = g.Header[1:], g.Numbers-1
	for i, row := range g.Rows {
		g.Rows[i] = row[1:]
	}
	return g
}

// drawGroups compares the groups' estimates: by name if they are few, and otherwise by rank.
func (b *block) drawGroups(parameters []reports.Parameter) {
	byName := group(parameters, func(p reports.Parameter) string { return p.Parameter })
	for _, name := range byName.keys[:min(len(byName.keys), 3)] {
		c, all := chart.Chart{Title: name + " by group", X: chart.Axis{Label: name + ", with 95% interval"}}, byName.of[name]
		for _, p := range all {
			c.Bars = append(c.Bars, chart.Bar{Label: p.Group, To: float64(p.Estimate), Lower: float64(p.Lower), Upper: float64(p.Upper), Colour: 5})
		}
		b.draw(ranked(c, "Groups"))
	}
}

// ranked turns more bars than can be named into a line of their values in ascending order.
func ranked(c chart.Chart, noun string) chart.Chart {
	if len(c.Bars) <= 30 {
		return c
	}
	var values []float64
	for _, bar := range c.Bars {
		values = append(values, bar.To)
	}
	slices.Sort(values)
	var s chart.Series
	for i, v := range values {
		s.Points = append(s.Points, chart.Point{X: float64(i + 1), Y: v, Lower: math.NaN()})
	}
	c.Y, c.X, c.Bars, c.Series = c.X, chart.Axis{Label: noun + " in ascending order"}, nil, []chart.Series{s}
	return c
}

func (b *block) drawFit(prefix string, points []reports.Point) {
	of := group(points, func(p reports.Point) string { return p.Series }).of
	if data := of["empirical_tail"]; data != nil {
		b.draw(chart.Chart{Title: prefix + "Fitted tail", X: chart.Axis{Label: "Value (log scale)", Log: true}, Y: chart.Axis{Label: "Probability of reaching it", Log: true},
			Series: []chart.Series{toSeries("data", data, true), toSeries("fit", of["fitted_tail"], false)}})
	}
	if qq := of["qq"]; qq != nil {
		diagonal := toSeries("perfect fit", qq, false)
		for i, p := range diagonal.Points {
			diagonal.Points[i] = chart.Point{X: p.X, Y: p.X, Lower: math.NaN()}
		}
		b.draw(chart.Chart{Title: prefix + "Quantiles, with 95% band", X: chart.Axis{Label: "Fitted value (log scale)", Log: true}, Y: chart.Axis{Label: "Observed value", Log: true},
			Series: []chart.Series{toSeries("data", qq, true), diagonal}})
	}
	for _, plot := range [][2]string{{"mean_excess", "Mean excess"}, {"shape_stability", "Shape"}} {
		if of[plot[0]] != nil {
			b.draw(chart.Chart{Title: prefix + plot[1] + " by threshold", X: chart.Axis{Label: "Threshold"}, Y: chart.Axis{Label: plot[1] + ", with 95% band"},
				Series: []chart.Series{toSeries("", of[plot[0]], false)}})
		}
	}
	if counts := of["yearly_counts"]; counts != nil {
		b.draw(chart.Chart{Title: prefix + "Yearly counts", X: chart.Axis{Label: "Year", Whole: true}, Y: chart.Axis{Label: "Events"},
			Series: []chart.Series{toSeries("observed", counts, true), toSeries("expected", of["expected_counts"], false)}})
	}
}
