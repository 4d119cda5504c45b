package risk

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tailrace/tailrace/simulate"
)

func TestSelectRanksAgreesWithSorting(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		x, distinct := make([]float64, 1+r.IntN(3000)), 1+r.IntN(1<<r.IntN(16))
		for i := range x {
			x[i] = float64(r.IntN(distinct))
		}
		sorted := slices.Sorted(slices.Values(x))
		ranks := slices.Compact(slices.Sorted(slices.Values([]int{r.IntN(len(x)), r.IntN(len(x)), len(x) - 1})))
		selectRanks(x, 0, ranks)
		for _, rank := range ranks {
			if x[rank] != sorted[rank] || slices.Max(x[:rank+1]) != x[rank] || slices.Min(x[rank:]) != x[rank] {
				t.Fatalf("rank %d of %d is misplaced", rank, len(x))
			}
		}
	}
}

// Over many samples of a unit exponential, each figure's distance from the truth is about its error.
func TestStandardErrorsAreHonest(t *testing.T) {
	const samples = 200
	r, squares := rand.New(rand.NewPCG(3, 4)), make([]float64, 5)
	truth := []float64{1, 1, 2, math.Log(100), math.Log(100) + 1}
	s := Sample{Years: make([]float64, 40_000)}
	for range samples {
		for i := range s.Years {
			s.Years[i] = r.ExpFloat64()
		}
		m, tail := s.Moments(), s.Tails([]float64{0.99})[0]
		for i, e := range []simulate.Estimate{m.Mean, m.SD, m.Skewness, tail.VaR, tail.TVaR} {
			miss := (e.Value - truth[i]) / e.Error
			squares[i] += miss * miss / samples
		}
	}
	for i, square := range squares {
		if rms := math.Sqrt(square); !(rms > 0.8 && rms < 1.25) {
			t.Errorf("figure %d misses by %.2f errors on average", i, rms)
		}
	}
}

func TestMissingFiguresAreNotSampled(t *testing.T) {
	s := Sample{Years: []float64{1, 2, 3, 4, 50}, TailIndex: 1.5}
	if m := s.Moments(); m.Mean.Value != 12 || !math.IsNaN(m.SD.Value) || !math.IsNaN(m.Skewness.Value) {
		t.Errorf("got %+v", m)
	}
	if tails := s.Tails([]float64{0.6, 0.99}); tails[0].VaR.Value != 3 || tails[0].TVaR.Value != 27 || !math.IsNaN(tails[1].VaR.Value) {
		t.Errorf("got %+v", tails)
	}
}
