//go:build linux

package bench

import (
	"fmt"
	"math"
	"testing"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/aggregate"
	"github.com/tailrace/tailrace/simulate/law"
	"github.com/tailrace/tailrace/simulate/portfolio"
	"github.com/tailrace/tailrace/simulate/risk"
	"github.com/tailrace/tailrace/simulate/treaty"
)

var actuarLayer = peer{"layer_actuar.R", "library(actuar)"}

func reportBeside(b *testing.B, peerSeconds float64) {
	b.Helper()
	b.ReportMetric(1000*peerSeconds, "peer-ms")
	b.ReportMetric(peerSeconds*float64(b.N)/b.Elapsed().Seconds(), "times-faster")
}

// BenchmarkLayer times one price to 1e-5. The peers are told the answer, and are timed only on the
// coarsest lattice that reaches it.
func BenchmarkLayer(b *testing.B) {
	claim := distributions.Paid(distributions.GPD{Scale: 100 / 1.2, Shape: 1 / 1.2}, distributions.Layer(0, 100))
	for _, c := range []struct{ rate, retention, limit float64 }{{0.5, 100, 300}, {500, 33_000, 3000}} {
		price := func() float64 {
			year := aggregate.New(b.Context(), simulate.FFT, aggregate.Compound{Count: distributions.Count{Mean: c.rate}, Claim: claim})
			return year.Loss(distributions.Layer(c.retention, c.limit)).Moments().Mean.Value
		}
		for method, p := range map[string]peer{"recursive": actuarLayer, "fft": {"layer_numpy.py", "import numpy"}} {
			b.Run(fmt.Sprint(c.rate, "/", method), func(b *testing.B) {
				theirs := p.run(b, method, fmt.Sprint(c.rate), fmt.Sprint(c.retention), fmt.Sprint(c.limit), fmt.Sprint(price()))
				for b.Loop() {
					if ours := price(); !(math.Abs(ours/theirs[1]-1) < 2e-5) {
						b.Fatalf("price %g, but the peer has %g", ours, theirs[1])
					}
				}
				reportBeside(b, theirs[0])
			})
		}
	}
}

// BenchmarkDescribe times the moments and the var and tvar at eleven levels of a year's total.
func BenchmarkDescribe(b *testing.B) {
	for name, c := range map[string]aggregate.Compound{
		"heavy":   {Count: distributions.Count{Mean: 20}, Claim: distributions.GPD{Scale: 1, Shape: 0.9}},
		"crowded": {Count: distributions.Count{Mean: 80_000, MixingSD: 0.08}, Claim: distributions.Lognormal{Mu: 7, Sigma: 1.7}},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				year := aggregate.New(b.Context(), simulate.FFT, c)
				if risk.Describe(simulate.Subject{}, year.Loss(distributions.Share(1)), nil); year.Err() != nil {
					b.Fatal(year.Err())
				}
			}
		})
	}
}

// BenchmarkSimulatedLayer times the same number of simulated years beside actuar.
func BenchmarkSimulatedLayer(b *testing.B) {
	book := portfolio.Config{
		Method: simulate.MonteCarlo, Years: new(200_000),
		Lines: []portfolio.Line{{
			Name:      "book",
			Frequency: &law.Count{Model: "poisson", Rate: 10},
			Severity:  &law.Severity{Model: "lomax", Scale: 100, Shape: 1.2},
		}},
		Treaties: []portfolio.Treaty{{Name: "layer", Treaty: treaty.Treaty{
			Type: treaty.ExcessOfLoss, Lines: []string{"book"}, Limit: &treaty.Amount{Value: 100},
		}}},
	}
	theirs := actuarLayer.run(b, "simulation", "10", "0", "10000", "200000")
	for b.Loop() {
		results, err := portfolio.Run(b.Context(), []portfolio.Config{book}, simulate.Options{})
		if err != nil {
			b.Fatal(err)
		}
		if ours := results[0].Get(simulate.Subject{Name: "layer", Basis: simulate.Ceded}, "mean", 0).Value; !(math.Abs(ours/theirs[1]-1) < 0.01) {
			b.Fatalf("mean %g, but the peer has %g", ours, theirs[1])
		}
	}
	reportBeside(b, theirs[0])
}
