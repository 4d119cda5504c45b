package portfolio

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/law"
	"github.com/tailrace/tailrace/simulate/risk"
	"github.com/tailrace/tailrace/simulate/treaty"
)

func poisson(rate float64) *law.Count { return &law.Count{Model: "poisson", Rate: rate} }

func lomaxLine(name string, rate, shape float64) Line {
	return Line{Name: name, Frequency: poisson(rate), Severity: &law.Severity{Model: "lomax", Shape: shape, Scale: 10}}
}

func layer(name string, retention, limit float64, lines ...string) Treaty {
	t := Treaty{Name: name, Treaty: treaty.Treaty{Type: treaty.ExcessOfLoss, Lines: lines, Retention: treaty.Amount{Value: retention}}}
	if limit > 0 {
		t.Limit = &treaty.Amount{Value: limit}
	}
	return t
}

func compute(t *testing.T, scenarios ...Config) []simulate.Result {
	t.Helper()
	results, err := Run(t.Context(), scenarios, simulate.Options{Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func ceded(name string) simulate.Subject { return simulate.Subject{Name: name, Basis: simulate.Ceded} }

var totalNet = simulate.Subject{Name: simulate.Total, Basis: simulate.Net}

func requireClose(t *testing.T, what string, got simulate.Estimate, want float64) {
	t.Helper()
	if !(math.Abs(got.Value-want) <= 4.5*got.Error+1e-8*math.Abs(want)) {
		t.Errorf("%s: got %+v, want %g", what, got, want)
	}
}

// randomProgramme returns two lines under treaties of every kind, in a random inuring order.
func randomProgramme(r *rand.Rand) Config {
	c := Config{Lines: []Line{lomaxLine("a", []float64{0.5, 6, 300}[r.IntN(3)], 9), lomaxLine("b", 3, 10)}}
	if r.IntN(4) == 0 {
		c.Lines[1].ClaimsPerEvent = poisson(2)
	}
	for i := range 1 + r.IntN(3) {
		t := layer(fmt.Sprint("t", i), 0.5+r.Float64(), 1+2*r.Float64(), [][]string{{"a"}, {"b"}, {"a", "b"}}[r.IntN(3)]...)
		switch t.InuringPriority = new(r.IntN(3)); r.IntN(6) {
		case 0:
			t.Treaty = treaty.Treaty{Type: treaty.QuotaShare, Lines: t.Lines, InuringPriority: t.InuringPriority, Share: new(0.3)}
			if r.IntN(2) == 0 {
				t.LossCorridor = &treaty.LossCorridor{From: 0.9, To: 1.1}
			}
		case 1:
			t.Type, t.Retention, t.Limit = treaty.StopLoss, treaty.Amount{LossRatio: new(0.8)}, &treaty.Amount{LossRatio: new(0.3)}
		case 2:
			t.AggregateDeductible, t.Reinstatements = r.Float64(), []float64{1, 0.5}
		case 3:
			t.Per, t.Share = "event", new(0.6)
		}
		c.Treaties = append(c.Treaties, t)
	}
	if _, err := c.newBook(map[string]*line{}); err != nil || c.Validate() != nil {
		return randomProgramme(r)
	}
	return c
}

func simulated(t *testing.T, c Config) *history {
	t.Helper()
	b, err := c.newBook(map[string]*line{})
	if err != nil {
		t.Fatal(err)
	}
	b.Method = simulate.MonteCarlo
	chooseMethods([]*book{b})
	s := &sampler{books: []*book{b}, generators: map[string]*generator{}}
	plans, err := s.simulateNext(t.Context(), s.books)
	if err != nil {
		t.Fatal(err)
	}
	h, err := s.history(t.Context(), b, plans[0])
	if err != nil {
		t.Fatal(err)
	}
	return h
}

func TestGrossIsCededPlusNetInEveryYear(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 150 {
		c := randomProgramme(r)
		if c.Years = new(200); r.IntN(2) == 0 {
			c.Dependence = gumbel(2)
		}
		h := simulated(t, c)
		for year, gross := range h.of(simulate.Total, simulate.Gross).sum {
			paid, net := h.of(simulate.Total, simulate.Ceded).sum[year], h.of(simulate.Total, simulate.Net).sum[year]
			if math.Abs(gross-paid-net) > 1e-12*gross || net < -1e-12*gross || paid < 0 {
				t.Fatalf("%+v: year %d: gross %g, ceded %g, net %g", c.Treaties, year, gross, paid, net)
			}
		}
	}
}

func TestAdjacentLayersAddUp(t *testing.T) {
	tower := Config{Years: new(2000), Lines: []Line{lomaxLine("a", 5, 1.5)}, Treaties: []Treaty{layer("low", 5, 10, "a"), layer("high", 15, 30, "a")}}
	whole := tower
	whole.Treaties = []Treaty{layer("both", 5, 40, "a")}
	parts, one := simulated(t, tower), simulated(t, whole)
	for year, want := range one.of("both", simulate.Ceded).sum {
		if got := parts.of(simulate.Total, simulate.Ceded).sum[year]; math.Abs(got-want) > 1e-9 {
			t.Fatalf("year %d: %g, want %g", year, got, want)
		}
	}
	exact := compute(t, tower, whole)
	requireClose(t, "mean", risk.Sum(exact[0].Get(ceded("low"), "mean", 0), exact[0].Get(ceded("high"), "mean", 0)), exact[1].Get(ceded("both"), "mean", 0).Value)
}

func TestMethodsAgreeWithinTheirErrors(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 12 {
		exact := randomProgramme(r)
		exact.Method, exact.Years, exact.Levels = simulate.FFT, new(30_000), risk.Levels{0.9, 0.99}
		sampled := exact
		sampled.Method = simulate.MonteCarlo
		results := compute(t, exact, sampled)
		for _, m := range results[0].Metrics {
			other := results[1].Get(m.Subject, m.Metric, m.Level)
			// A sample says nothing of the spread of a loss that nearly always stands at its limit.
			unresolved := other.Error == 0 && other.Method == simulate.MonteCarlo || m.Metric == "skewness" || m.Metric == "cv"
			if !unresolved && !(math.Abs(m.Value-other.Value) <= 5*(m.Error+other.Error)+1e-8*math.Abs(m.Value)) {
				t.Errorf("%+v\n%+v, but sampled %+v", exact.Treaties, m, other)
			}
		}
	}
}

// With claims that each use the whole limit, the one reinstatement falls due at the first of them.
func TestReinstatementProRataOfTime(t *testing.T) {
	cover := layer("xl", 0, 1, "a")
	cover.Reinstatements, cover.ProRata, cover.Premium = []float64{1}, "time", risk.Premium{Amount: new(1.0)}
	line := Line{Name: "a", Frequency: poisson(2), Severity: &law.Severity{Model: "constant", Value: 1}}
	r := compute(t, Config{Lines: []Line{line}, Treaties: []Treaty{cover}})[0]
	requireClose(t, "reinstatement", r.Get(ceded("xl"), "reinstatement_premium", 0), 1-(1-math.Exp(-2))/2)
	requireClose(t, "attachment", r.Get(ceded("xl"), "attachment_probability", 0), 1-math.Exp(-2))
	requireClose(t, "exhaustion", r.Get(ceded("xl"), "exhaustion_probability", 0), 1-3*math.Exp(-2))
}

func TestPerEventLayerSeesTheEventsSum(t *testing.T) {
	perEvent := layer("event", 1, 0, "a")
	perEvent.Per = "event"
	line := Line{Name: "a", Frequency: poisson(3), ClaimsPerEvent: poisson(2), Severity: &law.Severity{Model: "constant", Value: 1}}
	r := compute(t, Config{Lines: []Line{line}, Treaties: []Treaty{perEvent, layer("risk", 1, 0, "a")}}.withPriorities())[0]
	requireClose(t, "per event", r.Get(ceded("event"), "mean", 0), 3*(2-1+math.Exp(-2)))
	requireClose(t, "per risk", r.Get(ceded("risk"), "mean", 0), 0)
}

func (c Config) withPriorities() Config {
	for i := range c.Treaties {
		c.Treaties[i].InuringPriority = new(len(c.Treaties) - i)
	}
	return c
}

func TestPremiumPrinciples(t *testing.T) {
	line := Line{Name: "a", Frequency: poisson(2), Severity: &law.Severity{Model: "constant", Value: 4}}
	for want, premium := range map[float64]risk.Premium{ // the layer pays 3 times a Poisson(2) count
		6:                         {},
		7.5:                       {Principle: "expected_value", Loading: 0.25},
		15:                        {Principle: "variance", Loading: 0.5},
		6 + 0.5*math.Sqrt(18):     {Principle: "standard_deviation", Loading: 0.5},
		2 * math.Expm1(0.3) / 0.1: {Principle: "zero_utility", RiskAversion: 0.1},
		12:                        {Principle: "percentile", Level: 0.9},
		6 + 0.1*(3*6-6):           {Principle: "cost_of_capital", Rate: 0.1},
		10:                        {MinRateOnLine: 0.1},
	} {
		cover := layer("xl", 1, 100, "a")
		cover.Premium = premium
		requireClose(t, premium.Principle, compute(t, Config{Lines: []Line{line}, Treaties: []Treaty{cover}})[0].Get(ceded("xl"), "premium", 0), want)
	}
}

func TestMomentsFollowTheTailThroughTheTreaties(t *testing.T) {
	for _, method := range []simulate.Method{"", simulate.MonteCarlo} {
		c := Config{Method: method, Years: new(5000), Lines: []Line{lomaxLine("a", 2, 0.9)}, Treaties: []Treaty{layer("xl", 20, 0, "a")}}
		r := compute(t, c)[0]
		if mean := r.Get(ceded("xl"), "mean", 0); !math.IsNaN(mean.Value) || len(r.Warnings) == 0 {
			t.Errorf("%q: an infinite mean is %+v", method, mean)
		}
		requireClose(t, "net mean", r.Get(totalNet, "mean", 0), 2*100*(math.Pow(3, 0.1)-1))
	}
}

func TestRefusals(t *testing.T) {
	quota := Treaty{Name: "qs", Treaty: treaty.Treaty{Type: treaty.QuotaShare, Lines: []string{"a"}, Share: new(0.5)}}
	for want, c := range map[string]Config{
		"treaties.xl: qs and xl see the same loss of line a and could cede 122%": {Treaties: []Treaty{quota, layer("xl", 20, 50, "a")}},
		`treaties.xl.lines: "b" is not known`:                                    {Treaties: []Treaty{layer("xl", 1, 1, "b")}},
		"years: 1000000000 years need":                                           {Method: simulate.MonteCarlo, Years: new(1_000_000_000)},
	} {
		c.Lines = []Line{lomaxLine("a", 2, 3)}
		if _, err := Run(t.Context(), []Config{c}, simulate.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestLayerBelowTheThresholdIsWarnedOf(t *testing.T) {
	line := Line{Name: "a", Frequency: poisson(1), Severity: &law.Severity{Model: "gpd", Threshold: 10, Scale: 1}}
	for retention, want := range map[float64]int{5: 1, 10: 0} {
		if got := compute(t, Config{Lines: []Line{line}, Treaties: []Treaty{layer("xl", retention, 5, "a")}})[0].Warnings; len(got) != want {
			t.Errorf("retention %g: %q", retention, got)
		}
	}
}

func TestBookWithoutClaimsEarnsItsInterest(t *testing.T) {
	r := compute(t, Config{Capital: new(5.0), Interest: 0.02, Lines: []Line{lomaxLine("a", 0, 3)}})[0]
	requireClose(t, "roe", r.Get(totalNet, "roe", 0), 0.02)
}
