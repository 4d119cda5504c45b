// Package distributions holds the laws of claim sizes and claim counts, with the limited moments and
// tail sampling that reinsurance needs. It knows no treaty and reads no file. Parameters are taken
// as valid: each type states its domain.
package distributions

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
)

// Severity is the law of a claim, which is never negative.
type Severity interface {
	// Survival returns P(X > x).
	Survival(x float64) float64
	// InverseSurvival returns the smallest x with Survival(x) ≤ p, for p in (0, 1). At a uniform p
	// it draws a claim, and at a small one it keeps the digits that Quantile(1 − p) would lose.
	InverseSurvival(p float64) float64
	// LimitedMoment returns E[min(X, limit)^order] for an order from 1 to 4. The limit may be
	// infinite, and so may the result then.
	LimitedMoment(order int, limit float64) float64
	// TailIndex returns the order from which on no moment exists, or +Inf if all do.
	TailIndex() float64
}

// Moment returns E[X^order], which may be +Inf.
func Moment(s Severity, order int) float64 { return s.LimitedMoment(order, math.Inf(1)) }

// Atoms returns the values above 0 that have a probability of their own, in rising order. Of a
// discrete GPD it returns only the first 8,193.
func Atoms(s Severity) []float64 {
	lumpy, ok := s.(interface{ atoms() []float64 })
	if !ok {
		return nil
	}
	at := slices.DeleteFunc(slices.Clone(lumpy.atoms()), func(x float64) bool { return x <= 0 })
	slices.Sort(at)
	return slices.Compact(at)
}

var legendreNodes, legendreWeights = func() (x, w [12]float64) {
	quad.Legendre{}.FixedLocations(x[:], w[:], 0, 1)
	return x, w
}()

// integrate applies Gauss-Legendre's rule on equal panels no wider than width.
func integrate(f func(float64) float64, from, to, width float64) float64 {
	panels := max(math.Ceil((to-from)/width), 1)
	step, sum := (to-from)/panels, 0.0
	for panel := range int(panels) {
		for i, x := range legendreNodes {
			sum += legendreWeights[i] * f(from+(float64(panel)+x)*step)
		}
	}
	return sum * step
}

func power(x float64, order int) float64 {
	result := 1.0
	for range order {
		result *= x
	}
	return result
}

// expm1Ratio returns (e^(a·t) − 1)/a, which tends to t as a does to 0.
func expm1Ratio(a, t float64) float64 {
	if a == 0 {
		return t
	}
	return math.Expm1(a*t) / a
}
