package distributions

import "math"

// GPD is the generalised Pareto law: P(X > x) = (1 + Shape·(x − Threshold)/Scale)^(−1/Shape) from
// Threshold ≥ 0 up, with Scale > 0. Shape 0 is the exponential law, and a negative one bounds X.
type GPD struct{ Threshold, Scale, Shape float64 }

// hazard returns −ln P(X > x). The log1p keeps every digit at a shape near 0.
func (g GPD) hazard(x float64) float64 {
	z := max(x-g.Threshold, 0) / g.Scale
	if g.Shape == 0 {
		return z
	}
	return math.Log1p(max(g.Shape*z, -1)) / g.Shape
}

func (g GPD) atHazard(t float64) float64 { return g.Threshold + g.Scale*expm1Ratio(g.Shape, t) }

// Survival implements Severity.
func (g GPD) Survival(x float64) float64 { return math.Exp(-g.hazard(x)) }

// InverseSurvival implements Severity.
func (g GPD) InverseSurvival(p float64) float64 { return g.atHazard(-math.Log(p)) }

// TailIndex implements Severity.
func (g GPD) TailIndex() float64 { return 1 / max(g.Shape, 0) }

// LimitedMoment implements Severity.
func (g GPD) LimitedMoment(order int, limit float64) float64 {
	if limit <= g.Threshold {
		return power(limit, order)
	}
	top := g.hazard(limit)
	switch {
	case math.IsInf(top, 1):
		return g.moment(order)
	case order == 1:
		return g.Threshold + g.Scale*expm1Ratio(g.Shape-1, top)
	}
	// The closed form cancels near shapes of 0 and 1/order, while the integrand in the hazard is smooth.
	growth := float64(order) * math.Abs(g.Shape)
	integrand := func(t float64) float64 { return power(g.atHazard(t), order) * math.Exp(-t) }
	return integrate(integrand, 0, min(top, 745), 3/(1+growth)) + power(limit, order)*math.Exp(-top)
}

// moment expands (Threshold + Y)^order, with E[Y^j] = j!·Scale^j / Π(1 − i·Shape) over i ≤ j.
func (g GPD) moment(order int) float64 {
	if float64(order)*g.Shape >= 1 {
		return math.Inf(1)
	}
	sum, term := power(g.Threshold, order), 1.0
	for j := 1; j <= order; j++ {
		term *= float64(order-j+1) * g.Scale / (1 - float64(j)*g.Shape)
		sum += term * power(g.Threshold, order-j)
	}
	return sum
}

// layerMoment uses that the excess over any amount is generalised Pareto again.
func (g GPD) layerMoment(order int, from, to float64) float64 {
	excess := GPD{max(g.Threshold-from, 0), g.Scale + g.Shape*max(from-g.Threshold, 0), g.Shape}
	survival := g.Survival(from)
	if survival == 0 || excess.Scale <= 0 {
		return 0
	}
	return survival * excess.LimitedMoment(order, to-from)
}

// DiscreteGPD is Ekheden's (2008) law of death tolls, on the integers from Threshold up:
// P(X ≥ x) = (1 + Shape·(x − Threshold)/Scale)^(−1/Shape). It is the floor of a GPD.
type DiscreteGPD GPD

// AtLeast returns P(X ≥ x) for a whole x.
func (d DiscreteGPD) AtLeast(x float64) float64 { return GPD(d).Survival(x) }

// InverseSurvival returns the smallest x with P(X > x) < p, for p in (0, 1).
func (d DiscreteGPD) InverseSurvival(p float64) float64 {
	return math.Floor(min(GPD(d).InverseSurvival(p), math.MaxFloat64))
}
