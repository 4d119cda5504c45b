package calibrate

import (
	"math"
	"slices"
)

// normal975 is the normal law's 97.5% quantile. A 95% interval holds the values at which the
// profile log-likelihood is within normal975²/2 of its maximum.
const normal975 = 1.959963984540054

// interval returns the profile interval of parameter i around the maximum x, where eval is top.
// spread is the standard error of the coordinate.
func (l *likelihood) interval(x []float64, top float64, i int, spread float64) (lower, upper float64, err error) {
	step := min(normal975*spread, 1)
	if lower, err = l.intervalEnd(x, top, i, -step); err != nil {
		return 0, 0, err
	}
	upper, err = l.intervalEnd(x, top, i, step)
	return lower, upper, err
}

// intervalEnd walks from x along coordinate i in doubling steps until it has bracketed the end of
// the interval, and then solves for it. It returns NaN if the profile could not be evaluated.
func (l *likelihood) intervalEnd(x []float64, top float64, i int, step float64) (float64, error) {
	var err error
	start := slices.Clone(x)
	// The root of twice the drop is nearly linear in the coordinate, so few evaluations are needed.
	excess := func(at float64) float64 {
		start[i] = at
		s := l.maximise(start, i)
		if s.value > top+1e-3+1e-12*math.Abs(top) {
			err = errUnconverged
		}
		// With one free coordinate, a point from which no step gains is a maximum, smooth or not.
		if s.outcome == lost || s.outcome == stalled && len(x) > 2 {
			return math.NaN()
		}
		return math.Sqrt(2*max(top-s.value, 0)) - normal975
	}
	a := l.axes[i]
	tolerance := 1e-9 * math.Abs(step)
	inner, innerExcess := x[i], -normal975
	for ; ; step *= 2 {
		outer := min(max(inner+step, a.least), a.most)
		outerExcess := excess(outer)
		var end float64
		switch {
		case math.IsNaN(outerExcess):
			return outerExcess, err
		case outerExcess >= 0:
			end = root(excess, inner, outer, innerExcess, outerExcess, tolerance)
		case outer == a.least || outer == a.most:
			end = math.Copysign(math.Inf(1), step)
		default:
			inner, innerExcess = outer, outerExcess
			continue
		}
		value, _ := a.parameter(end)
		return value, err
	}
}
