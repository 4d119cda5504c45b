package portfolio

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tailrace/tailrace/distributions"
)

func TestTabulatedQuantilesMatchTheLaw(t *testing.T) {
	r, heavy := rand.New(rand.NewPCG(1, 2)), distributions.GPD{Scale: 1, Shape: 1.5}
	for _, law := range []distributions.Severity{heavy, distributions.Lognormal{Mu: 7, Sigma: 2}, distributions.Paid(heavy, distributions.Layer(2, 50)), distributions.Constant{Value: 3}} {
		q := newQuantiles(law, 1)
		for range 50_000 {
			p := math.Exp(-15 * r.Float64())
			if got, want := q.inverseSurvival(p), law.InverseSurvival(p); !(math.Abs(got-want) <= 1e-7*want) {
				t.Fatalf("%v at %g: %g, want %g", law, p, got, want)
			}
		}
	}
}
