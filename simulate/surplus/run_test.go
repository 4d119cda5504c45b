package surplus

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/law"
)

func example(apply string) Config {
	return Config{
		Capital: 10, Premium: 5, Periods: 24, Frequency: law.Count{Model: "poisson", Rate: 2},
		Severity: law.Severity{Model: "discrete", Values: []float64{1, 2, 3, 5}, Probabilities: []float64{0.4, 0.3, 0.2, 0.1}},
		Outbreak: &Outbreak{
			Start: new(4), End: new(10), Apply: apply,
			Spread: Rate{Value: 0.05}, Worsening: Rate{Value: 0.1}, Fatality: Rate{Value: 0.3}, Lapse: Rate{Value: 0.14}, Uptake: Rate{Value: 0.02},
		},
	}
}

func figures(t *testing.T, c Config) (ruin, reserve float64, r simulate.Result) {
	t.Helper()
	results, err := Run(t.Context(), []Config{c}, simulate.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r = results[0]
	return r.Get(total, "ruin_probability", 0).Value, r.Get(total, "expected_reserve", 0).Value, r
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.12g, want %.12g ± %g", what, got, want, tolerance)
	}
}

func TestPropagatorsAgree(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := range 54 {
		c := example([]string{atEnd, during, scaled}[i%3])
		c.Capital, c.Premium, c.Unit, c.Outbreak.ClaimDrop = 30*r.Float64(), 8*r.Float64(), new(0.5), r.Float64()/2
		c.Frequency = []law.Count{c.Frequency, {Model: "negative_binomial", Mean: 2, MixingSD: 0.5}, {Model: "binomial", Trials: 4, Probability: 0.5}}[i/3%3]
		c.Severity = []law.Severity{c.Severity, {Model: "exponential", Mean: 2}, {Model: "lomax", Scale: 2, Shape: 2}}[i/9%3]
		if i%2 == 0 {
			c.Catastrophe = &Catastrophe{Period: 7, Severity: law.Severity{Model: "constant", Value: 6}, LostShare: r.Float64()}
		}
		ruin, reserve, _ := figures(t, c)
		c.Propagator = "matrix"
		wantRuin, wantReserve, _ := figures(t, c)
		near(t, "ruin", ruin, wantRuin, 1e-9)
		near(t, "reserve", reserve, wantReserve, 1e-7)
	}
}

func TestAgainstDirectSimulation(t *testing.T) {
	const paths = 100_000
	for _, apply := range []string{atEnd, during, scaled} {
		c := example(apply)
		c.Catastrophe = &Catastrophe{Period: 15, Severity: law.Severity{Model: "constant", Value: 8}, LostShare: 0.25}
		ruin, reserve, result := figures(t, c)
		r, lost := rand.New(rand.NewPCG(3, 4)), result.Get(total, "lost_share", 0).Value
		drop := math.Floor(lost * 6 * (5 - 2*2.1))
		var ruined, sum, squares, low float64
		for range paths {
			u := c.Capital
			for p := 1.0; p <= 24 && u > 0; p++ {
				share, outbreak := 1.0, p > 4 && p <= 10
				switch {
				case p == 15:
					u -= 8
				case p > 15:
					share = 0.75
				case outbreak && apply == scaled:
					share = 1 - lost
				case outbreak && apply == during:
					u -= math.Floor(drop*(p-4)/6) - math.Floor(drop*(p-5)/6)
				case p == 10:
					u -= drop
				}
				u += 5 * share
				for range int(distuv.Poisson{Lambda: 2 * share, Src: r}.Rand()) {
					u -= [...]float64{1, 1, 1, 1, 2, 2, 2, 3, 3, 5}[r.IntN(10)]
				}
			}
			if u <= 0 {
				u, ruined = 0, ruined+1
			}
			sum, squares = sum+u, squares+u*u
			if u <= result.Series[len(result.Series)-30].X {
				low++
			}
		}
		near(t, apply+" ruin", ruin, ruined/paths, 4*math.Sqrt(ruin*(1-ruin)/paths))
		near(t, apply+" reserve", reserve, sum/paths, 4*math.Sqrt((squares/paths-reserve*reserve)/paths))
		near(t, apply+" distribution", result.Series[len(result.Series)-30].Y, low/paths, 4*math.Sqrt(0.25/paths))
	}
}

