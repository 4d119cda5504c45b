package lifecat

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/law"
)

func sweden(changes ...func(*Config)) Config {
	c := Config{
		Frequency: law.Count{Model: "poisson", Rate: 4.13},
		Deaths:    Deaths{Model: "discrete_gpd", Threshold: 4, Scale: 1.37, Shape: 0.66},
		Insured:   Insured{Model: "beta_binomial", Mean: 0.1, Theta: new(0.1)},
		Sums:      law.Severity{Model: "constant", Value: 1},
		Contract:  Contract{MinLives: 3, Retention: 5, Limit: new(100.0)},
	}
	for _, change := range changes {
		change(&c)
	}
	return c
}

func exponential(c *Config) { c.Sums = law.Severity{Model: "gpd", Scale: 1} }
func noLimit(c *Config)     { c.Contract.Limit = nil }
func sampled(c *Config)     { c.Method, c.Years = simulate.MonteCarlo, new(200_000) }

func shape(value float64) func(*Config) { return func(c *Config) { c.Deaths.Shape = value } }

func run(t *testing.T, scenarios ...Config) []simulate.Result {
	t.Helper()
	results, err := Run(t.Context(), scenarios, simulate.Options{Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return results
}

// The references come from a separate calculation of the sums over tolls and gamma laws.
func TestReferenceFiguresLieWithinTheReportedError(t *testing.T) {
	for _, c := range []struct {
		config   Config
		mean, sd float64
	}{
		{sweden(), 0.9163765402, 5.23183932},
		{sweden(exponential), 1.091311054, 5.399165352},
		{sweden(func(c *Config) { c.Insured.Theta = new(10.0) }), 0.31846084, 3.191995357},
	} {
		r := run(t, c.config)[0]
		for metric, want := range map[string]float64{"mean": c.mean, "sd": c.sd} {
			if got := r.Get(contract, metric, 0); !(math.Abs(got.Value-want) <= got.Error+1e-8 && got.Error < 1e-3*want) {
				t.Errorf("%s = %v, want %v", metric, got, want)
			}
		}
	}
}

func TestQuadratureMatchesTheSumOverEveryToll(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 40 {
		s := source{
			toll:    distributions.GPD{Threshold: float64(1 + r.IntN(30)), Scale: 1 + 300*r.Float64(), Shape: 1.3*r.Float64() - 1.2},
			insured: Insured{Mean: r.Float64(), Theta: new(math.Exp(20*r.Float64() - 6))},
		}
		n := 1 + r.IntN(300)
		want := make([]float64, n)
		for x := s.toll.Threshold; s.toll.Survival(x) > 1e-13; x++ {
			s.insured.accumulate(want, x, s.toll.Survival(x)-s.toll.Survival(x+1))
		}
		got, sum := s.lives(n, fine)
		for y := range got {
			if sum += got[y]; !(math.Abs(got[y]-want[y]) < 1e-9) {
				t.Fatalf("%v: P(Y = %d) = %g, want %g", s.toll, y, got[y], want[y])
			}
		}
		if !(math.Abs(sum-1) < 1e-8) {
			t.Errorf("%v: the probabilities add up to %v", s.toll, sum)
		}
	}
}

func TestMethodsAgree(t *testing.T) {
	for name, change := range map[string]func(*Config){
		"no mean":     shape(1.38),
		"all or none": func(c *Config) { c.Insured.Theta = new(0.0) },
		"tenths":      func(c *Config) { c.Sums.Value, c.Contract = 0.1, Contract{Retention: 0.3, Limit: new(0.4)} },
		"crowds": func(c *Config) {
			exponential(c)
			c.Frequency.Rate, c.Deaths.Scale, c.Insured, c.Contract = 0.02, 3000, Insured{Model: "binomial", Mean: 0.5}, Contract{Retention: 1100, Limit: new(200.0)}
		},
		"unlimited": func(c *Config) { exponential(c); noLimit(c); c.Deaths.Shape = 0.1 },
		"regions": func(c *Config) {
			c.Regions = []Region{{Name: "home"}, {Name: "abroad", Sums: law.Severity{Model: "gpd", Scale: 2}}}
		},
	} {
		t.Run(name, func(t *testing.T) {
			results := run(t, sweden(change), sweden(change, sampled), sweden(change, func(c *Config) { c.Method = simulate.Panjer }))
			for _, m := range results[0].Metrics {
				if m.Level > 0.99 {
					continue
				}
				for _, other := range results[1:] {
					if o := other.Get(m.Subject, m.Metric, m.Level); !(math.Abs(o.Value-m.Value) <= 4*o.Error+m.Error+1e-9) {
						t.Errorf("%s %s %g: %v, but %v", m.Name, m.Metric, m.Level, m.Estimate, o)
					}
				}
			}
		})
	}
}

func TestUnlimitedCover(t *testing.T) {
	// With every victim insured and shape 1/2, scale 1/2 and threshold 1, P(X ≥ x) = x^−2, so E[(X − 1)⁺] = π²/6 − 1.
	zeta := sweden(func(c *Config) {
		c.Deaths, c.Insured.Mean, c.Contract = Deaths{Model: "discrete_gpd", Threshold: 1, Scale: 0.5, Shape: 0.5}, 1, Contract{Retention: 1}
	})
	results := run(t, zeta, sweden(noLimit, shape(1.1)))
	if got, want := results[0].Get(contract, "mean", 0).Value, 4.13*(math.Pi*math.Pi/6-1); !(math.Abs(got/want-1) < 1e-8) {
		t.Errorf("mean = %v, want %v", got, want)
	}
	if sd := results[0].Get(contract, "sd", 0).Value; !math.IsNaN(sd) {
		t.Errorf("sd = %v, but it does not exist", sd)
	}
	wild := results[1]
	if !math.IsNaN(wild.Get(contract, "mean", 0).Value) || !math.IsNaN(wild.Get(contract, "tvar", 0.99).Value) || !(wild.Get(contract, "var", 0.999).Value > 0) {
		t.Errorf("a loss with no mean has var alone, not %v", wild.Metrics)
	}
}

func TestUnnamedMethodsAreAlike(t *testing.T) {
	wide := func(c *Config) { c.Contract.Limit = new(1e6) }
	for _, r := range run(t, sweden(), sweden(wide)) {
		if m := r.Get(contract, "mean", 0); m.Method != simulate.MonteCarlo || len(r.Warnings) == 0 {
			t.Errorf("mean = %v with warnings %q", m, r.Warnings)
		}
	}
}

func TestLoweringKeepsTheLargeCatastrophes(t *testing.T) {
	high := func(c *Config) {
		c.Deaths, c.Contract.MinLives = Deaths{Model: "discrete_gpd", Threshold: 20, Scale: 14.8, Shape: 0.84}, 20
	}
	results := run(t, sweden(high), sweden(high, func(c *Config) { c.Deaths.LowerTo = &Lowering{Threshold: 4} }))
	if a, b := results[0].Get(contract, "mean", 0).Value, results[1].Get(contract, "mean", 0).Value; !(math.Abs(a/b-1) < 1e-8) {
		t.Errorf("the mean moved from %v to %v", a, b)
	}
	if got := results[1].Get(simulate.Subject{Name: "contract", Basis: simulate.Gross}, "moved_scale", 0).Value; !(math.Abs(got-1.36) < 1e-9) {
		t.Errorf("moved_scale = %v, want Table 15's 1.36", got)
	}
}

func TestRefusals(t *testing.T) {
	for want, change := range map[string]func(*Config){
		"share: 0.032":           func(c *Config) { c.Deaths.LowerTo = &Lowering{Threshold: 1} },
		"regions.a.deaths: is":   func(c *Config) { c.Deaths, c.Regions = Deaths{}, []Region{{Name: "a"}} },
		"method: an exact price": func(c *Config) { c.Method, c.Contract.Limit = simulate.FFT, new(1e9) },
		"years: ":                func(c *Config) { c.Method, c.Years = simulate.MonteCarlo, new(1_000_000_000) },
	} {
		if _, err := Run(t.Context(), []Config{sweden(change)}, simulate.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
