package reports

import (
	"cmp"
	"fmt"
	"math"
	"strings"
)

// shownChanges is the most rows of one section of ChangesText.
const shownChanges = 40

// ChangesText lays changes out for a terminal: first the moves of the headlines with their causes,
// then what changed before them. Other metrics are counted, and listed only where no headline moved.
func ChangesText(changes []Change, headlines []Metric) string {
	leads := map[MetricKey]bool{}
	for _, m := range headlines {
		leads[m.Key()] = true
	}
	parts, byKind := map[MetricKey][]Change{}, map[string][]Change{}
	var moves, others []Change
	for _, c := range changes {
		switch {
		case c.Kind == Attribution:
			parts[c.Key()] = append(parts[c.Key()], c)
		case c.Kind != MetricChange:
			byKind[c.Kind] = append(byKind[c.Kind], c)
		case leads[c.Key()]:
			moves = append(moves, c)
		default:
			others = append(others, c)
		}
	}
	if len(moves) == 0 {
		moves, others = others, nil
	}
	var text strings.Builder
	section := func(title string, changes []Change, rightAligned []bool, rows func(Change) [][]string) {
		if len(changes) == 0 {
			return
		}
		g := grid{rightAligned: rightAligned}
		for _, c := range changes[:min(len(changes), shownChanges)] {
			g.rows = append(g.rows, rows(c)...)
		}
		text.WriteString("\n" + title + "\n")
		g.render(&text)
		if len(changes) > shownChanges {
			fmt.Fprintf(&text, "  and %d more; list them with --format csv\n", len(changes)-shownChanges)
		}
	}
	section("Metrics", moves, []bool{2: true, 4: false}, func(c Change) [][]string { return moveRows(c, parts[c.Key()]) })
	if len(others) > 0 {
		beyond := 0
		for _, c := range others {
			if c.Verdict == "real" {
				beyond++
			}
		}
		fmt.Fprintf(&text, "  %s changed, %d beyond noise; list them with --format csv\n", Count(int64(len(others)), "other metric"), beyond)
	}
	section("Parameters", byKind[ParameterChange], make([]bool, 3), func(c Change) [][]string {
		return [][]string{{indented(c.Stage, c.Subject, c.Item), c.figures(), c.percent()}}
	})
	section("Settings", byKind[SettingChange], make([]bool, 2), func(c Change) [][]string {
		return [][]string{{indented(c.Item), brief(c.BeforeText) + " → " + brief(c.AfterText)}}
	})
	section("Inputs", byKind[InputChange], make([]bool, 3), func(c Change) [][]string {
		count := func(n Number) string {
			if n.IsNull() {
				return "–"
			}
			return Count(int64(n), "row")
		}
		return [][]string{{indented(c.Stage, c.Item), c.Verdict, count(c.Before) + " → " + count(c.After)}}
	})
	return cmp.Or(text.String(), "\nNothing changed.\n")
}

func moveRows(c Change, parts []Change) [][]string {
	scenario, verdict := c.Scenario, c.Verdict
	if scenario == BaseScenario {
		scenario = ""
	}
	switch c.Verdict {
	case "noise":
		verdict = "within noise (± " + Figure(c.Noise, c.Noise/10) + ")"
	case "unknown":
		verdict = "noise unknown"
	}
	rows := [][]string{{indented(c.Stage, scenario, c.Subject, c.Basis, c.Item), c.figures(), signed(c.Move), c.percent(), verdict}}
	for _, part := range parts {
		if part.Move != 0 {
			rows = append(rows, []string{"      " + brief(part.Cause), "", signed(part.Move)})
		}
	}
	return rows
}

func indented(words ...string) string {
	return "  " + strings.Join(strings.Fields(strings.Join(words, " ")), " ")
}

func brief(text string) string {
	const width = 80
	if letters := []rune(text); len(letters) > width {
		return string(letters[:width-1]) + "…"
	}
	return cmp.Or(text, "–")
}

func signed(n Number) string {
	if n > 0 {
		return "+" + Figure(n, 0)
	}
	return Figure(n, 0)
}

func (c Change) figures() string { return Figure(c.Before, 0) + " → " + Figure(c.After, 0) }

func (c Change) percent() string {
	share := 100 * c.Move / Number(math.Abs(float64(c.Before)))
	if share.IsNull() {
		return ""
	}
	return fmt.Sprintf("%+.1f%%", float64(share))
}
