//go:build linux

package bench

import (
	"testing"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/law"
	"github.com/tailrace/tailrace/simulate/surplus"
)

// BenchmarkSurplus carries 88,000 to 100,000 states of capital through 120 periods by each propagator.
func BenchmarkSurplus(b *testing.B) {
	for _, propagator := range []string{"fourier", "matrix"} {
		b.Run(propagator, func(b *testing.B) {
			c := surplus.Config{
				Capital: 88_000, Premium: 100, Periods: 120, Propagator: propagator,
				Frequency: law.Count{Model: "poisson", Rate: 2},
				Severity:  law.Severity{Model: "discrete", Values: []float64{10, 41, 250}, Probabilities: []float64{0.6, 0.3, 0.1}},
			}
			for b.Loop() {
				if _, err := surplus.Run(b.Context(), []surplus.Config{c}, simulate.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
