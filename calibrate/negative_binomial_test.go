package calibrate

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

func syntheticCounts(r *rand.Rand, years int, mean, sd float64) Counts {
	var c Counts
	for i := range years {
		exposure, mixing := 1+float64(i%3)/2, 1.0
		if sd > 0 {
			mixing = distuv.Gamma{Alpha: 1 / (sd * sd), Beta: 1 / (sd * sd), Src: r}.Rand()
		}
		c.Events, c.Exposures = append(c.Events, distuv.Poisson{Lambda: mean * exposure * mixing, Src: r}.Rand()), append(c.Exposures, exposure)
	}
	return c
}

func negativeBinomialLogLikelihood(c Counts) func([]float64) float64 {
	return func(p []float64) (sum float64) {
		for i, k := range c.Events {
			a, mean := 1/(p[1]*p[1]), p[0]*weightAt(c.Exposures, i)
			sum += a*math.Log(a/(a+mean)) + k*math.Log(mean/(a+mean)) - math.Log(a+k) - mathext.Lbeta(a, k+1)
		}
		return sum
	}
}

func TestNegativeBinomialAgreesWithBetaFunctions(t *testing.T) {
	for _, p := range [][2]float64{{20, 0.3}, {2, 1.5}, {500, 0.1}} {
		c := syntheticCounts(stream(1), 50, p[0], p[1])
		f, err := NegativeBinomial(c)
		agreesWith(t, profiled(t, f, err), negativeBinomialLogLikelihood(c))
	}
}

func TestNegativeBinomialFitsAnyVolume(t *testing.T) {
	for _, mean := range []float64{0.3, 5, 8e4, 1e7} {
		for _, sd := range []float64{0, 0.06, 1} {
			for seed := range uint64(15) {
				f, err := NegativeBinomial(syntheticCounts(stream(seed), 12, mean, sd))
				for _, e := range profiled(t, f, err).Estimates {
					if !(e.Lower <= e.Value && e.Value < e.Upper) {
						t.Errorf("mean %v, sd %v, seed %d: %+v", mean, sd, seed, e)
					}
				}
			}
		}
	}
}

func TestPoissonLimit(t *testing.T) {
	c := Counts{Events: []float64{5, 4, 6, 5, 7, 3}}
	f, err := NegativeBinomial(c)
	mean, sd := profiled(t, f, err).Estimates[0], f.Estimates[1]
	if f.Limit != "poisson" || sd.Value != 0 || sd.Lower != 0 || len(f.Warnings) != 1 {
		t.Fatalf("got %+v", f)
	}
	near(t, "mean", mean.Value, 5, 1e-14)
	near(t, "standard error", mean.StdError, math.Sqrt(5.0/6), 1e-14)
	near(t, "drop at the upper end", f.LogLikelihood-negativeBinomialLogLikelihood(c)([]float64{5, sd.Upper}), halfChiSquare, 1e-6)
}
