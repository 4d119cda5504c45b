package lifecat

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/tailrace/tailrace/distributions"
)

const (
	// mostLives bounds the insured deaths that are told apart; the work grows with its square.
	mostLives = 20_000
	// mostCells bounds the lattice of a catastrophe's total.
	mostCells = 1 << 17
	// onPoint is the distance, in steps, within which an amount lies on a lattice point.
	onPoint = 1e-7
)

var errTooWide = fmt.Errorf("an exact price follows at most %d insured deaths in one catastrophe, and this cover reaches further; lower the limit, or use monte_carlo", mostLives)

func tooWide(err error) bool { return errors.Is(err, errTooWide) }

// total is the law of the sum Z of a catastrophe's claims, over the catastrophes that kill enough insured.
type total struct {
	step float64
	// aligned says that every sum insured lies on the lattice, which then loses nothing.
	aligned bool
	// mass[k] is P(Z = k·step), and beyond the probability of a larger Z.
	mass   []float64
	beyond float64
	// lives[y] is P(Y = y), for the few insured deaths that make no claim.
	lives []float64
}

// total computes the law of Z up to top.
func (s source) total(minLives int, top float64, g grade) (total, error) {
	if minLives > mostLives || top > mostLives*s.sums.LimitedMoment(1, top) {
		return total{}, errTooWide
	}
	t := total{step: commonStep(s.sums, top)}
	if t.aligned = t.step > 0; !t.aligned {
		t.step = max(min(top/4096, s.sums.LimitedMoment(1, top)/32), top/(mostCells-2)) * 2 / float64(g)
	}
	one := t.discretise(s.sums, int(math.Ceil(top/t.step))+2)
	n := max(livesToPass(one), float64(minLives), 1)
	if n > 1.1*mostLives {
		return total{}, errTooWide
	}
	lives, beyond := s.lives(int(n), g)
	few := max(minLives, 1)
	t.lives = append(t.lives, lives[:few]...)
	clear(lives[:few])
	t.mass = compound(lives, one)
	rest := 0.0
	for _, p := range lives {
		rest += p
	}
	for _, p := range t.mass {
		rest -= p
	}
	t.beyond = max(beyond+rest, 0)
	return t, nil
}

// commonStep returns the largest step on whose multiples all the sums up to top lie, or 0 if a lattice cannot hold it.
func commonStep(sums distributions.Severity, top float64) float64 {
	step, p := 0.0, 1.0
	for range mostCells {
		x := sums.InverseSurvival(p * (1 - 1e-10))
		if x > top {
			if step == 0 {
				return top
			}
			return step
		}
		// Euclid's algorithm, with remainders of a rounding error taken as 0.
		a, b := x, step
		for b > 1e-10*x {
			a, b = b, math.Abs(math.Remainder(a, b))
		}
		if x > 0 {
			if step = x / math.Round(x/a); step < top/(mostCells-2) {
				return 0
			}
		}
		next := sums.Survival(x)
		if next == 0 {
			return step
		}
		if next > p*(1-2e-10) { // no atom at x
			return 0
		}
		p = next
	}
	return 0
}

// discretise returns one sum's probabilities on the first cells. Off the lattice, each sum is
// split between its two neighbours so that its mean is kept.
func (t total) discretise(sums distributions.Severity, cells int) []float64 {
	one, above, below := make([]float64, cells), 1.0, 0.0
	for k := range one {
		var next float64
		if t.aligned {
			next = sums.Survival((float64(k) + onPoint) * t.step)
		} else {
			limited := sums.LimitedMoment(1, float64(k+1)*t.step)
			next, below = (limited-below)/t.step, limited
		}
		one[k], above = above-next, next
	}
	return one
}

// livesToPass returns a number of lives whose sums stay on the lattice with a probability
// below e^−32, by Chernoff's bound.
func livesToPass(one []float64) float64 {
	cells, best := float64(len(one)), math.Inf(1)
	for t := 1 / cells; t < 64; t *= 2 {
		transform, decay := 0.0, math.Exp(-t)
		for k, factor := 0, 1.0; k < len(one) && factor > 1e-200; k, factor = k+1, factor*decay {
			transform += one[k] * factor
		}
		if transform < 1 {
			best = min(best, (t*cells+32)/-math.Log(max(transform, 1e-150)))
		}
	}
	return math.Ceil(best) + 1
}

// compound returns Σ lives[y]·one^{*y} on the cells of one.
func compound(lives, one []float64) []float64 {
	mass := make([]float64, len(one))
	if one[1] == 1 { // all sums are equal
		copy(mass, lives)
		return mass
	}
	// The tilt e^(−24k/size) damps what wraps around to e^−24, and magnifies rounding by e^6 at most.
	size := 4 << bits.Len(uint(len(one)-1))
	tilt, buffer, fft := 24/float64(size), make([]float64, size), fourier.NewFFT(size)
	for k, p := range one {
		buffer[k] = p * math.Exp(-tilt*float64(k))
	}
	spectrum := fft.Coefficients(nil, buffer)
	for i, z := range spectrum {
		terms := len(lives)
		if decay := -math.Log(cmplx.Abs(z)); decay > 0 {
			terms = int(min(40/decay+2, float64(terms)))
		}
		var sum complex128
		for y := terms - 1; y >= 0; y-- {
			sum = sum*z + complex(lives[y], 0)
		}
		spectrum[i] = sum
	}
	fft.Sequence(buffer, spectrum)
	for k := range mass {
		mass[k] = buffer[k] * math.Exp(tilt*float64(k)) / float64(size)
	}
	return mass
}

// passes returns P(Z > x), or with reach P(Z ≥ x), and the probability that the lattice cannot place.
func (t total) passes(x float64, reach bool) (p, doubt float64) {
	p, at := t.beyond, x/t.step
	for k, mass := range t.mass {
		switch gap := float64(k) - at; {
		case !t.aligned:
			p += mass * min(max(gap+0.5, 0), 1)
			if math.Abs(gap) < 1+onPoint {
				doubt += math.Abs(mass)
			}
		case gap > onPoint || reach && gap > -onPoint:
			p += mass
		}
	}
	return min(max(p, 0), 1), doubt
}
