package page

import (
	"fmt"
	"strings"
	"time"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/reports"
)

func count(n reports.Number) string {
	if n.IsNull() {
		return "–"
	}
	digits, _, _ := strings.Cut(reports.Count(int64(n), ""), " ")
	return digits
}

func dataSection(run lake.Summary, rows *reports.Rows) *section {
	b := &block{Graph: newGraph(rows.Stages)}
	sources := grid{Title: "Sources", Header: []string{"Source", "Dates", "Newest is", "Read", "Kept", "Rejected"}, Numbers: 2}
	stages := grid{Title: "Stages", Folded: true, Header: []string{"Stage", "Status", "Why", "Result", "Notes", "Seconds"}, Numbers: 5}
	today := run.StartedAt
	if asOf, err := time.Parse(time.DateOnly, run.AsOf); err == nil {
		today = asOf
	}
	for _, s := range rows.Stages {
		stages.Rows = append(stages.Rows, []string{s.Stage, s.Status, s.Reason, s.Summary, s.Notes, fmt.Sprintf("%.2f", float64(s.Seconds))})
		if s.Kind != "ingest" {
			continue
		}
		dates, age := "", ""
		if !s.LastDate.IsZero() {
			dates = s.FirstDate.Format(time.DateOnly) + " to " + s.LastDate.Format(time.DateOnly)
			age = reports.Count((today.Unix()-s.LastDate.Unix())/86400, "day") + " old"
		}
		sources.Rows = append(sources.Rows, []string{s.Stage, dates, age, count(reports.Number(s.RowsRead)), count(reports.Number(s.RowsKept)), count(reports.Number(s.RowsRejected))})
	}
	checks := grid{Title: "Checks", Folded: true, Header: []string{"Check", "Stage", "Outcome", "Found"}, Numbers: 4}
	for _, c := range rows.Checks {
		checks.Rows = append(checks.Rows, []string{c.Check, c.Stage, c.Outcome, c.Message})
	}
	b.list(sources)
	b.list(checks)
	b.list(stages)
	return &section{ID: "data", Title: "Data", Blocks: []*block{b}}
}

// graph lays the stages out in columns, each to the right of its inputs.
type graph struct {
	Width, Height int
	Nodes         []node
	Edges         []string
}

type node struct {
	X, Y              int
	Name, Label, Kind string
}

const (
	nodeWidth, columnWidth, rowHeight = 140, 190, 32
	mostNodes                         = 80
)

func newGraph(stages []reports.Stage) *graph {
	if len(stages) > mostNodes {
		return nil
	}
	g, placed, filled := &graph{}, map[string]node{}, map[int]int{}
	for _, s := range stages {
		n, inputs := node{Name: s.Stage, Label: s.Stage, Kind: s.Kind}, strings.FieldsFunc(s.Inputs, func(r rune) bool { return r == ',' })
		if runes := []rune(s.Stage); len(runes) > 19 {
			n.Label = string(runes[:18]) + "…"
		}
		for i, input := range inputs {
			if n.X = max(n.X, placed[input].X+columnWidth); i == 0 || placed[input].Y < n.Y {
				n.Y = placed[input].Y
			}
		}
		n.Y = max(n.Y, filled[n.X])
		for _, input := range inputs {
			x, y := placed[input].X+nodeWidth, placed[input].Y+12
			g.Edges = append(g.Edges, fmt.Sprintf("M%d %dC%d %d %d %d %d %d", x, y, x+30, y, n.X-30, n.Y+12, n.X, n.Y+12))
		}
		placed[s.Stage], filled[n.X] = n, n.Y+rowHeight
		g.Nodes, g.Width, g.Height = append(g.Nodes, n), max(g.Width, n.X+nodeWidth+2), max(g.Height, n.Y+rowHeight)
	}
	return g
}
