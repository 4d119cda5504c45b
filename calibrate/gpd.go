package calibrate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// GPD fits scale σ > 0 and shape ξ > −1 of the generalised Pareto law
//
//	P(X > x | X > u) = (1 + ξ(x − u)/σ)^(−1/ξ)
//
// to the values above the threshold u, of which it needs 10. Below a shape of −0.5 the fit has a
// warning in place of standard errors and intervals.
func GPD(s Sample, threshold float64) (*Fit, error) {
	if err := checkColumns(s.Weights, s.Values); err != nil {
		return nil, err
	}
	if !finite(threshold) {
		return nil, fmt.Errorf("the threshold %v is not a finite number", threshold)
	}
	points, n := s.collapse(func(v float64) bool { return v > threshold })
	if n < fewestInTail {
		return nil, tooFewInTail(s, only(n, "loss exceeds", "losses exceed")+" the threshold "+plain(threshold), "loss")
	}
	if len(points) == 1 {
		return nil, refusal{ErrNoMaximum, fmt.Sprintf("all %s losses above the threshold equal %s, so they have no tail to fit; lower the threshold", plain(n), plain(points[0].value))}
	}
	unit := points[len(points)-1].value - threshold
	for i := range points {
		points[i].value = (points[i].value - threshold) / unit
	}
	if !(points[0].value > 1e-60) {
		return nil, refusal{ErrNoMaximum, "the excesses over the threshold span more than 60 orders of magnitude; look for a code that stands for a missing value"}
	}
	e := excesses{points, n}
	scale, shape, value := e.grimshaw()
	// At a shape of −1 the best law is uniform on (0, 1], whose log-likelihood is 0.
	if !(value > 0) {
		return nil, errShapeAtMinusOne
	}
	return tailFit(e.likelihood(unit), []float64{math.Log(scale), math.Log1p(shape)}, value)
}

// excesses are the excesses z over a threshold in units of the largest, in increasing order.
type excesses struct {
	points []point
	n      float64
}

func (e excesses) likelihood(unit float64) *likelihood {
	return &likelihood{
		axes: tailAxes(unit), eval: e.eval, information: e.information, enter: enterTail(1),
		constant: -e.n * math.Log(unit), n: e.n,
	}
}

// grimshaw returns the highest local maximum, or a value of −Inf if there is none. For a given
// θ = ξ/σ the best shape is ξ(θ) = mean ln(1 + θz), which leaves the one-dimensional profile
// −n(ln σ + ξ + 1) of Grimshaw (1993). It can have several peaks, so the sign of its slope is
// scanned over every s = ln(1 + θ) at which one can lie, and each is then solved for.
func (e excesses) grimshaw() (scale, shape, value float64) {
	const step = 0.5
	value = math.Inf(-1)
	// A peak has (1 + ξ) mean 1/(1 + θz) = 1. The largest excess alone then bounds s from below,
	// for any ξ above −1 + e⁻⁸. The grid is offset to miss θ = 0, where that equation always holds.
	share := e.points[len(e.points)-1].weight / e.n
	s := max(math.Floor(math.Log(share))-8, -34) + step/2
	score := func(s float64) float64 {
		_, slope := e.profile(math.Expm1(s))
		return slope
	}
	for wasRising := false; ; s += step {
		theta := math.Expm1(s)
		rising, xi := e.survey(theta)
		if wasRising && !rising {
			peak := math.Expm1(root(score, s-step, s, score(s-step), score(s), 1e-12))
			sigma, _ := e.profile(peak)
			if v := -e.n * (math.Log(sigma) + peak*sigma + 1); v > value {
				scale, shape, value = sigma, peak*sigma, v
			}
		}
		// The same equation needs θ·min z ≤ ξ(θ), and ξ is concave, so no peak lies further on.
		if theta > 0 && !(theta*e.points[0].value <= xi) {
			return scale, shape, value
		}
		wasRising = rising
	}
}

// survey reports whether the profile rises at θ ≠ 0, and returns ξ(θ). It takes one logarithm for
// a long product of factors, which makes it many times cheaper than profile.
func (e excesses) survey(theta float64) (rising bool, shape float64) {
	product, logs, inverses := 1.0, 0.0, 0.0
	for _, p := range e.points {
		factor := 1 + theta*p.value
		inverses += p.weight / factor
		if p.weight != 1 {
			logs += p.weight * math.Log(factor)
		} else if product *= factor; product > 1e150 || product < 1e-150 {
			logs += math.Log(product)
			product = 1
		}
	}
	shape = (logs + math.Log(product)) / e.n
	return (1+shape)*inverses > e.n, shape
}

// profile returns σ(θ) = mean z·L(θz), and the profile's slope by ln(1 + θ) per observation.
func (e excesses) profile(theta float64) (scale, slope float64) {
	var scaleSlope float64
	for _, p := range e.points {
		ratio, ratioSlope := logRatio(theta * p.value)
		scale += p.weight * p.value * ratio
		scaleSlope += p.weight * p.value * p.value * ratioSlope
	}
	scale, scaleSlope = scale/e.n, scaleSlope/e.n
	return scale, -(1 + theta) * (scaleSlope/scale + scale + theta*scaleSlope)
}

// eval sums the log-density −ln σ − (1 + ξ)·v·L(ξv), with v = z/σ.
func (e excesses) eval(x, gradient []float64) float64 {
	perScale, shape, lift := math.Exp(-x[0]), math.Expm1(x[1]), math.Exp(x[1])
	if shape*perScale <= -1 {
		return math.Inf(-1)
	}
	var hazard, pull, bend float64
	for _, p := range e.points {
		v := p.value * perScale
		ratio, slope := logRatio(shape * v)
		hazard += p.weight * v * ratio
		pull += p.weight * v / (1 + shape*v)
		bend += p.weight * v * v * slope
	}
	gradient[0], gradient[1] = lift*pull-e.n, -lift*(pull+bend)
	return -e.n*x[0] - lift*hazard
}

// information is analytic, because differences fail close to the upper end of a short tail.
func (e excesses) information(x []float64) *mat.SymDense {
	perScale, shape, lift := math.Exp(-x[0]), math.Expm1(x[1]), math.Exp(x[1])
	var byScale, mixed, byShape, shapeSlope float64
	for _, p := range e.points {
		v := p.value * perScale
		t := shape * v
		_, slope := logRatio(t)
		r := 1 / (1 + t)
		byScale += p.weight * v * r * r
		mixed += p.weight * v * (v - 1) * r * r
		byShape += p.weight * v * v * (v*logRatioCurvature(t, slope) - r*r)
		shapeSlope -= p.weight * v * (r + v*slope)
	}
	return mat.NewSymDense(2, []float64{lift * byScale, lift * mixed, lift * mixed, lift * (lift*byShape - shapeSlope)})
}