func TestLostShareIsTheProductOfEquation5(t *testing.T) {
	o := example(atEnd).Outbreak
	o.Spread = Rate{ByPeriod: []float64{0.1, 0.3, 0.5, 0.4, 0.2, 0}}
	row := mat.NewDense(1, 6, []float64{0, 0, 0, 0, 0, 1})
	for _, b := range o.Spread.ByPeriod {
		row.Mul(row, mat.NewDense(6, 6, []float64{
			1, 0, 0, 0, 0, 0,
			0.3, 0, 0, 0.7, 0, 0,
			0, 0.1, 0, 0.9, 0, 0,
			0, 0, b, 0.98 - b, 0, 0.02,
			0, 0.1, 0, 0, 0, 0.9,
			0, 0, 0, 0.14, b, 0.86 - b,
		}))
	}
	near(t, "lost share", o.lostShare(6), mat.Sum(row.Slice(0, 1, 0, 4)), 1e-14)
}

func TestRandomTimingIsAMixture(t *testing.T) {
	a, b, both := example(during), example(during), example(during)
	b.Outbreak.Start, b.Outbreak.End = new(0), new(12)
	both.Outbreak.Start, both.Outbreak.End, both.Outbreak.Timing = nil, nil, &Timing{[]float64{4, 0}, []float64{10, 12}, []float64{0.3, 0.7}}
	ruinA, reserveA, _ := figures(t, a)
	ruinB, reserveB, _ := figures(t, b)
	ruin, reserve, _ := figures(t, both)
	near(t, "ruin", ruin, 0.3*ruinA+0.7*ruinB, 1e-12)
	near(t, "reserve", reserve, 0.3*reserveA+0.7*reserveB, 1e-10)
}

// One exponential claim, whose mean falls from 4 to 3, meets a capital of 6.
func TestContinuousClaimHasItsClosedForm(t *testing.T) {
	ruin, reserve, r := figures(t, Config{
		Capital: 5, Premium: 1, Periods: 1, Unit: new(0.01),
		Frequency: law.Count{Model: "binomial", Trials: 1, Probability: 1}, Severity: law.Severity{Model: "exponential", Mean: 4},
		Outbreak: &Outbreak{Start: new(0), End: new(1), Apply: scaled, ClaimDrop: 0.25},
	})
	near(t, "ruin", ruin, math.Exp(-2), r.Get(total, "ruin_probability", 0).Error)
	near(t, "reserve", reserve, 6-3*(1-math.Exp(-2)), 1e-8)
}

func TestBadInputNamesItsKey(t *testing.T) {
	for want, spoil := range map[string]func(*Config){
		"outbreak.fatality: ":          func(c *Config) { c.Outbreak.Fatality.Value = 1.2 },
		"outbreak.lapse: spread + ":    func(c *Config) { c.Outbreak.Spread.Value = 0.9 },
		"outbreak.end: the outbreak":   func(c *Config) { c.Outbreak.End = new(3) },
		"outbreak.spread: lists 1":     func(c *Config) { c.Outbreak.Spread = Rate{ByPeriod: []float64{0.1}} },
		"outbreak.timing.probability:": func(c *Config) { c.Outbreak.Timing = &Timing{[]float64{1}, []float64{2}, []float64{0.5}} },
		"unit: is required":            func(c *Config) { c.Severity = law.Severity{Model: "exponential", Mean: 2} },
		"unit: gives":                  func(c *Config) { c.Capital = 1e12 },
	} {
		c := example(atEnd)
		spoil(&c)
		if err := c.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
