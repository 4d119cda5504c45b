package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// A Poisson rate from 100 synthetic events is drawn with a standard deviation of 1/√100 in its
// logarithm, and the pure premium is proportional to it.
func TestUncertaintyMatchesTheRatesInterval(t *testing.T) {
	const draws, project = 400, `
sources: {events: {path: events.csv}}
fits: {count: {model: poisson, table: events, date: year, years: 2001-2100}}
simulations:
  book:
    model: portfolio
    method: monte_carlo
    years: 100
    lines: {fire: {frequency: {fit: count}, severity: {model: constant, value: 1}}}
    scenarios: {double: {lines.fire.severity.value: 2}}
    uncertainty: {draws: 400}
`
	dir := t.TempDir()
	for name, text := range map[string]string{"tailrace.yaml": project, "events.csv": "year,loss\n" + strings.Repeat("2005,1\n", 100)} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	type row struct {
		Scenario, Subject, Basis, Metric string
		Value, Lower, Upper              float64
	}
	var runs [2][]row
	for i, jobs := range []string{"1", "3"} {
		file := filepath.Join(dir, "tailrace.yaml")
		tailrace(t, "run", "--config", file, "--force", "--jobs", jobs)
		if err := json.Unmarshal([]byte(tailrace(t, "show", "metrics", "--config", file, "--json")), &runs[i]); err != nil {
			t.Fatal(err)
		}
	}
	// Four standard errors of a sample's 2.5% point, √(p(1 − p)/n)/φ(1.96), on that scale.
	tolerance, checked := 4*0.1*math.Sqrt(0.025*0.975/draws)/0.05845, 0
	for i, r := range runs[0] {
		if r != runs[1][i] {
			t.Errorf("--jobs changes %+v to %+v", r, runs[1][i])
		}
		if r.Subject == "fire" && r.Basis == "gross" && r.Metric == "premium" {
			checked++
			if math.Abs(math.Log(r.Lower/r.Value)+0.196) > tolerance || math.Abs(math.Log(r.Upper/r.Value)-0.196) > tolerance {
				t.Errorf("%+v, want the value times exp(±0.196)", r)
			}
		}
	}
	if checked != 2 {
		t.Errorf("%d premiums, want one for each of 2 scenarios", checked)
	}
}
