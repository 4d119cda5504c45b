package strickler

import (
	"math"
	"testing"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/lifecat"
	"github.com/tailrace/tailrace/simulate/risk"
)

func figure(t *testing.T, c Config, metric string) float64 {
	t.Helper()
	results, err := Run(t.Context(), []Config{c}, simulate.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return results[0].Get(contract, metric, 0).Value
}

func TestTable1(t *testing.T) {
	for m, row := range map[int][4]float64{1: {1.0505, .0164, .0042, .0025}, 3: {.0329, .0087, .0042, .0025}, 6: {.0116, .0069, .0041, .0025}} {
		for i, retention := range []float64{0, 5, 10, 20} {
			got := figure(t, Config{Lives: 1, Contract: lifecat.Contract{MinLives: m, Retention: retention}}, "accident_mean")
			if !(math.Abs(got-row[i]) < 1e-4) {
				t.Errorf("M = %d, S = %g: %v, want %v", m, retention, got, row[i])
			}
		}
	}
}

// The references come from a separate calculation. A change of money must not move the rate.
func TestRateInAnyMoney(t *testing.T) {
	for _, unit := range []float64{1, 250_000} {
		for want, limit := range map[float64]*float64{122.3533348: nil, 34.51126773: new(15 * unit)} {
			c := Config{
				Lives: 10_000, Sums: &Sums{Mean: unit},
				Contract: lifecat.Contract{MinLives: 3, Retention: 5 * unit, Limit: limit},
				Premium:  risk.Premium{Principle: "standard_deviation", Loading: 0.5},
			}
			if got := figure(t, c, "premium_per_million"); !(math.Abs(got/want-1) < 1e-8) {
				t.Errorf("unit %g: %v, want %v", unit, got, want)
			}
		}
	}
}

// With everything covered, the sum over accidents telescopes to A(1) − A(1501).
func TestPresets(t *testing.T) {
	for preset, c := range map[string]curve{"harbitz_europe": {2.75, 1.0 / 7}, "harbitz_north_america": {2, 1.0 / 6}} {
		want := c.a * (100 - math.Pow(100, 1.0/1501)*math.Pow(1501, -c.b))
		if got := figure(t, Config{Lives: 1e6, Preset: preset}, "mean"); !(math.Abs(got/want-1) < 1e-10) {
			t.Errorf("%s: %v, want %v", preset, got, want)
		}
	}
}
