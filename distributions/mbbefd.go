package distributions

import "math"

// MBBEFD is Bernegger's (1997) law of the damage to a risk that can lose Maximum > 0. A loss is total
// with probability 1/G, for G ≥ 1, and B > 0 shapes the partial ones. At a damage ratio z < 1,
//
//	P(X > z·Maximum) = 1/(1 + (G − 1)·(B^−z − 1)/(B^−1 − 1)).
//
// Written so, B = 1, B·G = 1 and G = 1 are limits and need no formulas of their own.
type MBBEFD struct{ B, G, Maximum float64 }

// SwissRe returns Bernegger's one-parameter curve. The values 1.5, 2, 3 and 4 of c give Swiss Re's
// curves Y1 to Y4, and 5 gives Lloyd's curve for industrial risks.
func SwissRe(c, maximum float64) MBBEFD {
	return MBBEFD{B: math.Exp(3.1 - 0.15*c*(1+c)), G: math.Exp(c * (0.78 + 0.12*c)), Maximum: maximum}
}

// odds returns P(X ≤ x)/P(X > x) at a damage ratio.
func (m MBBEFD) odds(z float64) float64 {
	beta := -math.Log(m.B)
	return (m.G - 1) * expm1Ratio(beta, z) / expm1Ratio(beta, 1)
}

// Survival implements Severity.
func (m MBBEFD) Survival(x float64) float64 {
	if x >= m.Maximum {
		return 0
	}
	return 1 / (1 + m.odds(max(x, 0)/m.Maximum))
}

// InverseSurvival implements Severity.
func (m MBBEFD) InverseSurvival(p float64) float64 {
	if p*m.G <= 1 {
		return m.Maximum
	}
	z := min((1-p)/(p*(m.G-1)), 1)
	if m.B != 1 {
		z = math.Log1p(max(z*(1-m.B)/m.B, -1)) / -math.Log(m.B)
	}
	return m.Maximum * min(z, 1)
}

// LimitedMoment implements Severity.
func (m MBBEFD) LimitedMoment(order int, limit float64) float64 {
	limit = min(limit, m.Maximum)
	if order > 1 {
		return integrateSurvival(m, order, 0, limit)
	}
	// The integral of the survival function is −ln(1 − k·e)/k, where 1 − k·e = B^z·(1 + odds).
	z, beta := limit/m.Maximum, -math.Log(m.B)
	k, e := beta-(m.G-1)/expm1Ratio(beta, 1), expm1Ratio(-beta, z)
	switch {
	case k == 0:
		return m.Maximum * e
	case k*e > 0.5:
		return m.Maximum * (beta*z - math.Log1p(m.odds(z))) / k
	default:
		return m.Maximum * -math.Log1p(-k*e) / k
	}
}

// TailIndex implements Severity.
func (MBBEFD) TailIndex() float64 { return math.Inf(1) }

func (m MBBEFD) atoms() []float64 { return []float64{m.Maximum} }

// layerMoment uses that the excess over any amount is MBBEFD again.
func (m MBBEFD) layerMoment(order int, from, to float64) float64 {
	survival, rest := m.Survival(from), m.Maximum-from
	if survival == 0 {
		return 0
	}
	excess := MBBEFD{math.Pow(m.B, rest/m.Maximum), max(m.G*survival, 1), rest}
	return survival * excess.LimitedMoment(order, to-from)
}
