package rating

import (
	"math"
	"strings"
	"testing"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate/law"
)

func TestBurningCostIndexesScalesAndCountsEmptyYears(t *testing.T) {
	b := BurningCost{
		Year: []float64{2020, 2020, 2022}, Loss: []float64{8, 30, 13}, Years: []string{"2020-2021", "2022"},
		Index: []float64{50, 80, 100}, PricedIndex: new(100.0), Exposure: []float64{1, 1, 1}, PricedExposure: new(2.0),
	}
	if err := b.Validate(); err != nil {
		t.Fatal(err)
	}
	// The years pay min(2·(6 + 10), 30), 0 and 2·3.
	got := b.Annual(distributions.Layer(10, 10), distributions.Layer(0, 30))
	if got.Value != 12 || math.Abs(got.Error-math.Sqrt(84)) > 1e-12 {
		t.Errorf("got %v", got)
	}
	b.Year[0] = 2019
	if err := b.Validate(); err == nil || !strings.HasPrefix(err.Error(), "year: ") {
		t.Errorf("a claim outside the years: %v", err)
	}
}

// With b = 1 the exposure curve is ln(1 + (g − 1)z)/ln g.
func TestExposureFollowsTheCurve(t *testing.T) {
	p := law.Profile{SumInsured: []float64{5, 20, 100}, Premium: []float64{9, 7, 3}, LossRatio: 0.6, Curve: law.Curve{B: new(1.0), G: new(11.0)}}
	want := 0.6 * (7*math.Log(11.0/6) + 3*math.Log(5.0/2)) / math.Log(11)
	if got := Exposure(p, distributions.Layer(10, 30)).Value; !(math.Abs(got-want) < 1e-12) {
		t.Errorf("got %g, want %g", got, want)
	}
}
