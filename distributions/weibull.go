package distributions

import "math"

// Weibull is the law with P(X > x) = exp(−(x/Scale)^Shape). Both are above 0.
type Weibull struct{ Shape, Scale float64 }

func (w Weibull) hazard(x float64) float64 { return math.Pow(max(x, 0)/w.Scale, w.Shape) }

// Survival implements Severity.
func (w Weibull) Survival(x float64) float64 { return math.Exp(-w.hazard(x)) }

// InverseSurvival implements Severity.
func (w Weibull) InverseSurvival(p float64) float64 {
	return w.Scale * math.Exp(math.Log(-math.Log(p))/w.Shape)
}

// LimitedMoment implements Severity.
func (w Weibull) LimitedMoment(order int, limit float64) float64 {
	return smoothLimited(w, order, limit)
}

// TailIndex implements Severity.
func (Weibull) TailIndex() float64 { return math.Inf(1) }

func (w Weibull) below(order int, x float64) float64 { return w.partial(order, x, gammaBelow) }
func (w Weibull) above(order int, x float64) float64 { return w.partial(order, x, gammaAbove) }

// partial uses that under the weight X^k the hazard is gamma, with shape 1 + k/Shape.
func (w Weibull) partial(order int, x float64, side func(a, x float64) float64) float64 {
	a := 1 + float64(order)/w.Shape
	return power(w.Scale, order) * math.Gamma(a) * side(a, w.hazard(x))
}

func (w Weibull) layerMoment(order int, from, to float64) float64 {
	return smoothLayer(w, order, from, to)
}
