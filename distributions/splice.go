package distributions

import "slices"

// Splice draws from Tail with a probability between 0 and 1, and otherwise from Body given that it is at
// most the tail's threshold. The body must have some probability there.
func Splice(body Severity, tail GPD, probability float64) Severity {
	cut := body.Survival(tail.Threshold)
	return splice{body, tail, probability, cut, (1 - probability) / (1 - cut)}
}

// splice has P(X > x) = probability + weight·(body.Survival(x) − cut) below the threshold.
type splice struct {
	body                     Severity
	tail                     GPD
	probability, cut, weight float64
}

func (s splice) Survival(x float64) float64 {
	if x >= s.tail.Threshold {
		return s.probability * s.tail.Survival(x)
	}
	return min(s.probability+s.weight*(s.body.Survival(x)-s.cut), 1)
}

func (s splice) InverseSurvival(p float64) float64 {
	if p < s.probability {
		return s.tail.InverseSurvival(p / s.probability)
	}
	inBody := min(max(s.cut+(p-s.probability)/s.weight, 1e-300), 1-0x1p-53)
	return min(s.body.InverseSurvival(inBody), s.tail.Threshold)
}

func (s splice) LimitedMoment(order int, limit float64) float64 {
	return s.layerMoment(order, 0, limit)
}

func (s splice) TailIndex() float64 { return s.tail.TailIndex() }

func (s splice) atoms() []float64 {
	return slices.DeleteFunc(Atoms(s.body), func(x float64) bool { return x > s.tail.Threshold })
}

func (s splice) layerMoment(order int, from, to float64) float64 {
	joint := min(max(s.tail.Threshold, from), to)
	body := s.weight*layerMoment(s.body, order, from, joint) + (s.probability-s.weight*s.cut)*power(joint-from, order)
	return body + s.probability*stacked(order, joint-from, func(j int) float64 { return layerMoment(s.tail, j, joint, to) })
}
