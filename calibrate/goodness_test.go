package calibrate

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// judged returns the statistics of Goodness by name.
func judged(t *testing.T, fit func(Losses) (*Fit, error), s Losses) (*Fit, map[string]float64) {
	t.Helper()
	f, err := fit(s)
	if err != nil {
		t.Fatal(err)
	}
	f.Goodness()
	named := map[string]float64{}
	for _, s := range f.Statistics {
		named[s.Name] = s.Value
	}
	return f, named
}

func TestGoodnessAgreesWithTextbookFormulas(t *testing.T) {
	const n = 400
	for _, c := range severityCases {
		s := drawLosses(3, n, c.law(c.truth), false)
		f, got := judged(t, c.fit, s)
		law := c.law([]float64{f.Estimates[0].Value, f.Estimates[1].Value})
		slices.Sort(s.Values)
		ks, andersonDarling := 0.0, -float64(n)
		for i, v := range s.Values {
			u, rank := 1-law.Survival(v), float64(i)
			ks = max(ks, u-rank/n, (rank+1)/n-u)
			andersonDarling -= (2*rank + 1) / n * math.Log(u*law.Survival(s.Values[n-1-i]))
		}
		near(t, "ks", got["ks"], ks, 1e-10)
		near(t, "anderson_darling", got["anderson_darling"], andersonDarling, 1e-8)
		points := len(f.Series) / 3
		top := f.Series[points-1]
		near(t, "largest value", top.Y, s.Values[n-1], 0)
		near(t, "its quantile", top.X/law.Quantile(n/(n+1.0)), 1, 1e-7)
		near(t, "its band", top.Upper/law.Quantile(math.Pow(0.975, 1.0/n)), 1, 1e-6)
		near(t, "its share", f.Series[2*points-1].Y, 1.0/n, 1e-12)
		if points > 100 {
			t.Errorf("a series has %d points", points)
		}
	}
}

func TestPValuesAreUniformUnderTheLaw(t *testing.T) {
	const samples = 200
	for _, incomplete := range []bool{false, true} {
		var small, half float64
		for seed := range uint64(samples) {
			_, got := judged(t, Lognormal, drawLosses(seed, 60, distuv.LogNormal{Sigma: 1}, incomplete))
			if got["anderson_darling_p_value"] <= 0.1 {
				small += 1.0 / samples
			}
			if got["ks_p_value"] <= 0.5 {
				half += 1.0 / samples
			}
		}
		t.Log(small, half)
		near(t, "share below 0.1", small, 0.1, 3*math.Sqrt(0.09/samples))
		near(t, "share below 0.5", half, 0.5, 3*math.Sqrt(0.25/samples))
	}
}

func TestGoodnessRejectsAWrongLawAndReadsWeightsAsCopies(t *testing.T) {
	s := Losses{Values: drawLosses(1, 600, distuv.Weibull{K: 1, Lambda: 1}, false).Values}
	_, copies := judged(t, Lognormal, Losses{Values: slices.Concat(s.Values, s.Values)})
	near(t, "p-value", copies["ks_p_value"], 0.005, 0)
	s.Weights = slices.Repeat([]float64{2}, 600)
	_, weighted := judged(t, Lognormal, s)
	for name, want := range copies {
		near(t, name, weighted[name], want, 1e-8)
	}
	s.Weights[0] = 0.5
	if _, got := judged(t, Lognormal, s); !math.IsNaN(got["ks_p_value"]) {
		t.Errorf("a fractional weight gives the p-value %v", got["ks_p_value"])
	}
}

func TestDiscreteDistanceIsTakenAtTheIntegers(t *testing.T) {
	// P(X > k) = 2^−(k+1), against the shares 0.6, 0, 0.4 of 0, 1, 2.
	c := comparison{law: curve{hazard: func(k float64) float64 { return (k + 1) * math.Ln2 }}, discrete: true}
	d := c.distances(c.law, []record{{value: 0, entry: -1, weight: 6}, {value: 2, entry: -1, weight: 4}})
	near(t, "ks", d.ks, 0.15, 1e-12)
}
