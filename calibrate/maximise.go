package calibrate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// outcome says how a search ended.
type outcome int

const (
	lost       outcome = iota // out of steps, or the likelihood could not be evaluated
	stalled                   // no step uphill gains anything, as at a kink
	stationary                // the gain that is left is below the tolerance
)

// summit is where a search ended.
type summit struct {
	x       []float64
	value   float64
	outcome outcome
}

const (
	// allFree is the fixed coordinate of a search that fixes none.
	allFree = -1
	// sameHeight is the difference below which two log-likelihoods count as equal.
	sameHeight = 1e-6
)

// maximise climbs from start by Newton's method with a backtracking line search, holding the
// coordinate fixed. It stops on the Newton decrement gᵀI⁻¹g, the squared distance to the maximum in
// standard errors, which depends neither on the coordinates nor on the sample's size. gonum's
// optimisers offer no such rule, and their line searches need a function that is finite everywhere.
//
// A supremum at an infinite coordinate also ends as stationary, so a model that has one must
// compare the result with its limit.
func (l *likelihood) maximise(start []float64, fixed int) summit {
	const (
		steps, halvings = 200, 50
		tolerance       = 1e-10
		longestStep     = 2
		// Within nearby of the maximum, a step's gain can be smaller than the rounding error of the
		// log-likelihood, so a few full steps are taken on the gradient's word.
		nearby, trustedSteps = 1e-3, 8
	)
	x, next := slices.Clone(start), make([]float64, len(start))
	gradient, nextGradient := make([]float64, len(x)), make([]float64, len(x))
	if l.enter != nil {
		l.enter(x, fixed)
	}
	value := l.eval(x, gradient)
	if !finite(value) {
		return summit{x, math.Inf(-1), lost}
	}
	if len(x) == 1 && fixed == 0 {
		return summit{x, value, stationary}
	}
	trusted := 0
	for range steps {
		direction := ascent(l.information(x), gradient, fixed)
		if direction == nil {
			break
		}
		decrement := floats.Dot(gradient, direction)
		length := min(1, longestStep/floats.Norm(direction, math.Inf(1)))
		slack := 0.0
		if decrement < nearby && trusted < trustedSteps {
			slack = nearby
		}
		moved := false
		for range halvings {
			nextValue := l.eval(floats.AddScaledTo(next, x, length, direction), nextGradient)
			if moved = finite(nextValue) && nextValue > value-slack; moved {
				if nextValue <= value {
					trusted++
				}
				x, next, gradient, nextGradient, value = next, x, nextGradient, gradient, nextValue
				break
			}
			length, slack = length/2, 0
		}
		if decrement < tolerance {
			return summit{x, value, stationary}
		}
		if !moved {
			return summit{x, value, stalled}
		}
	}
	return summit{x, value, lost}
}

// ascent returns Newton's step I⁻¹g with each eigenvalue of I replaced by its size, so that it leads
// uphill where the likelihood is not concave. I is first scaled to a unit diagonal, because one
// coordinate can be flatter than another by many orders. It returns nil if there is no such step.
func ascent(information *mat.SymDense, gradient []float64, fixed int) []float64 {
	if information == nil {
		return nil
	}
	k := len(gradient)
	scale, scaled := make([]float64, k), mat.NewSymDense(k, nil)
	for i := range k {
		if i != fixed {
			scale[i] = 1 / math.Sqrt(max(math.Abs(information.At(i, i)), 1e-100))
		}
		for j := range i + 1 {
			entry := information.At(i, j) * scale[i] * scale[j]
			if !finite(entry) {
				return nil
			}
			scaled.SetSym(i, j, entry)
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(scaled, true) {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	direction := make([]float64, k)
	for j, curvature := range eigen.Values(nil) {
		v := mat.Col(nil, j, &vectors)
		floats.Mul(v, scale)
		floats.AddScaled(direction, floats.Dot(v, gradient)/max(math.Abs(curvature), 1e-12), v)
	}
	if !finite(floats.Sum(direction)) {
		return nil
	}
	return direction
}

// highest returns the best of the searches from several starts. An unconverged search that climbed
// higher than every converged one wins, so that a lower peak is never taken for the maximum.
func (l *likelihood) highest(starts [][]float64) summit {
	best := summit{value: math.Inf(-1)}
	rank := func(s summit) float64 {
		if s.outcome == stationary {
			return s.value + sameHeight
		}
		return s.value
	}
	for _, start := range starts {
		if s := l.maximise(start, allFree); rank(s) > rank(best) {
			best = s
		}
	}
	return best
}
