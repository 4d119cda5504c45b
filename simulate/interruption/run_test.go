package interruption

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/law"
	"github.com/tailrace/tailrace/simulate/risk"
)

func to[T any](x T) *T { return &x }

// synthetic returns a made-up portfolio.
func synthetic() Config {
	return Config{
		Years: to(40_000), Lockdowns: law.Count{Model: "poisson", Rate: 0.6}, Risks: to(300.0), ClaimProbability: 0.7,
		Severity: &law.Severity{Model: "lognormal", Mu: to(-0.72), Sigma: 1.2}, Surge: &Surge{1.3, 190, 230},
		Premium: Premium{risk.Premium{Principle: "standard_deviation", Loading: 0.6}, 0.01},
		CatXL:   &CatXL{Premium: Premium{risk.Premium{Principle: "expected_value", Loading: 0.5}, 0.002}},
		Capital: to(50.0),
	}
}

func run(t *testing.T, jobs int, scenarios ...Config) []simulate.Result {
	t.Helper()
	results, err := Run(t.Context(), scenarios, simulate.Options{Seed: 1, Jobs: jobs})
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func TestAgreesWithFirmByFirmSimulation(t *testing.T) {
	mixed := synthetic()
	mixed.Risks, mixed.Firms = nil, &Firms{[]float64{0.5, 2, 20, 0.5}, []float64{200, 49, 1, 50}}
	for _, tc := range []struct {
		c     Config
		sizes []float64
	}{
		{synthetic(), slices.Repeat([]float64{1}, 300)},
		{mixed, slices.Concat(slices.Repeat([]float64{0.5}, 250), slices.Repeat([]float64{2}, 49), []float64{20})},
	} {
		r, losses := rand.New(rand.NewPCG(1, 2)), make([]float64, 100_000)
		var struck, paid, kept []float64
		for year := range losses {
			if r.ExpFloat64() > 0.6 {
				continue
			}
			var k, sum float64
			for _, size := range tc.sizes {
				if r.Float64() < 0.7 {
					k, sum = k+1, sum+size*math.Exp(1.2*r.NormFloat64()-0.72)
				}
			}
			losses[year] = sum * (1 + 0.3*min(max((k-190)/40, 0), 1))
			struck = append(struck, losses[year])
		}
		got := run(t, 0, tc.c)[0]
		near := func(s simulate.Subject, metric string, level float64, want simulate.Estimate) {
			if e := got.Get(s, metric, level); !(math.Abs(e.Value-want.Value) <= 4*math.Hypot(e.Error, want.Error)+1e-9) {
				t.Errorf("%v %s %v: %v, want %v", s, metric, level, e, want)
			}
		}
		near(ceded, "retention", 0, risk.Sample{Years: struck}.Moments().Mean)
		near(ceded, "top", 0, risk.VaR(risk.Sample{Years: struck}, 0.95))
		retention, limit := got.Get(ceded, "retention", 0).Value, got.Get(ceded, "limit", 0).Value
		for _, x := range losses {
			recovery := min(max(x-retention, 0), limit)
			paid, kept = append(paid, recovery), append(kept, x-recovery)
		}
		all := risk.Sample{Years: losses}.Moments()
		direct := risk.Sum(all.Mean, all.SD.Affine(3, 0.6))
		cost := risk.Sample{Years: paid}.Moments().Mean.Affine(0.6, 1.5)
		premiums := map[simulate.Subject]simulate.Estimate{gross: direct, ceded: cost, net: minus(direct, cost)}
		for s, years := range map[simulate.Subject][]float64{gross: losses, ceded: paid, net: kept} {
			want := risk.Sample{Years: years}
			near(s, "mean", 0, want.Moments().Mean)
			near(s, "sd", 0, want.Moments().SD)
			near(s, "skewness", 0, want.Moments().Skewness)
			near(s, "tvar", 0.995, want.Tails([]float64{0.995})[0].TVaR)
			near(s, "premium", 0, premiums[s])
			if s != ceded {
				near(s, "scr", 0, minus(risk.VaR(want, 0.995), premiums[s]))
				near(s, "failure_probability", 0, risk.Frequency(years, got.Get(s, "premium", 0).Value+50))
			}
		}
	}
}

func TestABillionRisksFollowTheNormalLaw(t *testing.T) {
	c := synthetic()
	c.Risks, c.Surge, c.CatXL, c.Lockdowns.Rate = to(1e9), nil, nil, 100
	want := 0.7e9 + 2.5758293*math.Sqrt(1e9*(0.7*math.Exp(1.44)-0.49))
	if got := run(t, 0, c)[0].Get(gross, "var", 0.995); !(math.Abs(got.Value-want) < 4*got.Error) {
		t.Errorf("var %v, want %v", got, want)
	}
}

func TestScenariosShareRandomNumbers(t *testing.T) {
	other := synthetic()
	other.Risks, other.Surge = to(40.0), nil
	if !reflect.DeepEqual(run(t, 1, synthetic())[0].Curves, run(t, 3, other, synthetic())[1].Curves) {
		t.Error("the curves depend on the jobs or on the other scenarios")
	}
}

func TestBadInputNamesItsKey(t *testing.T) {
	for key, spoil := range map[string]func(*Config){
		"claim_probability:": func(c *Config) { c.ClaimProbability = 1.2 },
		"risks:":             func(c *Config) { c.Risks = to(2.5) },
		"severity:":          func(c *Config) { c.Severity = nil },
		"surge.to:":          func(c *Config) { c.Surge.To = 1 },
		"cat_xl.top:":        func(c *Config) { c.CatXL.Top = &Edge{Amount: to(1.0)} },
		"cat_xl:":            func(c *Config) { c.ClaimProbability = 0 },
		"firms.count: row 2": func(c *Config) { c.Risks, c.Firms = nil, &Firms{[]float64{1, 2}, []float64{1, -1}} },
	} {
		c := synthetic()
		spoil(&c)
		if _, err := Run(t.Context(), []Config{c}, simulate.Options{}); err == nil || !strings.Contains(err.Error(), key) {
			t.Errorf("%s got %v", key, err)
		}
	}
}
