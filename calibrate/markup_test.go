package calibrate

import (
	"math"
	"testing"
)

func TestMarkupByHand(t *testing.T) {
	// The rates at 0.5, 1.5 and 2.5 years are 2% (flat), 3% (halfway) and 4% (flat).
	curve := YieldCurve{{1, 0.02}, {2, 0.04}}
	want := 60/math.Sqrt(1.02) + 50/math.Pow(1.03, 1.5) - 10/math.Pow(1.04, 2.5)
	markup, value := Markup(150, []float64{60, 110, 100}, curve)
	if math.Abs(value-want) > 1e-12 || math.Abs(markup-150/want) > 1e-14 {
		t.Errorf("markup %g of %g, want %g of %g", markup, value, 150/want, want)
	}
	if markup, _ := Markup(150, []float64{0, 0}, curve); !math.IsNaN(markup) {
		t.Errorf("markup %g without losses", markup)
	}
}
