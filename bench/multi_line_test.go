//go:build linux

package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	selvaYears = 600_000
	// baselineYears is two blocks of years, so that two cores share them.
	baselineYears = 8192
)

// insurer is one way to run Selva's three lines.
type insurer struct {
	method string
	years  int
	// crowd multiplies the number of claims and divides their size.
	crowd float64
	// study adds six programmes under three dependence structures to the base.
	study bool
}

// run times the whole process, into an empty lake.
func (in insurer) run(b *testing.B, tailrace string) usage {
	b.Helper()
	example, err := os.ReadFile("../examples/multi-line/tailrace.yaml")
	if err != nil {
		b.Fatal(err)
	}
	end := "    scenarios:"
	if in.study {
		end = "  # Section 7.4"
	}
	project, _, found := strings.Cut(string(example), end)
	if !found {
		b.Fatalf("the example has no %q", end)
	}
	path := filepath.Join(b.TempDir(), "tailrace.yaml")
	if err := os.WriteFile(path, []byte(project), 0o600); err != nil {
		b.Fatal(err)
	}
	args := []string{"run", "--config", path, "--lake", b.TempDir()}
	set := func(setting string) { args = append(args, "--set", "simulations.insurer."+setting) }
	set("method=" + in.method)
	set(fmt.Sprint("years=", in.years))
	if in.crowd != 0 {
		set(fmt.Sprint("growth=", 1.019*in.crowd-1))
		set(fmt.Sprint("inflation=", 1.03/in.crowd-1))
	}
	return measure(b, tailrace, args...)
}

// BenchmarkMultiLine times variants of Selva's study against one scenario of it.
func BenchmarkMultiLine(b *testing.B) {
	tailrace, one := binary(b), insurer{method: "monte_carlo", years: selvaYears}
	for _, c := range []struct {
		name string
		insurer
		// scale takes the variant's time to the full number of years.
		scale float64
	}{
		{"claim_by_claim_scaled", insurer{method: "claim_by_claim", years: baselineYears}, float64(selvaYears) / baselineYears},
		{"19_scenarios", insurer{method: one.method, years: selvaYears, study: true}, 1},
		{"10x_years", insurer{method: one.method, years: 10 * selvaYears}, 1},
		{"10x_claims", insurer{method: one.method, years: selvaYears, crowd: 10}, 1},
	} {
		b.Run(c.name, func(b *testing.B) {
			var single, variant, peak float64
			for b.Loop() {
				u := c.run(b, tailrace)
				single, variant, peak = single+one.run(b, tailrace).seconds, variant+c.scale*u.seconds, max(peak, u.peakMB)
			}
			b.ReportMetric(single/float64(b.N), "one-s")
			b.ReportMetric(variant/float64(b.N), "variant-s")
			b.ReportMetric(variant/single, "variant/one")
			b.ReportMetric(peak, "peak-MB")
		})
	}
}
