package aggregate

import (
	"math"
	"math/bits"
	"sync"

	"github.com/tailrace/tailrace/simulate/internal/fourier"
)

// tilt damps what wraps around the transform by e^−tilt (Grübel and Hermesmeier 1999). Only the lower
// half is kept, where undoing it magnifies rounding by at most e^(tilt/2).
const tilt = 20

// plan holds what transforms of one size share.
type plan struct {
	fft fourier.Plan
	// damping[k] is |z|^k, and offset[k] is z − 1 at frequency k.
	damping, values            []float64
	offset, claim, logs, pairs []complex128
}

var plans [bits.UintSize]sync.Pool

func planFor(points int) *plan {
	if p, ok := plans[bits.Len(uint(points))].Get().(*plan); ok {
		return p
	}
	size := 2 * points
	p := &plan{
		fft: fourier.New(points), pairs: make([]complex128, points), damping: make([]float64, points+1), values: make([]float64, size),
		offset: make([]complex128, points+1), claim: make([]complex128, points+1), logs: make([]complex128, points+1),
	}
	for k := range p.offset {
		p.damping[k] = math.Exp(-tilt * float64(k) / float64(size))
		p.offset[k] = expm1(complex(-tilt/float64(size), -2*math.Pi*float64(k)/float64(size)))
	}
	return p
}

// transform returns the probability above each point. A claim's generating function is
// 1 + (z − 1)·Σ P(X > k)·z^k, and the 1 is never added, so that rare claims keep their digits.
func (y *Year) transform(g grid, first int, round func(part, grid) []float64) []float64 {
	p, size := planFor(g.points), 2*g.points
	defer plans[bits.Len(uint(g.points))].Put(p)
	share, wrap := 1/float64(size), size-1
	for k := range p.logs { // z^−first moves the first point to 0
		p.logs[k] = complex(tilt*float64(first)*share, 2*math.Pi*float64((first&wrap)*k&wrap)*share)
	}
	for _, c := range y.parts {
		clear(p.pairs)
		rounded := round(c, g)
		for k, above := range rounded {
			if damped := above * p.damping[k]; k%2 == 0 {
				p.pairs[k/2] = complex(damped, 0)
			} else {
				p.pairs[k/2] += complex(0, damped)
			}
		}
		p.fft.Forward(p.claim, p.pairs, (len(rounded)+1)/2)
		for k, sum := range p.claim {
			p.logs[k] += logGenerating(c.Count, p.offset[k]*sum)
		}
	}
	for k, log := range p.logs {
		p.logs[k] = expm1(log)
	}
	p.fft.Backward(p.values, p.logs, p.pairs)
	above, left := make([]float64, g.points), 0.0
	for k := range above {
		left -= p.values[k] * share / p.damping[k]
		above[k] = left
	}
	return above
}

// expm1 returns e^z − 1 without cancellation.
func expm1(z complex128) complex128 {
	if real(z) < -50 {
		return -1
	}
	if x, y := real(z), imag(z); x*x+y*y < 1e-4 { // the next term is below 1e-18·z
		return z + z*z*(1.0/2+z*(1.0/6+z*(1.0/24+z*(1.0/120+z*(1.0/720+z*(1.0/5040))))))
	}
	grown := math.Expm1(real(z))
	sin, cos := math.Sincos(imag(z) / 2)
	return complex(grown-2*sin*sin*(grown+1), 2*sin*cos*(grown+1))
}
