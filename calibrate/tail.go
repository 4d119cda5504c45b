package calibrate

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

const (
	// fewestInTail is the smallest sample to which a generalised Pareto law is fitted.
	fewestInTail = 10
	// advisedInTail is the sample size that the advice on a threshold aims at.
	advisedInTail = 30
)

var errShapeAtMinusOne = refusal{ErrNoMaximum, "the likelihood is highest at a shape of -1 and unbounded below it, so no estimate exists: " +
	"the values end abruptly, as they do under a cap; lower the threshold or choose another model"}

// tooFewInTail adds advice on the threshold to the finding that too few values pass it. noun names
// one value.
func tooFewInTail(s Sample, finding, noun string) error {
	points, total := s.collapse(func(float64) bool { return true })
	above := 0.0
	for _, p := range slices.Backward(points) {
		if above += p.weight; above >= advisedInTail {
			return refusal{ErrTooFew, fmt.Sprintf("%s; lower it (the %dth largest %s is %s)", finding, advisedInTail, noun, roughly(p.value))}
		}
	}
	advice := "add data"
	if total >= fewestInTail {
		advice = "lower it or add data"
	}
	return refusal{ErrTooFew, fmt.Sprintf("%s; the fit needs %d and there are %s in all, so %s", finding, fewestInTail, plain(total), advice)}
}

// only words a count that is too small, as in "only 3 losses exceed".
func only(n float64, singular, plural string) string {
	switch n {
	case 0:
		return "no " + singular
	case 1:
		return "only 1 " + singular
	}
	return "only " + plain(n) + " " + plural
}

// plain writes v in full, with an exponent only at extreme sizes.
func plain(v float64) string {
	if size := math.Abs(v); size >= 1e-6 && size < 1e21 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// roughly writes v to three significant digits, or to the unit if that is finer.
func roughly(v float64) string {
	if math.Abs(v) >= 100 {
		return plain(math.Round(v))
	}
	return strconv.FormatFloat(v, 'g', 3, 64)
}

// tailAxes are the coordinates ln(scale/unit) and ln(1 + shape). The second keeps the shape above −1.
func tailAxes(unit float64) []axis {
	shape := axis{"shape", func(x float64) (float64, float64) { return math.Expm1(x), math.Exp(x) }, math.Log(1e-3), 20}
	return []axis{positiveAxis("scale", unit), shape}
}

// enterTail returns the move that puts the law's upper end, −scale/shape, beyond the largest excess.
func enterTail(largest float64) func([]float64, int) {
	const margin = 1.05
	return func(x []float64, fixed int) {
		scale, shape := math.Exp(x[0]), math.Expm1(x[1])
		switch {
		case scale > -shape*largest*(1+1e-6):
		case fixed == 0:
			x[1] = math.Log1p(-scale / (margin * largest))
		default:
			x[0] = math.Log(-shape * largest * margin)
		}
	}
}

// tailFit returns the fit at the maximum x. Below a shape of −½ the information is infinite and the
// estimator is not asymptotically normal, so standard errors and profile intervals do not hold.
func tailFit(l *likelihood, x []float64, value float64) (*Fit, error) {
	shape := math.Expm1(x[1])
	if shape >= -0.5 {
		return l.fitAt(x, value)
	}
	f := l.estimatesAt(x, value)
	f.Warnings = append(f.Warnings, fmt.Sprintf("the shape %.3g is below -0.5, where standard errors and intervals are not valid; they are null", shape))
	return f, nil
}
