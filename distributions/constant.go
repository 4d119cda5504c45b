package distributions

import "math"

// Constant is the law of a claim that always equals Value ≥ 0.
type Constant struct{ Value float64 }

// Survival implements Severity.
func (c Constant) Survival(x float64) float64 {
	if x < c.Value {
		return 1
	}
	return 0
}

// InverseSurvival implements Severity.
func (c Constant) InverseSurvival(float64) float64 { return c.Value }

// LimitedMoment implements Severity.
func (c Constant) LimitedMoment(order int, limit float64) float64 {
	return power(min(c.Value, limit), order)
}

// TailIndex implements Severity.
func (Constant) TailIndex() float64 { return math.Inf(1) }

func (c Constant) atoms() []float64 { return []float64{c.Value} }

func (c Constant) layerMoment(order int, from, to float64) float64 {
	return power(max(min(c.Value, to)-from, 0), order)
}
