//go:build linux

package bench

import (
	"math"
	"testing"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/law"
	"github.com/tailrace/tailrace/simulate/lifecat"
)

// BenchmarkLifeCatXL times every metric and curve of Ekheden's base contract, and reports how far the mean is off.
func BenchmarkLifeCatXL(b *testing.B) {
	for _, method := range []simulate.Method{simulate.FFT, simulate.Panjer, simulate.MonteCarlo} {
		b.Run(string(method), func(b *testing.B) {
			cover := lifecat.Config{
				Method: method, Years: new(1_000_000),
				Frequency: law.Count{Model: "poisson", Rate: 4.13},
				Deaths:    lifecat.Deaths{Model: "discrete_gpd", Threshold: 4, Scale: 1.37, Shape: 0.66},
				Insured:   lifecat.Insured{Model: "beta_binomial", Mean: 0.1, Theta: new(0.1)},
				Sums:      law.Severity{Model: "constant", Value: 1},
				Contract:  lifecat.Contract{MinLives: 3, Retention: 5, Limit: new(100.0)},
			}
			var mean float64
			for b.Loop() {
				results, err := lifecat.Run(b.Context(), []lifecat.Config{cover}, simulate.Options{Seed: 1})
				if err != nil {
					b.Fatal(err)
				}
				mean = results[0].Get(simulate.Subject{Name: "contract", Basis: simulate.Ceded}, "mean", 0).Value
			}
			b.ReportMetric(1e6*math.Abs(mean/0.9163765402-1), "ppm-off")
		})
	}
}
