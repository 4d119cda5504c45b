package distributions

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestPayoffAlgebraAgreesWithItsFormulas(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for range 2000 {
		a, b, c, d, share := float64(r.IntN(4)), 1+3*r.Float64(), 3*r.Float64(), []float64{2, math.Inf(1)}[r.IntN(2)], r.Float64()
		kept := Share(1).Plus(-share, Layer(a, b))
		paid := Layer(c, d).Of(kept)
		x := 12 * r.Float64()
		want := min(max(x-share*min(max(x-a, 0), b)-c, 0), d)
		if got := paid.At(x); math.Abs(got-want) > 1e-12 || !paid.Rising() {
			t.Fatalf("%v at %g: %g, want %g", paid, x, got, want)
		}
		if from := paid.Beyond(want); from < x-1e-9 || !math.IsInf(from, 1) && paid.At(from+1e-6) <= want {
			t.Fatalf("%v passes %g beyond %g", paid, want, from)
		}
	}
}
