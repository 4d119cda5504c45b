package calibrate

import (
	"fmt"
	"math"
)

// DiscreteGPD fits scale σ > 0 and shape ξ > −1 of the law on the integers from the threshold m up,
//
//	P(X ≥ x) = (1 + ξ(x − m)/σ)^(−1/ξ),
//
// by its discrete likelihood. It needs 10 values of at least m. Below a shape of −0.5 the fit has a
// warning in place of standard errors and intervals.
func DiscreteGPD(s Sample, threshold float64) (*Fit, error) {
	if err := checkColumns(s.Weights, s.Values); err != nil {
		return nil, err
	}
	if !finite(threshold) || !whole(threshold) {
		return nil, fmt.Errorf("the threshold %s is not a whole number", plain(threshold))
	}
	points, n := s.collapse(func(v float64) bool { return v > threshold-1 })
	for i, p := range points {
		if !whole(p.value) {
			return nil, fmt.Errorf("the value %s is not a whole number; fit amounts with the model gpd", plain(p.value))
		}
		points[i].value -= threshold
	}
	if n < fewestInTail {
		return nil, tooFewInTail(s, only(n, "value reaches", "values reach")+" the threshold "+plain(threshold), "value")
	}
	top := points[len(points)-1]
	if len(points) == 1 {
		return nil, refusal{ErrNoMaximum, fmt.Sprintf("all %s values from the threshold up equal %s, so they have no tail to fit; lower the threshold", plain(n), plain(top.value+threshold))}
	}
	if top.value == 1 {
		return nil, refusal{ErrNoMaximum, fmt.Sprintf("the values from the threshold up are all %s or %s, which cannot determine two parameters; lower the threshold", plain(threshold), plain(threshold+1))}
	}

	eval := cells(points).eval
	l := &likelihood{axes: tailAxes(1), eval: eval, information: differenced(eval, 1e-5), enter: enterTail(top.value), n: n}
	median := cells(points).median(n) + 0.5
	var starts [][]float64
	for _, shape := range []float64{-0.4, 0.25, 1, 4} {
		scale := median * shape / math.Expm1(shape*math.Ln2)
		starts = append(starts, []float64{math.Log(scale), math.Log1p(shape)})
	}
	best := l.highest(starts)
	if best.outcome != stationary && finite(best.value) && math.Expm1(best.x[1]) < -0.5 {
		if s := cells(points).shortTail(); s.value >= best.value-sameHeight {
			best = s
		}
	}

	// At a shape of −1 each cell has the probability 1/σ, and the last one what is left.
	width := min(top.value*n/(n-top.weight), top.value+1)
	if uniform := top.weight*math.Log(width-top.value) - n*math.Log(width); finite(best.value) && best.value <= uniform+sameHeight {
		return nil, errShapeAtMinusOne
	}
	if best.outcome != stationary {
		return nil, errUnconverged
	}
	return tailFit(l, best.x, best.value)
}

// cells are the distinct excesses k = x − m, in increasing order.
type cells []point

func (c cells) median(n float64) float64 {
	below := 0.0
	for _, p := range c {
		if below += p.weight; below >= n/2 {
			return p.value
		}
	}
	return c[len(c)-1].value
}

// shortTail maximises over shapes between −1 and −½. There the curvature is infinite where the law
// ends on the far edge of the last cell, and the maximum often lies on that crease, which defeats
// Newton's method. Brackets need no curvature: a root for the scale, a golden section for the shape.
func (c cells) shortTail() summit {
	const lowest, highest, golden = -1 + 1e-9, -0.5, 0.6180339887498949
	last, gradient := c[len(c)-1].value, make([]float64, 2)
	profile := func(shape float64) summit {
		x := []float64{0, math.Log1p(shape)}
		slope := func(logScale float64) float64 {
			x[0] = logScale
			c.eval(x, gradient)
			return gradient[0]
		}
		// The likelihood rises as the law's end leaves the last cell's near edge, and falls far beyond.
		from := math.Log(-shape*last) + 1e-12
		x[0] = root(slope, from, from+5, slope(from), slope(from+5), 1e-14)
		return summit{x, c.eval(x, gradient), stationary}
	}
	a, b := lowest, highest
	for b-a > 1e-8 {
		left, right := b-golden*(b-a), a+golden*(b-a)
		if profile(left).value < profile(right).value {
			a = left
		} else {
			b = right
		}
	}
	s := profile((a + b) / 2)
	if b == highest {
		s.outcome = lost
	}
	return s
}

// eval sums ln P(k) = −H + ln(1 − e^(−D)), where H = −ln P(K ≥ k) and D is the step from H to its
// value at k + 1. With u = 1/(σ + ξk), D = u·L(ξu): no two close survival probabilities are subtracted.
func (c cells) eval(x, gradient []float64) float64 {
	scale, shape := math.Exp(x[0]), math.Expm1(x[1])
	if scale+shape*c[len(c)-1].value <= 0 {
		return math.Inf(-1)
	}
	var sum, byScale, byShape float64
	for _, p := range c {
		k := p.value
		v, u := k/scale, 1/(scale+shape*k)
		ratio, slope := logRatio(shape * v)
		sum -= p.weight * v * ratio
		byScale += p.weight * k * u
		byShape -= p.weight * v * v * slope
		if shape*u <= -1 {
			continue // The law ends inside this cell, which takes all that is left.
		}
		ratio, slope = logRatio(shape * u)
		step := u * ratio
		sum += p.weight * math.Log(-math.Expm1(-step))
		pull := p.weight * u * u / math.Expm1(step)
		byScale -= pull * scale / (1 + shape*u)
		byShape += pull * (slope - k/(1+shape*u))
	}
	gradient[0], gradient[1] = byScale, byShape*math.Exp(x[1])
	return sum
}
