package solvency

import (
	"context"
	"math"
	"math/rand"
	"strings"
	"testing"
	"testing/quick"

	"github.com/tailrace/tailrace/simulate"
)

func ptr[T any](x T) *T { return &x }

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if math.IsNaN(got) || math.Abs(got-want) > 1e-8*math.Abs(want) {
		t.Errorf("%s = %.12g, want %.12g", what, got, want)
	}
}

func fire(s Segment) []Segment {
	s.Name = "fire"
	return []Segment{s}
}

func TestFigures(t *testing.T) {
	selva := Config{
		Segments: []Segment{
			{Name: "motor_liability", Volumes: Volumes{Premium: 473386743}},
			{Name: "general_liability", Volumes: Volumes{Premium: 141576498}},
			{Name: "other_motor", Volumes: Volumes{Premium: 108774792}},
		},
		Counterparties: []Counterparty{
			{Name: "strong", CreditQuality: ptr(2), Recoverables: 50e6, RiskMitigation: 10e6},
			{Name: "weak", CreditQuality: ptr(4), Recoverables: 20e6, RiskMitigation: 4e6},
		},
	}
	hundred := Volumes{Premium: 100}
	book, regions := fire(Segment{Volumes: hundred}), []Region{{"north", hundred}, {"south", hundred}}
	funds := Config{Market: 100, OwnFunds: &OwnFunds{Tier1: 80, Restricted: 30, Tier2Ancillary: 10, Tier3: 40}}
	for _, c := range []struct {
		name            string
		config          Config
		subject, metric string
		want            float64
	}{
		{"three lines", selva, "non_life", "scr", 193168351.9},
		{"two reinsurers", selva, "default", "scr", 4286975.292},
		{"both", selva, "total", "scr", 195347122.6},
		{"volume", Config{Segments: fire(Segment{Volumes: Volumes{90, 100, 5, 3, 10, 50}})}, "fire", "volume", 161},
		{"reserve", Config{Segments: fire(Segment{Volumes: Volumes{Premium: 100, Reserve: 100}})}, "fire", "scr", 3 * math.Sqrt(64+80+100)},
		{"regions", Config{Segments: fire(Segment{Regions: regions})}, "fire", "volume", 175},
		{"credit has no regions", Config{Segments: []Segment{{Name: "credit", Regions: regions}}}, "credit", "volume", 200},
		{"excess of loss", Config{Segments: fire(Segment{Volumes: hundred, ExcessOfLoss: true})}, "total", "scr", 19.2},
		{"own deviation", Config{Segments: fire(Segment{Regions: regions, Specific: &Specific{Years: 7, PremiumSD: ptr(0.05)}})}, "total", "scr", 600 * (0.67*0.05 + 0.33*0.08)},
		{"own factor", Config{Segments: fire(Segment{Specific: &Specific{Years: 5, NonProportional: ptr(0.5)}})}, "fire", "non_proportional_factor", 0.34*0.5 + 0.66*0.8},
		{"catastrophe", Config{Segments: book, Catastrophe: 10, Lapse: 2}, "total", "scr", math.Sqrt(576 + 120 + 100 + 4)},
		{"intangibles", Config{Segments: book, Life: 7, Intangibles: 5, Operational: Operational{Amount: ptr(3.0)}, Adjustment: 1}, "total", "scr", 32},
		{"growth", Config{Market: 100, Operational: Operational{Premium: 200, PriorPremium: ptr(100.0)}}, "total", "operational", 8.4},
		{"operational cap", Config{Market: 100, Operational: Operational{Provisions: 5000}}, "total", "operational", 30},
		{"unrated", Config{Counterparties: []Counterparty{{SolvencyRatio: ptr(1.375), Recoverables: 100, Collateral: 20, Encumbered: true}}}, "default", "scr", 3 * 70 * math.Sqrt(0.0015*0.9985)},
		{"linear", Config{Segments: book}, "total", "mcr", 7.5},
		{"corridor floor", Config{Market: 100}, "total", "mcr", 25},
		{"corridor cap", Config{Market: 100, MCR: MCR{OtherLinear: ptr(90.0)}}, "total", "mcr", 45},
		{"absolute floor", Config{Market: 100, MCR: MCR{Floor: ptr(60.0)}}, "total", "mcr", 60},
		{"margin", Config{Segments: book, Market: 50, RiskMargin: &RiskMargin{RunOff: []float64{80, 40}, SpotRates: []float64{0.01, 0.02}, Decay: ptr(0.9)}}, "total", "risk_margin", 0.06 * (24/1.01 + 0.9*12/1.02/1.02)},
		{"tiers", funds, "total", "solvency_ratio", (100 + 20 + 15) / 100.0},
		{"tiers for the MCR", funds, "total", "mcr_ratio", 105.0 / 25},
	} {
		results, err := Run(context.Background(), []Config{c.config}, simulate.Options{})
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		near(t, c.name, results[0].Get(simulate.Subject{Name: c.subject, Basis: simulate.Net}, c.metric, 0).Value, c.want)
	}
}

