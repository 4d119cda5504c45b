//go:build linux

package bench

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

// BenchmarkLargeLake times the everyday commands on a synthetic project of 500 stages, with 1,000 runs
// in its lake, beside that project's first run. The old runs are links to the first one's manifest.
func BenchmarkLargeLake(b *testing.B) {
	tailrace, dir := binary(b), b.TempDir()
	sources, fits, simulations, fires := "sources:\n", "fits:\n", "simulations:\n", "year,loss\n"
	for i := range 125 {
		sources += fmt.Sprintf("  s%d: {path: fires.csv}\n", i)
		fits += fmt.Sprintf("  n%[1]d: {model: poisson, table: s%[1]d, date: year, years: 2000-2019}\n  x%[1]d: {model: lognormal, table: s%[1]d, value: loss}\n", i)
		simulations += fmt.Sprintf("  b%[1]d: {model: portfolio, lines: {a: {frequency: {fit: n%[1]d}, severity: {fit: x%[1]d}}}}\n", i)
		fires += fmt.Sprintf("%d,%d\n", 2000+i%20, 1+i*i%97)
	}
	project := filepath.Join(dir, "tailrace.yaml")
	if err := errors.Join(os.WriteFile(project, []byte(sources+fits+simulations), 0o600), os.WriteFile(filepath.Join(dir, "fires.csv"), []byte(fires), 0o600)); err != nil {
		b.Fatal(err)
	}
	first := measure(b, tailrace, "run", "--config", project).seconds
	for i := range 999 {
		old := filepath.Join(dir, "lake", "runs", fmt.Sprintf("20200101T000000Z-%04x", i))
		if err := errors.Join(os.Mkdir(old, 0o700), os.Link(filepath.Join(dir, "lake", "latest", "manifest.json"), filepath.Join(old, "manifest.json"))); err != nil {
			b.Fatal(err)
		}
	}
	for _, command := range []string{"status", "runs", "run"} {
		b.Run(command, func(b *testing.B) {
			for b.Loop() {
				measure(b, tailrace, command, "--config", project)
			}
			b.ReportMetric(first*float64(b.N)/b.Elapsed().Seconds(), "first-run/this")
		})
	}
}
