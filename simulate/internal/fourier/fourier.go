// Package fourier holds the fast transform of real values that lattice methods share. It knows no model.
package fourier

import (
	"math"
	"math/cmplx"
)

// Plan transforms 2n real values, packed in pairs as n complex ones, for n a power of two.
// Lattices spend most of their time here, and a general-length transform is much slower.
type Plan struct {
	// roots[k] is e^(−πik/n).
	roots, spare []complex128
}

// New returns a plan for n pairs. It is not safe for concurrent use.
func New(n int) Plan {
	f := Plan{make([]complex128, 2*n), make([]complex128, n)}
	for k := range f.roots {
		sin, cos := math.Sincos(-math.Pi * float64(k) / float64(n))
		f.roots[k] = complex(cos, sin)
	}
	return f
}

// Forward writes the coefficients 0 to n, and spoils pairs. Pairs from live on must be 0.
func (f Plan) Forward(coefficients, pairs []complex128, live int) {
	clear(f.spare)
	z, n := f.stockham(pairs, live), len(pairs)
	coefficients[0], coefficients[n] = complex(real(z[0])+imag(z[0]), 0), complex(real(z[0])-imag(z[0]), 0)
	for k := 1; k <= n/2; k++ {
		a, b := z[k], cmplx.Conj(z[n-k])
		even, odd := a+b, f.roots[k]*timesI(b-a)
		coefficients[k], coefficients[n-k] = half(even+odd), half(cmplx.Conj(even-odd))
	}
}

// Backward writes 2n times the values that have the coefficients, and spoils pairs.
func (f Plan) Backward(values []float64, coefficients, pairs []complex128) {
	n := len(pairs)
	for k := range pairs {
		a, b := cmplx.Conj(coefficients[k]), coefficients[n-k]
		pairs[k] = a + b + f.roots[k]*timesI(b-a)
	}
	for k, z := range f.stockham(pairs, n) {
		values[2*k], values[2*k+1] = real(z), -imag(z)
	}
}

// stockham is the self-sorting complex transform of radix 4. Its result lies in x or in f.spare.
// Both must be 0 from live on: a claim often spans few points, and the early passes skip the rest.
func (f Plan) stockham(x []complex128, live int) []complex128 {
	y, quarter, stride := f.spare, len(x)/4, 1
	for ; stride <= quarter; stride *= 4 {
		x0, x1, x2, x3 := x[:quarter], x[quarter:][:quarter], x[2*quarter:][:quarter], x[3*quarter:][:quarter]
		for start := 0; start < min(live, quarter); start += stride {
			w1, w2, w3 := f.roots[2*start], f.roots[4*start], f.roots[6*start]
			for i := start; i < start+stride; i++ {
				a, b, c, d := x0[i], x1[i], x2[i], x3[i]
				sum, difference, others, turned := a+c, a-c, b+d, timesI(b-d)
				at := i + 3*start
				y[at], y[at+stride] = sum+others, w1*(difference-turned)
				y[at+2*stride], y[at+3*stride] = w2*(sum-others), w3*(difference+turned)
			}
		}
		x, y, live = y, x, 4*min(live, quarter)
	}
	if stride < len(x) {
		for i, a := range x[:stride] {
			x[i], x[i+stride] = a+x[i+stride], a-x[i+stride]
		}
	}
	return x
}

func timesI(z complex128) complex128 { return complex(-imag(z), real(z)) }

func half(z complex128) complex128 { return complex(real(z)/2, imag(z)/2) }
