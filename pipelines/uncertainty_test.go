package pipelines

import (
	"math"
	"testing"
)

func TestIntervalDropsNoDraw(t *testing.T) {
	inf, nan := math.Inf(1), math.NaN()
	for _, c := range []struct {
		middle       []float64 // replaces values from the middle of 1…119, where k is 3
		lower, upper float64
	}{
		{nil, 3, 117},
		{[]float64{inf, inf}, 3, 119},
		{[]float64{inf, inf, inf}, 3, inf},
		{[]float64{nan}, 2, 118},
		{[]float64{nan, inf, inf}, 2, inf},
		{[]float64{nan, nan, nan}, -inf, inf},
	} {
		values := make([]float64, 119)
		for i := range values {
			values[i] = float64(119 - i)
		}
		copy(values[50:], c.middle)
		if lower, upper := interval(values); lower != c.lower || upper != c.upper {
			t.Errorf("with %v: %g to %g, want %g to %g", c.middle, lower, upper, c.lower, c.upper)
		}
	}
}
