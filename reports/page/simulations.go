package page

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/reports"
	"github.com/tailrace/tailrace/reports/internal/chart"
)

// money is the unit of losses, which tailrace takes from the data and never converts.
const money = " (in the data's money)"

func simulationBlock(s reports.Stage, metrics []reports.Metric, curves []reports.CurvePoint, series []reports.Point) *block {
	b := &block{Title: s.Stage}
	base := where(metrics, func(m reports.Metric) bool { return m.Scenario == reports.BaseScenario })
	b.drawCurves(where(curves, func(c reports.CurvePoint) bool { return c.Scenario == reports.BaseScenario }))
	b.drawTower(metrics)
	b.drawCapital(base)
	b.drawFrontier(metrics, series)
	b.drawScenarios(metrics)
	b.drawSeries(series)
	for i, list := range [][]reports.Metric{base, where(metrics, func(m reports.Metric) bool { return m.Scenario != reports.BaseScenario && m.IsHeadline() })} {
		g := grid{Title: []string{"All figures of the base scenario", "Headlines of the other scenarios"}[i], Folded: true,
			Header: []string{"Scenario", "Figure", "Method", "Value", "Numerical error", "95% interval"}, Numbers: 3}
		for _, m := range list {
			g.Rows = append(g.Rows, []string{m.Scenario, metricName(m), words(m.Method), show(m.Metric, m.Value, m.Error), show(m.Metric, m.Error, m.Error), showInterval(m.Metric, m.Lower, m.Upper)})
		}
		b.list(g)
	}
	return b
}

func (b *block) drawCurves(curves []reports.CurvePoint) {
	if totals := where(curves, func(c reports.CurvePoint) bool { return c.Subject == "total" && c.Basis != "ceded" }); len(totals) > 0 {
		curves = totals
	}
	for _, kind := range [][2]string{{"aep", "The year's loss"}, {"oep", "The year's largest loss"}} {
		lines := group(where(curves, func(c reports.CurvePoint) bool { return c.Curve == kind[0] }), func(c reports.CurvePoint) string { return c.Subject + " " + c.Basis })
		c := chart.Chart{Title: kind[1] + " by return period", X: chart.Axis{Label: "Return period (years)", Log: true}, Y: chart.Axis{Label: "Loss" + money}}
		for _, name := range lines.keys[:min(len(lines.keys), chart.MostSeries)] {
			s := chart.Series{Name: name}
			for _, p := range lines.of[name] {
				s.Points = append(s.Points, chart.Point{X: float64(p.ReturnPeriod), Y: float64(p.Loss), Lower: math.NaN()})
			}
			if len(c.Series) == 1 && slices.EqualFunc(s.Points, c.Series[0].Points, func(a, b chart.Point) bool { return a.Y == b.Y }) {
				c.Series[0].Name += ", " + name // one line would hide the other
				continue
			}
			c.Series = append(c.Series, s)
		}
		b.draw(c)
	}
}

func find(metrics []reports.Metric, subject, basis, metric string) float64 {
	if i := slices.IndexFunc(metrics, func(m reports.Metric) bool { return m.Subject == subject && m.Basis == basis && m.Metric == metric }); i >= 0 {
		return float64(metrics[i].Value)
	}
	return math.NaN()
}

// drawTower shows the layers of the first scenario that has any.
func (b *block) drawTower(metrics []reports.Metric) {
	terms := where(metrics, func(m reports.Metric) bool {
		return m.Basis == "ceded" && (m.Metric == "retention" || m.Metric == "limit")
	})
	if len(terms) == 0 {
		return
	}
	terms = where(terms, func(m reports.Metric) bool { return m.Scenario == terms[0].Scenario })
	c, highest := chart.Chart{Title: "Treaty tower, " + terms[0].Scenario, Y: chart.Axis{Label: "Loss" + money}, Upright: true}, 0.0
	for _, m := range where(terms, func(m reports.Metric) bool { return m.Metric == "retention" }) {
		bar := chart.Bar{Label: m.Subject, From: float64(m.Value), To: float64(m.Value) + find(terms, m.Subject, "ceded", "limit")}
		if highest = max(highest, bar.From); !math.IsNaN(bar.To) {
			highest = max(highest, bar.To)
		}
		c.Bars = append(c.Bars, bar)
	}
	for i, bar := range c.Bars {
		if math.IsNaN(bar.To) {
			c.Bars[i].To, c.Bars[i].Colour, c.Bars[i].Label = 1.5*highest, 5, bar.Label+" (no limit)"
		}
	}
	if kept := slices.MinFunc(c.Bars, func(a, b chart.Bar) int { return int(math.Copysign(1, a.From-b.From)) }).From; kept > 0 {
		c.Bars = slices.Insert(c.Bars, 0, chart.Bar{Label: "retained", To: kept, Colour: 4})
	}
	b.draw(c)
}

