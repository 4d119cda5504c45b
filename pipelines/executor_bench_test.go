package pipelines

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// BenchmarkUnit measures the units of one synthetic treaty: 16,384 of its years, and a draw of 100,000.
func BenchmarkUnit(b *testing.B) {
	const project = `
sources: {claims: {path: claims.csv}}
fits: {count: {model: poisson, table: claims, date: year, years: 2001-2010}}
simulations:
  book:
    model: portfolio
    method: monte_carlo
    lines: {fire: {frequency: {fit: count}, severity: {model: lognormal, mean: 5, sd: 10}}}
    treaties: {layer: {type: excess_of_loss, lines: [fire], retention: 20, limit: 50, reinstatements: [1, 1], premium: 10}}
    uncertainty: {draws: 1000, years: 100000}
`
	for name, years := range map[string]string{"years": "100000", "draw": "100"} {
		b.Run(name, func(b *testing.B) {
			dir := b.TempDir()
			for name, text := range map[string]string{"tailrace.yaml": project, "claims.csv": "year,loss\n" + strings.Repeat("2005,1\n", 100)} {
				if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
					b.Fatal(err)
				}
			}
			p, err := Load(Settings{Config: filepath.Join(dir, "tailrace.yaml"), Sets: []string{"simulations.book.years=" + years}})
			if err != nil {
				b.Fatal(err)
			}
			var first Job
			_, err = p.Run(b.Context(), Options{Executor: executorFunc(func(_ context.Context, job Job, _ func([]byte) error) error {
				first = job
				return errors.New("only the job is wanted")
			})})
			if first.Units == 0 {
				b.Fatal(err)
			}
			var result []byte
			for b.Loop() {
				if result, err = Perform(b.Context(), first.Plan, 0); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(len(first.Plan)), "plan-bytes")
			b.ReportMetric(float64(len(result)), "result-bytes")
		})
	}
}
