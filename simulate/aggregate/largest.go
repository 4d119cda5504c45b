package aggregate

import (
	"math"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/risk"
)

// Largest returns the law of the year's largest claim, which is 0 in a year without one. It has
// tails only: its other figures are NaN.
func (y *Year) Largest() risk.Loss { return largest{y} }

type largest struct{ *Year }

func (y *Year) anyAbove(x float64) float64 {
	return y.anyClaim(func(p part) float64 { return p.Claim.Survival(x) })
}

// largestQuantile returns the smallest x that some claim exceeds with a probability of at most tail.
// It bisects the bits, which are ordered as the numbers are.
func (y *Year) largestQuantile(tail float64) float64 {
	if y.some <= tail {
		return 0
	}
	low, high := uint64(0), math.Float64bits(math.Inf(1))
	for high-low > 1 {
		if middle := low + (high-low)/2; y.anyAbove(math.Float64frombits(middle)) <= tail {
			high = middle
		} else {
			low = middle
		}
	}
	return math.Float64frombits(high)
}

// Moments implements risk.Loss.
func (largest) Moments() risk.Moments { return risk.FromCumulants(math.NaN(), math.NaN(), math.NaN()) }

// CertaintyEquivalent implements risk.Loss.
func (largest) CertaintyEquivalent(float64) simulate.Estimate { return simulate.Exact(math.NaN()) }

// Tails implements risk.Loss. The largest claim's excess over v is that of all claims, which has a
// closed form, less that of the others, whose tail is at most the square of a claim's.
func (l largest) Tails(levels []float64) []risk.Tail {
	tails := make([]risk.Tail, len(levels))
	for i, level := range levels {
		v, excess := l.largestQuantile(1-level), 0.0
		for _, p := range l.parts {
			excess += p.Count.Mean * (distributions.Moment(p.Claim, 1) - p.Claim.LimitedMoment(1, v))
		}
		tails[i] = risk.Tail{VaR: simulate.Exact(v), TVaR: simulate.Exact(v + excess/(1-level))}
		if !finite(excess) || excess <= 0 {
			continue
		}
		allowed, width := 1e-9*excess, excess/l.anyAbove(v)/4
		for from, panel := v, 0; panel < 100 && finite(width) && l.others(from)*width > allowed; panel++ {
			area := simpson(l.others, from, from+width, l.others(from), l.others(from+width/2), l.others(from+width), allowed, 40)
			tails[i].TVaR.Value -= area / (1 - level)
			from, width = from+width, 2*width
		}
		tails[i].TVaR.Error = 1e-6 * excess / (1 - level)
	}
	return tails
}

// others returns the expected number of claims above x, the largest left out.
func (l largest) others(x float64) float64 {
	expected := 0.0
	for _, p := range l.parts {
		expected += p.Count.Mean * p.Claim.Survival(x)
	}
	if rest := expected - l.anyAbove(x); rest > 1e-14*expected {
		return rest
	}
	return 0
}

// simpson integrates a falling f adaptively, given its values at the ends and the middle.
func simpson(f func(float64) float64, a, b, left, middle, right, allowed float64, depth int) float64 {
	m := (a + b) / 2
	first, third := f((a+m)/2), f((m+b)/2)
	coarse, fine := (b-a)*(left+4*middle+right)/6, (b-a)*(left+4*first+2*middle+4*third+right)/12
	if depth == 0 || depth < 36 && !(math.Abs(fine-coarse) > allowed) {
		return fine
	}
	return simpson(f, a, m, left, first, middle, allowed, depth-1) + simpson(f, m, b, middle, third, right, allowed, depth-1)
}
