package distributions

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// requireMoments checks a sampler's mean and variance to within 4.5 standard errors.
func requireMoments(t *testing.T, name string, mean, variance float64, draw func(*rand.Rand) float64) {
	t.Helper()
	const n = 100_000
	r := rand.New(rand.NewPCG(1, 2))
	var s1, s2, s4 float64
	for range n {
		d := draw(r) - mean
		s1, s2, s4 = s1+d/n, s2+d*d/n, s4+d*d*d*d/n
	}
	if !(math.Abs(s1) <= 4.5*math.Sqrt(variance/n) && math.Abs(s2-variance) <= 4.5*math.Sqrt((s4-s2*s2)/n)) {
		t.Errorf("%s: mean %g and variance %g, want %g and %g", name, mean+s1, s2, mean, variance)
	}
}

func TestSamplersHaveTheirMoments(t *testing.T) {
	for _, shape := range []float64{0.05, 1, 7, 1e14} {
		requireMoments(t, fmt.Sprint("gamma ", shape), shape, shape, func(r *rand.Rand) float64 { return DrawGamma(r, shape) })
	}
	for _, d := range []float64{1e-4, 0.14, 30} {
		requireMoments(t, fmt.Sprint("beta ", d), 0.1, 0.09/(d+1), func(r *rand.Rand) float64 { return DrawBeta(r, 0.1*d, 0.9*d) })
	}
	for _, c := range [][2]float64{{5, 0.3}, {200, 0.9}, {1e9, 0.25}, {1e12, 1e-12}, {1e20, 1e-18}, {1e20, 0.5}} {
		requireMoments(t, fmt.Sprint("binomial ", c), c[0]*c[1], c[0]*c[1]*(1-c[1]), func(r *rand.Rand) float64 { return DrawBinomial(r, c[0], c[1]) })
	}
}

func TestDescentDrawsTheCompoundLaw(t *testing.T) {
	claim := GPD{Threshold: 1, Scale: 2, Shape: 0.1}
	for _, count := range []Count{{Mean: 3}, {Mean: 3, MixingSD: 0.7}, {Mean: 3, Trials: 4}} {
		mean, variance, _ := count.Cumulants(Moment(claim, 1), Moment(claim, 2), Moment(claim, 3))
		requireMoments(t, fmt.Sprint(count), mean, variance, func(r *rand.Rand) (sum float64) {
			d := count.Descend(count.DrawMixing(r))
			for p := d.Next(r); p < 1; p = d.Next(r) {
				sum += claim.InverseSurvival(p)
			}
			return sum
		})
	}
}
