package calibrate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func syntheticReturns(r *rand.Rand, periods int) Returns {
	data := Returns{Factors: []Column{{Name: "bond"}}}
	for range periods {
		// The market is 0.02 times the square of a uniform variable, so it is skewed.
		free, market, bond := 0.001, 0.02*math.Pow(r.Float64(), 2), 0.01*r.NormFloat64()
		data.RiskFree, data.Market, data.Factors[0].Values = append(data.RiskFree, free), append(data.Market, market), append(data.Factors[0].Values, bond)
		data.Asset = append(data.Asset, free+0.002+1.4*(market-free)-0.5*bond+0.01*r.NormFloat64())
	}
	return data
}

func syntheticRatios(r *rand.Rand) (s Sample) {
	for range 8 {
		s.Values = append(s.Values, 0.6+0.06*r.NormFloat64())
	}
	return s
}

// TestCountRegressionAndRatioIntervalsCoverTheTruth allows 3.5 binomial standard errors around 95%.
func TestCountRegressionAndRatioIntervalsCoverTheTruth(t *testing.T) {
	const samples = 500
	copula := func(family CopulaFamily) func(*rand.Rand) (*Fit, error) {
		return func(r *rand.Rand) (*Fit, error) {
			var p Pairs
			for range 80 { // A correlation of √½ gives tau = ½.
				x := r.NormFloat64()
				p.X, p.Y = append(p.X, x), append(p.Y, x+r.NormFloat64())
			}
			return Copula(p, family)
		}
	}
	for name, c := range map[string]struct {
		truth []float64
		fit   func(*rand.Rand) (*Fit, error)
	}{
		"poisson":           {[]float64{6}, func(r *rand.Rand) (*Fit, error) { return Poisson(syntheticCounts(r, 15, 6, 0)) }},
		"negative_binomial": {[]float64{20, 0.3}, func(r *rand.Rand) (*Fit, error) { return NegativeBinomial(syntheticCounts(r, 50, 20, 0.3)) }},
		"beta_binomial": {[]float64{0.3, 5}, func(r *rand.Rand) (*Fit, error) {
			return BetaBinomial(drawTrials(r.Uint64(), 60, 20, 0.3, 5), Constant)
		}},
		"capm": {
			[]float64{0.002, 1.4, -0.5, 0.01, 1.4, 0.02 / 3, 0.02 * math.Sqrt(4.0/45), 8e-6 * 16 / 945},
			func(r *rand.Rand) (*Fit, error) { return ThreeMomentCAPM(syntheticReturns(r, 400)) },
		},
		"fixed_effects": {[]float64{2, -1}, func(r *rand.Rand) (*Fit, error) { return FixedEffects(syntheticPanel(r, 60, 8, 3)) }},
		"clustered": {[]float64{2, -1}, func(r *rand.Rand) (*Fit, error) {
			p := syntheticPanel(r, 300, 25, 3)
			p.Cluster = p.Effects[0]
			slopes := make([]float64, 50) // Each cluster has its own slope around 2.
			for g := range slopes {
				slopes[g] = 0.5 * r.NormFloat64()
			}
			for i, g := range p.Cluster {
				p.Response[i] += slopes[g] * p.Regressors[0].Values[i]
			}
			return FixedEffects(p)
		}},
		"gaussian":      {[]float64{math.Sqrt(0.5), 0.5}, copula(Elliptical)},
		"gumbel":        {[]float64{2, 0.5}, copula(Gumbel)},
		"clayton":       {[]float64{2, 0.5}, copula(Clayton)},
		"expense_ratio": {[]float64{0.6, 0.06}, func(r *rand.Rand) (*Fit, error) { return ExpenseRatio(syntheticRatios(r)) }},
		"loss_ratio":    {[]float64{0.6, 0.1}, func(r *rand.Rand) (*Fit, error) { return LossRatio(syntheticRatios(r)) }},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r, covered := stream(1), make([]float64, len(c.truth))
			for range samples {
				f, err := c.fit(r)
				for i, e := range slices.Concat(profiled(t, f, err).Estimates, f.Derived) {
					if e.Lower <= c.truth[i] && c.truth[i] <= e.Upper {
						covered[i] += 1.0 / samples
					}
				}
			}
			t.Logf("%.3f", covered)
			for _, share := range covered {
				near(t, "coverage", share, 0.95, 3.5*math.Sqrt(0.95*0.05/samples))
			}
		})
	}
}
