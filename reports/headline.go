package reports

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// BaseScenario is the scenario that has no overrides.
const BaseScenario = "base"

// Label names the figure, with its level if it has one.
func (m Metric) Label() string {
	if m.Level.IsNull() {
		return m.Metric
	}
	return fmt.Sprintf("%s %.6g%%", m.Metric, 100*float64(m.Level))
}

// Headlines picks the few figures of the base scenario that a reader wants first.
func Headlines(metrics []Metric) []Metric {
	hasNet := map[string]bool{}
	for _, m := range metrics {
		if m.Scenario == BaseScenario && m.Subject == "total" && m.Basis == "net" {
			hasNet[m.Simulation] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(metrics), func(m Metric) bool {
		if m.Scenario != BaseScenario {
			return true
		}
		// These gross figures lead only where there are no net ones.
		if m.Subject == "total" && m.Basis == "gross" && slices.Contains([]string{"scr", "premium", "ruin_probability"}, m.Metric) {
			return hasNet[m.Simulation]
		}
		return !m.IsHeadline()
	})
}

// IsHeadline reports whether the figure is among the few of its scenario that a reader wants first.
func (m Metric) IsHeadline() bool {
	total, ceded := m.Subject == "total", m.Basis == "ceded"
	if total && ceded {
		return false
	}
	switch m.Metric {
	case "mean":
		return ceded || total && m.Basis == "gross"
	case "premium":
		return ceded
	case "scr", "roe", "solvency_ratio":
		return total && m.Basis == "net"
	case "premium_per_million", "markup", "capm_price", "highest_markup":
		return true
	case "ruin_probability", "expected_reserve":
		return total && m.Basis == "gross"
	case "tvar":
		return m.Subject == "industry" && m.Level == 0.99
	case "var":
		return total && m.Level == 0.995
	default:
		return false
	}
}

// Summarise describes a simulation in one line, by its first headline on a treaty if it has one.
func Summarise(metrics []Metric) string {
	headlines := Headlines(metrics)
	if len(headlines) == 0 {
		return Count(int64(len(metrics)), "figure")
	}
	m := headlines[max(slices.IndexFunc(headlines, func(m Metric) bool { return m.Basis == "ceded" }), 0)]
	return fmt.Sprintf("%s: %s %s (%s)", m.Subject, m.Label(), Figure(m.Value, m.Error), m.Method)
}

// HeadlineText lays the headlines out for a terminal.
func HeadlineText(metrics []Metric) string {
	var g grid
	for _, m := range Headlines(metrics) {
		spread := ""
		if float64(m.Error) > 1e-5*math.Abs(float64(m.Value)) { // a smaller one lies beyond the digits shown
			spread = "± " + Figure(m.Error, m.Error/10)
		}
		g.rows = append(g.rows, []string{m.Simulation, m.Subject, m.Basis, m.Label(), Figure(m.Value, m.Error), spread, m.Method + m.intervalText()})
	}
	g.rightAligned = []bool{4: true, 6: false}
	var text strings.Builder
	g.render(&text)
	return text.String()
}

// intervalText describes the interval under parameter uncertainty, if there is one.
func (m Metric) intervalText() string {
	switch {
	case m.Lower.IsNull():
		return ""
	case m.Upper.IsNull():
		return fmt.Sprintf("  (95%%: %s or more)", Figure(m.Lower, m.Error))
	default:
		return fmt.Sprintf("  (95%%: %s to %s)", Figure(m.Lower, (m.Upper-m.Lower)/10), Figure(m.Upper, (m.Upper-m.Lower)/10))
	}
}
