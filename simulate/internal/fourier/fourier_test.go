package fourier

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	gonum "gonum.org/v1/gonum/dsp/fourier"
)

func TestFourierAgreesWithGonum(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 130 {
		n := 1 << (trial / 10)
		live := max(n>>(trial%10)-trial%2, 1)
		values, pairs := make([]float64, 2*n), make([]complex128, n)
		for k := range live {
			values[2*k], values[2*k+1] = r.NormFloat64(), r.NormFloat64()
			pairs[k] = complex(values[2*k], values[2*k+1])
		}
		f, got, back := New(n), make([]complex128, n+1), make([]float64, 2*n)
		f.Forward(got, pairs, live)
		for k, want := range gonum.NewFFT(2*n).Coefficients(nil, values) {
			if cmplx.Abs(got[k]-want) > 1e-11 {
				t.Fatalf("size %d: coefficient %d is %g, want %g", 2*n, k, got[k], want)
			}
		}
		f.Backward(back, got, pairs)
		for k, want := range values {
			if x := back[k] / float64(2*n); math.Abs(x-want) > 1e-14 {
				t.Fatalf("size %d: value %d came back as %g, want %g", 2*n, k, x, want)
			}
		}
	}
}
