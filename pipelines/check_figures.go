package pipelines

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/suggest"
	"github.com/tailrace/tailrace/internal/table"
	"github.com/tailrace/tailrace/reports"
)

// checkedFigure is a row count, parameter or metric, under a label that is the same in every run.
type checkedFigure struct {
	label string
	value float64
}

// breach says which bound a value passes, or nothing.
func (c *publishCheck) breach(value float64) string {
	switch {
	case c.Min != nil && value < *c.Min:
		return "below min " + table.FormatFloat(*c.Min)
	case c.Max != nil && value > *c.Max:
		return "above max " + table.FormatFloat(*c.Max)
	}
	return ""
}

// resultTable names the table that holds the check's figures.
func (c *publishCheck) resultTable() string {
	if c.Type == "rows" {
		return c.target.name
	}
	return c.Type + "s"
}

// pick returns the check's figures from a table of parameters or metrics, or says which key matches nothing.
func (c *publishCheck) pick(t *table.Table) ([]checkedFigure, error) {
	type filter struct{ column, want string }
	valueColumn, filters := "estimate", []filter{{"fit", c.Fit}, {"parameter", c.Parameter}, {"group", c.Group}}
	if c.Type == "metric" {
		level := ""
		if c.Level != nil {
			level = table.FormatFloat(*c.Level)
		}
		valueColumn, filters = "value", []filter{
			{"simulation", c.Simulation}, {"scenario", cmp.Or(c.Scenario, "base")}, {"subject", c.Subject},
			{"basis", c.Basis}, {"metric", c.Metric}, {"level", level},
		}
	}
	values, err := t.NumericColumn(valueColumn)
	if err != nil {
		return nil, err
	}
	rows, labels := make([]int, t.Len()), make([]string, t.Len())
	for i := range rows {
		rows[i] = i
	}
	for _, f := range filters {
		column, err := t.Column(f.column)
		if err != nil {
			return nil, err
		}
		var others []string
		rows = slices.DeleteFunc(rows, func(row int) bool {
			cell := column.Format(row)
			labels[row] = strings.TrimSpace(labels[row] + " " + cell)
			differs := f.want != "" && cell != f.want
			if differs && cell != "" {
				others = append(others, cell)
			}
			return differs
		})
		if len(rows) == 0 {
			slices.Sort(others)
			return nil, fmt.Errorf("%w %s %q; %s", errNoFigure, f.column, f.want, suggest.Hint(f.want, slices.Compact(others)))
		}
	}
	figures := make([]checkedFigure, len(rows))
	for i, row := range rows {
		figures[i] = checkedFigure{labels[row], values.Float(row)}
	}
	return figures, nil
}

var errNoFigure = errors.New("no row has")

const rowCountLabel = "the row count"

func (r *run) currentFigures(c *publishCheck) ([]checkedFigure, error) {
	out := r.steps[c.target].output
	if c.Type == "rows" {
		return []checkedFigure{{rowCountLabel, float64(out.Table.Rows)}}, nil
	}
	rows := reports.Rows{Parameters: out.Rows.Parameters, Metrics: out.Rows.Metrics}
	tables := rows.Tables("")
	return c.pick(tables[slices.IndexFunc(tables, func(t *table.Table) bool { return t.Name == c.resultTable() })])
}

// earlierFigures returns the check's figures in the latest run. Without any, the finding says why.
func (r *run) earlierFigures(c *publishCheck) ([]checkedFigure, finding) {
	path, without := r.baselineTable(c.resultTable())
	if path == "" {
		return nil, without
	}
	if c.Type == "rows" {
		i := slices.IndexFunc(r.baseline.Outputs, func(f lake.File) bool { return f.Name == lake.TableFile(c.target.name) })
		return []checkedFigure{{rowCountLabel, float64(r.baseline.Outputs[i].Rows)}}, finding{}
	}
	t, err := lake.ReadTable(path, c.resultTable())
	var figures []checkedFigure
	if err == nil {
		figures, err = c.pick(t)
	}
	if errors.Is(err, errNoFigure) {
		return nil, uncompared("it has no such figure")
	}
	if err != nil {
		return nil, failing(math.NaN(), "cannot compare with the latest run: %v", err)
	}
	return figures, finding{}
}

// checkFigures gives a finding for the bounds of each matching figure, and one for its move.
func (r *run) checkFigures(c *publishCheck) (findings []finding) {
	figures, err := r.currentFigures(c)
	if err != nil {
		return []finding{failing(math.NaN(), "%v", err)}
	}
	for _, f := range figures {
		if math.IsNaN(f.value) {
			findings = append(findings, failing(f.value, "%s is null", f.label))
		} else if breach := c.breach(f.value); c.Min != nil || c.Max != nil {
			findings = append(findings, found(breach == "", f.value, "%s is %.10g, %s", f.label, f.value, cmp.Or(breach, "within bounds")))
		}
	}
	if c.MaxMove == nil {
		return findings
	}
	earlier, without := r.earlierFigures(c)
	if earlier == nil {
		return append(findings, without)
	}
	for _, f := range figures {
		i := slices.IndexFunc(earlier, func(was checkedFigure) bool { return was.label == f.label })
		if i < 0 {
			findings = append(findings, uncompared("it has no "+f.label))
			continue
		}
		if !math.IsNaN(f.value) {
			findings = append(findings, c.move(f, earlier[i].value))
		}
		earlier = slices.Delete(earlier, i, i+1)
	}
	for _, was := range earlier {
		findings = append(findings, failing(math.NaN(), "%s was in the latest run, and is gone", was.label))
	}
	return findings
}

// move judges (now − before) / |before|. Any move away from 0 is too large.
func (c *publishCheck) move(now checkedFigure, before float64) finding {
	if math.IsNaN(before) {
		return failing(before, "%s was null in the latest run, and is %.10g", now.label, now.value)
	}
	move := 0.0
	if now.value != before {
		move = (now.value - before) / math.Abs(before)
	}
	return found(math.Abs(move) <= *c.MaxMove, move, "%s moved %+.4g%%, from %.10g to %.10g; max_move is %.4g%%", now.label, 100*move, before, now.value, 100**c.MaxMove)
}
