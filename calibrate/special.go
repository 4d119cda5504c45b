package calibrate

import "math"

// logRatio returns L(t) = ln(1 + t)/t and L′(t), for t > −1. Writing ln(1 + ξv)/ξ as v·L(ξv)
// removes the division by a shape near 0. The closed derivative cancels there, hence the series.
func logRatio(t float64) (value, slope float64) {
	if math.Abs(t) < seriesBelow {
		slope = -1.0/2 + t*(2.0/3+t*(-3.0/4+t*(4.0/5+t*(-5.0/6+t*(6.0/7+t*(-7.0/8+t*8.0/9))))))
		return 1/(1+t) - t*slope, slope
	}
	value = math.Log1p(t) / t
	return value, (1/(1+t) - value) / t
}

// logRatioCurvature returns L″(t), given L′(t).
func logRatioCurvature(t, slope float64) float64 {
	if math.Abs(t) < seriesBelow {
		return 2.0/3 + t*(-6.0/4+t*(12.0/5+t*(-20.0/6+t*(30.0/7+t*(-42.0/8+t*(56.0/9-t*72.0/10))))))
	}
	return -(1/((1+t)*(1+t)) + 2*slope) / t
}

// seriesBelow is the size of t below which eight terms of L's series reach rounding error.
const seriesBelow = 0.01

// logRising returns R(a, k) = Σ ln(1 + i/a) over 0 ≤ i < k, and ∂R/∂ln a. R equals
// ln Γ(a + k) − ln Γ(a) − k ln a, but that difference loses every digit as a grows, while R falls
// smoothly to 0. The cost does not depend on k.
func logRising(a, k float64) (value, slope float64) {
	const stirlingFrom = 16
	j := min(k, 1)
	for ; j < k && a+j < stirlingFrom; j++ {
		value += math.Log1p(j / a)
		slope -= j / (a + j)
	}
	if j == k {
		return value, slope
	}
	// R(a, k) = R(a, j) + (k − j) ln(1 + j/a) + R(a + j, k − j), the last by Stirling's series.
	b, m := a+j, k-j
	t := m / b
	ratio, ratioSlope := logRatio(t)
	deficit := -m * t * (1/(1+t) + ratioSlope) // m(L(t) − 1)
	from, fromSlope := stirlingRemainder(b)
	to, toSlope := stirlingRemainder(b + m)
	value += m*math.Log1p(j/a) + deficit + (m-0.5)*t*ratio + (to - from)
	slope += a/b*(deficit+0.5*t/(1+t)+b*(toSlope-fromSlope)) - m*j/b
	return value, slope
}

// stirlingRemainder returns ln Γ(x) − (x − ½) ln x + x − ½ ln 2π and its derivative, for x ≥ 16.
func stirlingRemainder(x float64) (value, slope float64) {
	r := 1 / (x * x)
	return (1.0/12 - r*(1.0/360-r*(1.0/1260-r*(1.0/1680-r/1188)))) / x,
		-r * (1.0/12 - r*(1.0/120-r*(1.0/252-r*(1.0/240-r/132))))
}

// logFactorial returns ln Γ(k + 1).
func logFactorial(k float64) float64 {
	value, _ := math.Lgamma(k + 1)
	return value
}
