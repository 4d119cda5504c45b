package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// row is one benchmark: its figures, or the word that says why it has none.
type row struct {
	name    string
	figures []figure
	outcome string
}

type figure struct {
	value float64
	unit  string
}

var (
	resultLine  = regexp.MustCompile(`^Benchmark(\S+?)(?:-\d+)?\s+\d+\s+(.+ ns/op.*)$`)
	outcomeLine = regexp.MustCompile(`^\s*--- (SKIP|FAIL): Benchmark(\S+)`)
)

// labels words the units that the benchmarks report. Any other unit is printed as it stands.
var labels = map[string]string{
	"cold-s":          "Into an empty lake, s",
	"unchanged-s":     "Unchanged, s",
	"cold/unchanged":  "Unchanged, times faster",
	"MB/s":            "Throughput, MB/s",
	"tailrace/duckdb": "Throughput, times DuckDB's",
	"where/plain":     "Throughput with a `where`, times that without",
	"peak-MB":         "Peak memory, MB",
	"duckdb-peak-MB":  "DuckDB's peak memory, MB",
	"peer-s":          "Peer, s",
	"peer-ms":         "Peer, ms",
	"times-faster":    "Times faster than the peer",
	"one-s":           "One scenario, s",
	"variant-s":       "This variant, s",
	"variant/one":     "Time, in single scenarios",
	"first-run/this":  "Times faster than the first run",
	"ppm-off":         "Error of the mean, parts per million",
}

// severalProcesses names the benchmarks whose loop holds several runs, so that its time means nothing.
var severalProcesses = regexp.MustCompile(`^(MainJob|Ingest|MultiLine)(/|$)`)

func tabulate(in io.Reader, out io.Writer) error {
	rows, err := parse(in)
	if len(rows) == 0 {
		return errors.Join(err, errors.New("no benchmark ran"))
	}
	w := bufio.NewWriter(out)
	fmt.Fprint(w, "\n| Benchmark | Figure | Value |\n| --- | --- | ---: |\n")
	for _, r := range rows {
		if r.outcome != "" {
			fmt.Fprintf(w, "| %s | | %s |\n", r.name, r.outcome)
		}
		for _, f := range r.figures {
			if f.unit != "ns/op" || !severalProcesses.MatchString(r.name) {
				label, value := f.describe()
				fmt.Fprintf(w, "| %s | %s | %s |\n", r.name, label, round(value))
			}
		}
	}
	return errors.Join(err, w.Flush())
}

func parse(in io.Reader) (rows []row, err error) {
	lines := bufio.NewScanner(in)
	for lines.Scan() {
		if m := outcomeLine.FindStringSubmatch(lines.Text()); m != nil {
			r := row{name: m[2], outcome: "skipped"}
			if m[1] == "FAIL" {
				r.outcome, err = "failed", errors.Join(err, fmt.Errorf("%s failed", r.name))
			}
			rows = append(rows, r)
		} else if m := resultLine.FindStringSubmatch(lines.Text()); m != nil {
			r := row{name: m[1]}
			for words := strings.Fields(m[2]); len(words) > 0; words = words[2:] {
				value, bad := strconv.ParseFloat(words[0], 64)
				if bad != nil || len(words) < 2 {
					return rows, fmt.Errorf("%s: %q is not pairs of a number and a unit", r.name, m[2])
				}
				r.figures = append(r.figures, figure{value, words[1]})
			}
			rows = append(rows, r)
		}
	}
	return rows, errors.Join(err, lines.Err())
}

func (f figure) describe() (label string, value float64) {
	switch {
	case f.unit == "ns/op" && f.value < 1e8:
		return "Time, ms", f.value / 1e6
	case f.unit == "ns/op":
		return "Time, s", f.value / 1e9
	case labels[f.unit] != "":
		return labels[f.unit], f.value
	default:
		return f.unit, f.value
	}
}

// round keeps three significant digits, and every digit before the point.
func round(x float64) string {
	if math.Abs(x) >= 100 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.3g", x)
}
