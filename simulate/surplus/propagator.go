package surplus

import (
	"errors"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/aggregate"
	"github.com/tailrace/tailrace/simulate/internal/fourier"
)

const (
	// negligible is the tail of a period's claims that joins the last point kept.
	negligible = 1e-13
	// maxBand and maxProducts bound the matrix propagator's work.
	maxBand, maxProducts = 1 << 17, 4e11
)

var errWideBand = errors.New("propagator: a period's claims span too many states for matrix; use fourier, or raise unit")

// claims is the law of a period's claims, where unit is the claim that takes one state of capital.
type claims struct {
	count  distributions.Count
	sudden bool
	unit   float64
}

// band is one row of the transition matrix, of which all others are shifts.
type band struct {
	// above[k] is P(S > k), and rising[j] is P(S = len − 1 − j).
	above, rising []float64
	spectrum      []complex128
}

// propagator carries distributions of capital through a period's claims.
type propagator struct {
	Config
	method simulate.Method
	// most is the largest number of states, and passes the number of distributions to carry.
	most, passes int
	bands        map[claims]*band
	// slack estimates the numerical error of a probability so far.
	slack float64

	plan            fourier.Plan
	pairs, spectrum []complex128
	values          []float64
}

// band doubles the lattice until it holds all but a negligible tail, or any claim that can be survived.
func (p *propagator) band(of claims) (*band, error) {
	if b, ok := p.bands[of]; ok {
		return b, nil
	}
	severity := p.Severity
	if of.sudden {
		severity = p.Catastrophe.Severity
	}
	size := severity.Law()
	var claim, above []float64
	for points := 64; ; points *= 2 {
		if p.method == simulate.Panjer && (points > maxBand || float64(points)*float64(p.most)*float64(p.passes) > maxProducts) {
			return nil, errWideBand
		}
		// A claim between two states is split between them so as to keep its mean.
		for k := float64(len(claim)); len(claim) < points && (k == 0 || size.Survival(k*of.unit) > 1e-20); k++ {
			claim = append(claim, max(0, min(1, (size.LimitedMoment(1, (k+1)*of.unit)-size.LimitedMoment(1, k*of.unit))/of.unit)))
		}
		above = aggregate.Whole(p.method, of.count, claim, points)
		// The transform is most accurate in the lower half.
		if last := slices.IndexFunc(above[:points/2], func(x float64) bool { return x < negligible }); last >= 0 {
			above = above[:last+1]
			above[last] = 0
			break
		}
		if points >= p.most {
			above = above[:min(points, p.most)]
			break
		}
	}
	b, before := &band{above: above, rising: make([]float64, len(above))}, 1.0
	for k, left := range above {
		b.rising[len(above)-1-k], before = before-left, left
	}
	if (len(p.bands)+1)*p.most > maxHeld/4 {
		clear(p.bands)
	}
	p.bands[of] = b
	return b, nil
}

// pay takes a period's claims from the capital.
func (p *propagator) pay(c *capital, of claims) error {
	b, err := p.band(of)
	if err != nil || len(c.at) == 0 {
		return err
	}
	n := min(len(c.at), len(b.above))
	c.ruin += floats.Dot(c.at[:n], b.above[:n])
	// Claims past the lattice wrap around the transform, damped by e^−20.
	p.slack += (10*negligible + 3e-9*math.Abs(b.above[len(b.above)-1])) * float64(p.Periods) / float64(p.passes)
	if p.method == simulate.Panjer {
		b.multiply(c.at)
	} else {
		p.convolve(c.at, b)
	}
	return nil
}

// multiply applies the banded matrix in place: a state is reached only from those at or above it.
func (b *band) multiply(at []float64) {
	falling := slices.Clone(b.rising)
	slices.Reverse(falling)
	for i := range at {
		n := min(len(falling), len(at)-i)
		if at[i] = floats.Dot(at[i:i+n], falling[:n]); at[i] < 1e-100 { // subnormal numbers are slow
			at[i] = 0
		}
	}
}

// convolve is equation 12 on a circle so long that nothing wraps around it.
func (p *propagator) convolve(at []float64, b *band) {
	if n := max(32, 1<<bits.Len(uint(len(at)+len(b.rising)))/2); n > len(p.pairs) {
		p.plan, p.pairs, p.spectrum, p.values = fourier.New(n), make([]complex128, n), make([]complex128, n+1), make([]float64, 2*n)
	}
	if len(b.spectrum) != len(p.spectrum) {
		b.spectrum = make([]complex128, len(p.spectrum))
		p.forward(b.spectrum, b.rising)
	}
	p.forward(p.spectrum, at)
	for k, z := range b.spectrum {
		p.spectrum[k] *= z
	}
	p.plan.Backward(p.values, p.spectrum, p.pairs)
	floats.ScaleTo(at, 1/float64(len(p.values)), p.values[len(b.rising)-1:][:len(at)])
}

func (p *propagator) forward(spectrum []complex128, x []float64) {
	clear(p.pairs)
	for k := range len(x) / 2 {
		p.pairs[k] = complex(x[2*k], x[2*k+1])
	}
	if len(x)%2 == 1 {
		p.pairs[len(x)/2] = complex(x[len(x)-1], 0)
	}
	p.plan.Forward(spectrum, p.pairs, (len(x)+1)/2)
}
