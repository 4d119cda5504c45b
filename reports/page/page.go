// Package page renders a run's tables as one self-contained HTML page. It recomputes nothing.
package page

import (
	"cmp"
	_ "embed" // the template
	"fmt"
	"html/template"
	"io"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/reports"
	"github.com/tailrace/tailrace/reports/internal/chart"
)

// File is the page's name in a run's folder.
const File = "report.html"

//go:embed page.html
var layout string

type page struct {
	RunID, Subtitle string
	// Verdict sums the run up, and Sound is false if anything needs a look.
	Verdict  string
	Sound    bool
	Alerts   []alert
	Sections []*section
}

type alert struct{ Label, Text string }

type section struct {
	ID, Title string
	Blocks    []*block
}

// block is a heading with what stands under it: one stage's results, as a rule.
type block struct {
	Title, Note string
	Cards       []card
	Graph       *graph
	Figures     []*figure
	Grids       []grid
}

type card struct{ Label, Value, Detail string }

type figure struct {
	chart.Chart
	// Drawing is trusted: the chart package escapes all text in it.
	Drawing template.HTML
}

type grid struct {
	Title  string
	Folded bool
	Header []string
	// Numbers is the first of the columns that hold figures.
	Numbers int
	Rows    [][]string
}

func (b *block) draw(c chart.Chart) { b.Figures = append(b.Figures, &figure{Chart: c}) }

// mostRows keeps a page with hundreds of groups or scenarios quick to open.
const mostRows = 2000

func (b *block) list(g grid) {
	if len(g.Rows) > mostRows {
		g.Title, g.Rows = fmt.Sprintf("%s (the first %d of %d)", g.Title, mostRows, len(g.Rows)), g.Rows[:mostRows]
	}
	if len(g.Rows) > 0 {
		g.Folded = g.Folded || len(g.Rows) > 16
		b.Grids = append(b.Grids, g)
	}
}

// Write renders a run. The lake supplies its parameters' history.
func Write(w io.Writer, store *lake.Lake, run lake.Summary, rows *reports.Rows) error {
	p := &page{RunID: run.ID}
	p.describe(run, rows)
	fits, simulations := &section{ID: "fits", Title: "Fits"}, &section{ID: "simulations", Title: "Simulations"}
	past := history(store, run)
	parameters, metrics := group(rows.Parameters, func(p reports.Parameter) string { return p.Fit }), group(rows.Metrics, func(m reports.Metric) string { return m.Simulation })
	diagnostics, curves := group(rows.Diagnostics, func(d reports.Diagnostic) string { return d.Fit }), group(rows.Curves, func(c reports.CurvePoint) string { return c.Simulation })
	series := group(rows.Series, func(p reports.Point) string { return p.Stage })
	for _, s := range rows.Stages {
		switch s.Kind {
		case "calibrate":
			fits.Blocks = append(fits.Blocks, fitBlock(s, parameters.of[s.Stage], diagnostics.of[s.Stage], series.of[s.Stage], past))
		case "simulate":
			simulations.Blocks = append(simulations.Blocks, simulationBlock(s, metrics.of[s.Stage], curves.of[s.Stage], series.of[s.Stage]))
		}
	}
	p.Sections = slices.DeleteFunc([]*section{headlineSection(rows), moveSection(rows), simulations, fits, dataSection(run, rows)},
		func(s *section) bool { return len(s.Blocks) == 0 })
	if err := p.drawFigures(); err != nil {
		return err
	}
	t, err := template.New(File).Parse(layout)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

// mostFigures bounds the charts of a section, so that a project of hundreds of stages still gets its page at once.
const mostFigures = 90

func (p *page) drawFigures() error {
	var drawing errgroup.Group
	drawing.SetLimit(runtime.GOMAXPROCS(0))
	for _, s := range p.Sections {
		left := mostFigures
		for _, b := range s.Blocks {
			if left <= 0 && len(b.Figures) > 0 {
				b.Figures, b.Note = nil, b.Note+" Its charts are left out, to keep the page small."
			}
			left -= len(b.Figures)
			for _, f := range b.Figures {
				drawing.Go(func() (err error) {
					defer func() { // an odd range must cost one chart, not the night's run
						if recover() != nil {
							f.Drawing = "This chart could not be drawn."
						}
					}()
					svg, err := f.SVG()
					f.Drawing = template.HTML(svg)
					return err
				})
			}
		}
	}
	return drawing.Wait()
}

// groups holds rows by a key, with the keys in the order of their first rows.
type groups[Row any] struct {
	keys []string
	of   map[string][]Row
}

func group[Row any](rows []Row, key func(Row) string) groups[Row] {
	g := groups[Row]{of: map[string][]Row{}}
	for _, row := range rows {
		k := key(row)
		if g.of[k] == nil {
			g.keys = append(g.keys, k)
		}
		g.of[k] = append(g.of[k], row)
	}
	return g
}

func where[Row any](rows []Row, keep func(Row) bool) []Row {
	return slices.DeleteFunc(slices.Clone(rows), func(row Row) bool { return !keep(row) })
}

func toSeries(name string, points []reports.Point, dots bool) chart.Series {
	s := chart.Series{Name: name, Dots: dots}
	for _, p := range points {
		s.Points = append(s.Points, chart.Point{X: float64(p.X), Y: float64(p.Y), Lower: float64(p.Lower), Upper: float64(p.Upper)})
	}
	slices.SortStableFunc(s.Points, func(a, b chart.Point) int { return cmp.Compare(a.X, b.X) })
	return s
}

// words turns a name of the tables into a label.
func words(name string) string {
	parts := strings.Fields(strings.ReplaceAll(name, "_", " "))
	for i, part := range parts {
		if acronym, ok := map[string]string{"var": "VaR", "tvar": "TVaR", "scr": "SCR", "mcr": "MCR", "bscr": "BSCR", "roe": "return on equity", "capm": "CAPM", "fft": "FFT", "monte": "Monte", "carlo": "Carlo"}[part]; ok {
			parts[i] = acronym
		}
	}
	return strings.Join(parts, " ")
}

// isShare reports whether a metric reads best as a percentage.
func isShare(metric string) bool {
	return strings.HasSuffix(metric, "roe") || strings.HasSuffix(metric, "solvency_ratio") || strings.HasSuffix(metric, "probability") || metric == "rate_on_line"
}

func show(metric string, value, err reports.Number) string {
	if isShare(metric) && !value.IsNull() {
		return reports.Figure(100*value, 100*err) + "%"
	}
	return reports.Figure(value, err)
}

func showInterval(metric string, lower, upper reports.Number) string {
	switch {
	case lower.IsNull() && upper.IsNull():
		return ""
	case upper.IsNull():
		return show(metric, lower, lower/100) + " or more"
	case lower.IsNull():
		return "up to " + show(metric, upper, upper/100)
	default:
		return show(metric, lower, (upper-lower)/20) + " to " + show(metric, upper, (upper-lower)/20)
	}
}

func metricName(m reports.Metric) string { return m.Subject + " " + m.Basis + " " + words(m.Label()) }

// Body writes the rows itself, because the template takes many times longer over thousands of cells.
func (g grid) Body() template.HTML {
	var out strings.Builder
	for _, row := range g.Rows {
		out.WriteString("<tr>")
		for i, cell := range row {
			open := "<td>"
			if i >= g.Numbers {
				open = `<td class="number">`
			}
			out.WriteString(open + template.HTMLEscapeString(cell) + "</td>")
		}
		out.WriteString("</tr>\n")
	}
	return template.HTML(out.String())
}