// drawCapital shows the parts of the SCR: each line's or module's own, and then the total.
func (b *block) drawCapital(base []reports.Metric) {
	c := chart.Chart{Title: "SCR and its parts", X: chart.Axis{Label: "Net SCR" + money}}
	total, sum := find(base, "total", "net", "scr"), 0.0
	for _, m := range base {
		if m.Metric == "scr" && m.Basis == "net" && m.Subject != "total" && m.Value != 0 {
			c.Bars = append(c.Bars, chart.Bar{Label: m.Subject, From: sum, To: sum + float64(m.Value), Colour: 5})
			sum += float64(m.Value)
		}
	}
	if len(c.Bars) > 1 && len(c.Bars) <= 30 {
		c.Bars = append(c.Bars, chart.Bar{Label: "diversification, other", From: sum, To: total, Colour: 2}, chart.Bar{Label: "total", To: total})
		b.draw(c)
	}
}

func (b *block) drawFrontier(metrics []reports.Metric, series []reports.Point) {
	byScenario := group(metrics, func(m reports.Metric) string { return m.Scenario })
	all, chosen := chart.Series{Name: "scenarios", Dots: true}, chart.Series{Name: "chosen", Dots: true}
	for _, name := range byScenario.keys {
		of := byScenario.of[name]
		p := chart.Point{X: find(of, "total", "net", "scr"), Y: find(of, "total", "net", "roe"), Lower: math.NaN()}
		if all.Points = append(all.Points, p); find(of, "total", "net", "chosen") == 1 {
			chosen.Points = append(chosen.Points, p)
		}
	}
	if len(all.Points) > 1 {
		frontier := toSeries("efficient frontier", where(series, func(p reports.Point) bool { return p.Series == "efficient_frontier" }), false)
		b.draw(chart.Chart{Title: "Return against capital", X: chart.Axis{Label: "Net SCR" + money}, Y: chart.Axis{Label: "Return on equity", Percent: true},
			Series: slices.DeleteFunc([]chart.Series{all, chosen, frontier}, func(s chart.Series) bool { return len(s.Points) == 0 })})
	}
}

// drawScenarios compares the scenarios on the figures that decide most.
func (b *block) drawScenarios(metrics []reports.Metric) {
	order := []string{"markup", "scr", "premium", "ruin_probability", "premium_per_million", "tvar", "var", "mean"}
	compared := where(metrics, func(m reports.Metric) bool { return m.IsHeadline() && slices.Contains(order, m.Metric) })
	slices.SortStableFunc(compared, func(a, b reports.Metric) int { return slices.Index(order, a.Metric) - slices.Index(order, b.Metric) })
	byFigure, drawn := group(compared, metricName), 0
	for _, name := range byFigure.keys {
		all := byFigure.of[name]
		if drawn == 2 || len(all) < 2 && all[0].Metric != "markup" {
			continue
		}
		c := chart.Chart{Title: name + " by scenario", X: chart.Axis{Label: words(all[0].Label()), Percent: isShare(all[0].Metric)}}
		for _, m := range all {
			bar := chart.Bar{Label: m.Scenario, To: float64(m.Value), Lower: float64(m.Lower), Upper: float64(m.Upper), Colour: 5}
			if m.Scenario == reports.BaseScenario {
				bar.Colour = 0
			}
			c.Bars = append(c.Bars, bar)
		}
		b.draw(ranked(c, "Scenarios"))
		drawn++
	}
}

// drawSeries shows ruin over time, and the sweeps: for each swept setting, its most telling figure.
func (b *block) drawSeries(series []reports.Point) {
	byName := group(series, func(p reports.Point) string { return p.Series })
	for _, name := range []string{"ruin_probability", "expected_reserve"} {
		lines := group(byName.of[name], func(p reports.Point) string { return p.Scenario })
		c := chart.Chart{Title: words(name) + " over time", X: chart.Axis{Label: "Period"}, Y: chart.Axis{Label: words(name), Percent: isShare(name)}}
		if len(lines.keys) > chart.MostSeries {
			c.Title += fmt.Sprintf(", %d of %d scenarios", chart.MostSeries, len(lines.keys))
		}
		for _, scenario := range lines.keys[:min(len(lines.keys), chart.MostSeries)] {
			c.Series = append(c.Series, toSeries(scenario, lines.of[scenario], false))
		}
		b.draw(c)
	}
	bySetting := group(where(byName.keys, func(name string) bool { return strings.Contains(name, ":") }), func(name string) string {
		setting, _, _ := strings.Cut(name, ":")
		return setting
	})
	for _, setting := range bySetting.keys[:min(len(bySetting.keys), 10)] {
		names := bySetting.of[setting]
		name := names[max(slices.IndexFunc(names, func(name string) bool { return strings.HasSuffix(name, "premium") || strings.HasSuffix(name, "markup") }), 0)]
		metric := name[len(setting)+1:]
		c := chart.Chart{Title: "Sensitivity to " + setting, X: chart.Axis{Label: setting}, Y: chart.Axis{Label: words(metric), Percent: isShare(metric)}}
		lines := group(byName.of[name], func(p reports.Point) string { return p.Subject })
		for _, subject := range lines.keys[:min(len(lines.keys), chart.MostSeries)] {
			c.Series = append(c.Series, toSeries(subject, lines.of[subject], false))
		}
		b.draw(c)
	}
}
