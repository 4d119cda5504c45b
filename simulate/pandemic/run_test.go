package pandemic

import (
	"context"
	"math"
	"math/rand"
	"strings"
	"testing"
	"testing/quick"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/law"
)

func ptr[T any](x T) *T { return &x }

func constant(p, value float64) Config {
	return Config{Probability: &p, Severity: law.Severity{Model: "constant", Value: value}}
}

func compute(t *testing.T, c Config) *simulate.Result {
	t.Helper()
	results, err := Run(context.Background(), []Config{c}, simulate.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return &results[0]
}

func near(t *testing.T, name string, got simulate.Estimate, want, relative float64) {
	t.Helper()
	if !(math.Abs(got.Value-want) <= relative*math.Abs(want)) {
		t.Errorf("%s = %.10g, want %.10g", name, got.Value, want)
	}
}

func TestLognormalShortfall(t *testing.T) {
	for _, p := range []float64{0.004, 0.01, 0.05, 1} {
		r := compute(t, Config{Probability: &p, Benefit: ptr(3.0), Severity: law.Severity{Model: "lognormal", Mu: ptr(20.0), Sigma: 1.5}})
		mean := 3 * p * math.Exp(20+1.125)
		near(t, "mean", r.Get(industry, "mean", 0), mean, 1e-10)
		near(t, "sd", r.Get(industry, "sd", 0), math.Sqrt(9*p*math.Exp(40+4.5)-mean*mean), 1e-10)
		near(t, "tvar", r.Get(industry, "tvar", 0.99), 100*mean*distuv.UnitNormal.CDF(1.5-distuv.UnitNormal.Quantile(max(1-0.01/p, 0))), 1e-9)
	}
}

func TestMarkupsOfTables7And8(t *testing.T) {
	for _, row := range [][3]float64{{4.6e12, 0.01, 4.41}, {4.6e12, 0.02, 4.88}, {4.6e12, 0.03, 5.17}, {2.31e12, 0.01, 3.99}, {2.31e12, 0.03, 4.68}} {
		c := constant(0.01, row[0])
		c.MarketShare, c.Rating, c.Markup = &row[1], ptr(2.97133), &Markup{-2.1198, 0.1451, 0.0385}
		r := compute(t, c)
		near(t, "markup", r.Get(insurer, "markup", 0), row[2], 0.01/row[2])
		near(t, "premium", r.Get(insurer, "premium", 0), row[2]*0.01*row[0]*row[1], 0.01/row[2])
	}
}

// Two years at 20% have two losses with probability 4% and one with 32%.
func TestPooling(t *testing.T) {
	c := constant(0.2, 100)
	c.PoolingYears, c.Benefit, c.Levels = ptr(2), ptr(3.0), []float64{0.9}
	r := compute(t, c)
	near(t, "sd", r.Get(industry, "sd", 0), 300*0.4/math.Sqrt2, 1e-9)
	near(t, "tvar", r.Get(industry, "tvar", 0.9), 0.4*300+0.6*150, 1e-4)
	near(t, "shortfall", r.Get(industry, "tvar", 0.99), 300, 1e-4)
}

// With two states the loss is linear in the return, S = 100 − 200·r, so its price is that of the
// replicating portfolio, 100/1.02 − 200·0.02/1.02, however the excess return is split.
func TestPriceOfAReplicableLoss(t *testing.T) {
	c := constant(0.25, 160)
	for _, b2 := range []float64{0, 0.01, 0.05} {
		for _, m := range []CAPM{
			{Sample: &Sample{Loss: []float64{0, 160}, Market: []float64{0.5, -0.3}, Weight: []float64{3, 1}}},
			{MarketMean: ptr(0.3), MarketSD: ptr(math.Sqrt(0.12)), MarketThirdMoment: ptr(-0.048), MarketDrop: ptr(0.8)},
			{MarketMean: ptr(0.075), MarketSD: ptr(math.Sqrt(0.03)), MarketThirdMoment: ptr(-0.012), PeriodsPerYear: ptr(4.0), MarketValue: ptr(200.0)},
		} {
			m.RiskFree, m.SkewnessPremium = 0.02, b2
			c.CAPM = &m
			r := compute(t, c)
			near(t, "price", r.Get(cover, "capm_price", 0), 96/1.02, 1e-12)
			near(t, "expected loss", r.Get(cover, "capm_expected_loss", 0), 40/1.02, 1e-12)
			near(t, "covariance", r.Get(cover, "capm_covariance", 0), 200*(0.28-b2)/1.02, 1e-12)
			near(t, "coskewness", r.Get(cover, "capm_coskewness", 0), 200*b2/1.02, 1e-12)
		}
	}
}

func TestMomentsAgreeWithEnumeratedStates(t *testing.T) {
	property := func(u, v, w uint8) bool {
		p, drop, large := 0.01+float64(u)/600, 0.05+float64(v)/1000, 20+float64(w)
		var s Sample
		for _, state := range [][3]float64{{0, 0, 1 - p}, {1, 10, 0.7 * p}, {1, large, 0.3 * p}} {
			for _, noise := range [][2]float64{{0.4, 0.8}, {-0.1, 0.2}} {
				s.Loss, s.Weight = append(s.Loss, state[1]), append(s.Weight, state[2]*noise[1])
				s.Market, s.Assets = append(s.Market, noise[0]-drop*state[0]-2*state[1]/2000), append(s.Assets, 50-4*state[0])
			}
		}
		c := Config{Probability: &p, Benefit: ptr(2.0), Severity: law.Severity{Model: "discrete", Values: []float64{10, large}, Probabilities: []float64{0.7, 0.3}}}
		c.CAPM, c.Buyer = &CAPM{SkewnessPremium: 0.01, Sample: &s}, &Buyer{RiskAversion: 0.3, Share: 0.1}
		want, m := compute(t, c), s.cumulants(func(i int) float64 { return s.Market[i] })
		c.CAPM = &CAPM{SkewnessPremium: 0.01, MarketMean: &m.mean, MarketSD: ptr(math.Sqrt(m.variance)), MarketThirdMoment: &m.third, MarketDrop: &drop, MarketValue: ptr(2000.0)}
		c.Buyer.AssetsDrop = 4
		for _, got := range compute(t, c).Metrics {
			if got.Subject != industry {
				near(t, got.Metric, got.Estimate, want.Get(got.Subject, got.Metric, 0).Value, 1e-8)
			}
		}
		return !t.Failed()
	}
	if err := quick.Check(property, &quick.Config{Rand: rand.New(rand.NewSource(1))}); err != nil {
		t.Error(err)
	}
}

// A loss of 10 at 20% has mean 2, variance 16, third moment 96 and skewness 1.5.
func TestBuyer(t *testing.T) {
	for skewness, most := range map[string]float64{"standardised": 2 + 0.08 + 1.5e-4/6, "third_moment": 100 * math.Log(0.8+0.2*math.Exp(0.1))} {
		for factor, buys := range map[float64]float64{0.999: 1, 1.001: 0} {
			c := constant(0.2, 100)
			c.Buyer = &Buyer{RiskAversion: 0.01, Share: 0.1, Skewness: skewness, Markup: ptr(factor * most / 2)}
			r := compute(t, c)
			near(t, skewness, r.Get(buyer, "highest_markup", 0), most/2, 5e-6) // the expansion's next term is 1.3e-6 of it
			near(t, "buys", r.Get(buyer, "buys", 0), buys, 0)
		}
	}
}

func TestMissingMomentsGiveNulls(t *testing.T) {
	r := compute(t, Config{Severity: law.Severity{Model: "lomax", Shape: 0.9, Scale: 1}, MarketShare: ptr(0.1), Markup: &Markup{}, Buyer: &Buyer{RiskAversion: 1, Share: 1}})
	for _, e := range []simulate.Estimate{r.Get(industry, "tvar", 0.99), r.Get(insurer, "markup", 0), r.Get(buyer, "buys", 0)} {
		if !math.IsNaN(e.Value) || len(r.Warnings) < 2 {
			t.Errorf("got %v with warnings %q", e, r.Warnings)
		}
	}
}

func TestBadInputNamesTheKey(t *testing.T) {
	for key, spoil := range map[string]func(*Config){
		"probability":        func(c *Config) { c.Probability = ptr(1.2) },
		"pooling_years":      func(c *Config) { c.PoolingYears = ptr(0) },
		"market_share":       func(c *Config) { c.MarketShare = ptr(2.0) },
		"markup.rating":      func(c *Config) { c.Markup = &Markup{Rating: 1} },
		"capm.market_mean":   func(c *Config) { c.CAPM = &CAPM{} },
		"capm.sample.market": func(c *Config) { c.CAPM = &CAPM{Sample: &Sample{Loss: []float64{0, 1}, Market: []float64{1}}} },
		"buyer.share":        func(c *Config) { c.Buyer = &Buyer{RiskAversion: 1} },
		"capm.market_sd": func(c *Config) {
			c.CAPM = &CAPM{MarketMean: ptr(0.1), MarketSD: ptr(0.01), MarketThirdMoment: ptr(0.0), MarketDrop: ptr(0.5)}
		},
	} {
		c := constant(0.1, 1)
		spoil(&c)
		if _, err := Run(context.Background(), []Config{c}, simulate.Options{}); err == nil || !strings.Contains(err.Error(), key+": ") {
			t.Errorf("%s: got %v", key, err)
		}
	}
}
