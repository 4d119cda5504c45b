package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tailrace/tailrace/reports"
)

// movingBook is a synthetic project whose mean loss is the fitted rate times a constant claim.
type movingBook struct {
	*testing.T
	dir string
	// item is the total's metric that the test follows.
	item string
}

// newMovingBook publishes a first run, with a rate of 1 and a claim of 1.
func newMovingBook(t *testing.T, sets ...string) movingBook {
	b := movingBook{t, t.TempDir(), "mean"}
	b.write("tailrace.yaml", `
sources: {fires: {path: fires.csv}}
fits: {rate: {model: poisson, table: fires, date: date, years: 2019-2020}}
simulations:
  book:
    model: portfolio
    lines: {fire: {frequency: {fit: rate}, severity: {model: constant, value: 1}}}
`)
	b.setRate(1)
	b.run(sets...)
	return b
}

func (b movingBook) write(name, text string) {
	if err := os.WriteFile(filepath.Join(b.dir, name), []byte(text), 0o600); err != nil {
		b.Fatal(err)
	}
}

func (b movingBook) setRate(rate int) {
	b.write("fires.csv", "date,loss\n"+strings.Repeat("2019-03-01,1\n2020-03-01,1\n", rate))
}

func (b movingBook) command(args ...string) string {
	return tailrace(b.T, append(args, "--config", filepath.Join(b.dir, "tailrace.yaml"))...)
}

func (b movingBook) run(sets ...string) string {
	args := []string{"run", "--json"}
	for _, set := range sets {
		args = append(args, "--set", set)
	}
	return b.command(args...)
}

// changes returns the rows of one kind that diff has on the followed metric.
func (b movingBook) changes(kind string, ids ...string) []reports.Change {
	var changes []reports.Change
	if err := json.Unmarshal([]byte(b.command(append([]string{"diff", "--json"}, ids...)...)), &changes); err != nil {
		b.Fatal(err)
	}
	return slices.DeleteFunc(changes, func(c reports.Change) bool {
		return c.Kind != kind || c.Item != b.item || c.Subject != "total" || c.Basis != "gross"
	})
}

func (b movingBook) wantParts(causes []string, moves ...float64) {
	b.Helper()
	parts, whole := b.changes(reports.Attribution), b.changes(reports.MetricChange)[0]
	if len(parts) != len(causes) {
		b.Fatalf("got %+v, want %q", parts, causes)
	}
	reached := whole.Before
	for i, p := range parts {
		if p.Cause != causes[i] || p.Step != int64(i+1) || p.Before != reached || i < len(moves) && math.Abs(float64(p.Move)-moves[i]) > 1e-9 {
			b.Errorf("part %d is %+v; want %q of %v, from %v", i+1, p, causes, moves, reached)
		}
		reached = p.After
	}
	if len(parts) > 0 && reached != whole.After {
		b.Errorf("the parts end at %v, the metric at %v", reached, whole.After)
	}
}

const claimKey = "simulations.book.lines.fire.severity"

func TestAttributionMatchesTheClosedForm(t *testing.T) {
	b := newMovingBook(t)
	first := runIDs.FindString(b.command("runs"))
	b.setRate(2)
	b.run(claimKey + ".value=3")
	b.wantParts([]string{"fit rate", "setting lines.fire.severity.value"}, (2-1)*1, 2*(3-1))
	text := b.command("diff")
	for _, want := range []string{"1 → 6", "real", "fit rate", "2 rows → 4 rows", "1 → 3"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%s", want, text)
		}
	}
	b.run(claimKey + ".value=3")
	if text := b.command("diff"); !strings.Contains(text, "Nothing changed") {
		t.Errorf("an unchanged run gave:\n%s", text)
	}
	if whole := b.changes(reports.MetricChange, first, "latest"); len(whole) != 1 || whole[0].Move != 5 || len(b.changes(reports.Attribution, first)) > 0 {
		t.Errorf("across two runs, got %+v; want a move of 5 without parts", whole)
	}
}

func TestInvalidStepsAreMerged(t *testing.T) {
	b := newMovingBook(t)
	b.run(claimKey + "={model: gamma, shape: 2, scale: 4}")
	const key = "setting lines.fire.severity."
	b.wantParts([]string{key + "value + " + key + "model + " + key + "shape + " + key + "scale"}, 2*4-1)
}

func TestSeedChangeIsNoise(t *testing.T) {
	sampled := []string{"simulations.book.method=monte_carlo", "simulations.book.years=20000", claimKey + "={model: gamma, shape: 2, scale: 1}"}
	b := newMovingBook(t, sampled...)
	b.item = "var 99.5%"
	b.run(append(sampled, "seed=1")...)
	b.wantParts([]string{"seed"})
	whole := b.changes(reports.MetricChange)[0]
	if whole.Verdict != "noise" {
		t.Errorf("got %+v; want noise", whole)
	}
	// On shared random numbers, claims of twice the size double the sampled quantile.
	b.run(append(sampled, "seed=2", claimKey+".scale=2")...)
	b.wantParts([]string{"setting lines.fire.severity.scale", "seed"}, float64(whole.After))
	if whole = b.changes(reports.MetricChange)[0]; whole.Verdict != "real" {
		t.Errorf("got %+v; want a real move", whole)
	}
}

func TestAttributionTurnsOffWithoutARerun(t *testing.T) {
	b := newMovingBook(t)
	const off = "simulations.book.attribute=false"
	if out := b.run(off); strings.Contains(out, `"status": "ran"`) {
		t.Errorf("a stage ran again:\n%s", out)
	}
	b.setRate(2)
	b.run(off)
	b.wantParts(nil)
}

func TestLostFitOnlyWarns(t *testing.T) {
	b := newMovingBook(t)
	if err := os.RemoveAll(filepath.Join(b.dir, "lake", "cache")); err != nil {
		t.Fatal(err)
	}
	b.setRate(2)
	if out := b.run(); !strings.Contains(out, "no longer in the cache") {
		t.Errorf("no warning in:\n%s", out)
	}
	b.wantParts(nil)
}

func TestProgramTakesTheRemainder(t *testing.T) {
	b := newMovingBook(t)
	run := latestRun(t, filepath.Join(b.dir, "lake"))
	for i := range run.Stages {
		run.Stages[i].Recipe.Build = "another"
	}
	text, err := json.Marshal(run.Manifest)
	if err == nil {
		err = os.Remove(filepath.Join(run.Dir, "manifest.json"))
	}
	if err != nil {
		t.Fatal(err)
	}
	b.write("lake/latest/manifest.json", string(text))
	b.setRate(3)
	b.run()
	b.wantParts([]string{"program", "fit rate"}, 0, 2)
}
