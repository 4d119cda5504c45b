package fits

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tailrace/tailrace/calibrate"
	"github.com/tailrace/tailrace/reports"
)

// Result is the outcome of a fit. It survives a round trip through encoding/json.
type Result struct {
	Name     string       `json:"name"`
	Groups   []Group      `json:"groups"`
	Rows     reports.Rows `json:"rows"`
	Warnings []string     `json:"warnings,omitempty"`
	// Summary is the result in one line.
	Summary string `json:"summary"`
}

// Group is what later stages need of one group's fit.
type Group struct {
	// Name is the by values joined with /, or empty.
	Name string `json:"name"`
	Law  Law    `json:"law"`
	// Estimates are the parameters as fitted, before any move.
	Estimates []Estimate `json:"estimates"`
	// Covariance is in the order of Estimates. An entry that is not valid is null.
	Covariance [][]reports.Number `json:"covariance"`
	// Threshold is the one at which a tail was fitted, and Move takes its law to a lower one.
	Threshold float64 `json:"threshold,omitempty"`
	Move      *Move   `json:"move,omitempty"`
	// Follows marks a count whose law follows the move of the fit that it counts.
	Follows bool `json:"follows,omitempty"`
}

// Estimate is a fitted parameter and the domain in which it is drawn.
type Estimate struct {
	Value
	Domain calibrate.Domain `json:"domain,omitempty"`
}

// Law is the literal law that stands for a fit in a simulation.
type Law struct {
	Model  string  `json:"model"`
	Values []Value `json:"values"`
}

// Value is one key of a Law.
type Value struct {
	Name   string         `json:"name"`
	Number reports.Number `json:"number"`
}

// lawOf returns the law with the given settings followed by the estimates.
func lawOf(model string, estimates []calibrate.Estimate, settings ...Value) Law {
	law := Law{model, settings}
	for _, e := range estimates {
		law.Values = append(law.Values, Value{e.Name, reports.Number(e.Value)})
	}
	return law
}

// add appends one group's fit.
func (r *Result) add(name string, g *rowGroup, group Group, fit *calibrate.Fit) {
	for _, e := range slices.Concat(fit.Estimates, fit.Derived) {
		r.Rows.Parameters = append(r.Rows.Parameters, reports.Parameter{
			Fit: name, Group: g.name, Parameter: e.Name,
			Estimate: number(e.Value), StdError: number(e.StdError), Lower: number(e.Lower), Upper: number(e.Upper),
		})
	}
	for _, p := range fit.Series {
		r.Rows.Series = append(r.Rows.Series, reports.Point{
			Stage: name, Subject: g.name, Series: p.Series, X: number(p.X), Y: number(p.Y), Lower: number(p.Lower), Upper: number(p.Upper),
		})
	}
	for i, e := range fit.Estimates {
		group.Estimates = append(group.Estimates, Estimate{Value{e.Name, number(e.Value)}, e.Domain})
		row := make([]reports.Number, len(fit.Estimates))
		for j, v := range fit.Covariance[i] {
			row[j] = number(v)
		}
		group.Covariance = append(group.Covariance, row)
	}
	r.Groups = append(r.Groups, group)
	r.diagnose(name, g.name, "n", fit.N)
	r.diagnose(name, g.name, "rows_left_out", float64(g.leftOut))
	r.diagnose(name, g.name, "log_likelihood", fit.LogLikelihood)
	r.diagnose(name, g.name, "aic", fit.AIC())
	r.diagnose(name, g.name, "bic", fit.BIC())
	for _, s := range fit.Statistics {
		r.diagnose(name, g.name, s.Name, s.Value)
	}
	for _, warning := range fit.Warnings {
		r.Warnings = append(r.Warnings, g.prefix()+warning)
	}
}

func (r *Result) diagnose(name, group, statistic string, value float64) {
	r.Rows.Diagnostics = append(r.Rows.Diagnostics, reports.Diagnostic{Fit: name, Group: group, Statistic: statistic, Value: number(value)})
}

// number turns an infinity into null, as JSON does, so that a cached result equals a fresh one.
func number(v float64) reports.Number {
	if math.IsInf(v, 0) {
		return reports.Null()
	}
	return reports.Number(v)
}

func summarise(fitted []*calibrate.Fit, grouped bool) string {
	switch {
	case len(fitted) > 1:
		return fmt.Sprintf("%d groups", len(fitted))
	case grouped:
		return "1 group"
	}
	var parts []string
	if fitted[0].Model != "" {
		parts = append(parts, fitted[0].Model)
	}
	for _, e := range fitted[0].Estimates {
		switch {
		case math.IsInf(e.Value, 0):
			parts = append(parts, fitted[0].Limit+" limit")
		case math.IsNaN(e.StdError):
			parts = append(parts, e.Name+" "+brief(e.Value))
		default:
			parts = append(parts, e.Name+" "+brief(e.Value)+" ± "+brief(e.StdError))
		}
	}
	for _, e := range fitted[0].Derived {
		if strings.HasPrefix(e.Name, "moved_") {
			parts = append(parts, e.Name+" "+brief(e.Value))
		}
	}
	return strings.Join(parts, ", ")
}

// brief writes v to three significant digits, or to the unit if that is finer.
func brief(v float64) string {
	if size := math.Abs(v); size >= 100 && size < 1e15 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 3, 64)
}