// One name's loss is a Bernoulli variable, however its exposure is divided among treaties.
func TestOneReinsurer(t *testing.T) {
	sd := func(p float64) float64 { return 100 * math.Sqrt(p*(1-p)) }
	for step, want := range []float64{3 * sd(0.00002), 3 * sd(0.0001), 3 * sd(0.0005), 3 * sd(0.0024), 5 * sd(0.012), 100, 100} {
		near(t, "default", Default([]Exposure{{"a", step, 100, 80}, {"a", step, 60, -5}}), want)
	}
	near(t, "combined", Combine(3, 5), 7)
}

func TestLayerFactorAgainstQuadrature(t *testing.T) {
	sigma := math.Sqrt(math.Log(5))
	for _, width := range []float64{4000, 1e12} {
		var net, gross float64
		for z := -10.0; z < 14; z += 2e-5 {
			y, density := 1000*math.Exp(sigma*z-sigma*sigma/2), math.Exp(-z*z/2)
			kept := y - min(max(y-3000, 0), width)
			net, gross = net+density*kept*kept, gross+density*y*y
		}
		near(t, "factor", Layer{1000, 2, 3000, &width}.factor(), math.Sqrt(net/gross))
	}
}

func TestMergingBooksNeverCostsCapital(t *testing.T) {
	property := func(a, b uint8, p, q, r uint16, protected bool) bool {
		x := Business{standard[a%12].name, float64(p), float64(r), protected}
		y := Business{standard[b%12].name, float64(q), 0, false}
		first, second, both := PremiumAndReserve([]Business{x}), PremiumAndReserve([]Business{y}), PremiumAndReserve([]Business{x, y})
		return both <= first+second+1e-9 && both >= math.Hypot(first, second)-1e-9
	}
	if err := quick.Check(property, &quick.Config{MaxCount: 1000, Rand: rand.New(rand.NewSource(1))}); err != nil {
		t.Error(err)
	}
	near(t, "half protected", PremiumAndReserve([]Business{{"fire", 100, 0, true}, {"fire", 100, 0, false}}), 19.2+24)
}

func TestRefusals(t *testing.T) {
	for key, c := range map[string]Config{
		"segments":              {},
		"segments.motor":        {Segments: []Segment{{Name: "motor"}}},
		"segments.fire.premium": {Segments: fire(Segment{Volumes: Volumes{Premium: math.NaN()}})},
		"segments.fire.undertaking_specific.years": {Segments: fire(Segment{Specific: &Specific{Years: 4, ReserveSD: ptr(0.1)}})},
		"counterparties.a.credit_quality":          {Counterparties: []Counterparty{{Name: "a", CreditQuality: ptr(7)}}},
		"adjustment":                               {Market: 1, Adjustment: 2},
		"risk_margin.spot_rates":                   {Market: 1, RiskMargin: &RiskMargin{RunOff: []float64{2, 1}, SpotRates: []float64{0}}},
	} {
		if err := c.Validate(); err == nil || !strings.HasPrefix(err.Error(), key+": ") {
			t.Errorf("%s: got %v", key, err)
		}
	}
}
