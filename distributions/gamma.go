package distributions

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Gamma is the gamma law with mean Shape·Scale. Both are above 0.
type Gamma struct{ Shape, Scale float64 }

// Survival implements Severity.
func (g Gamma) Survival(x float64) float64 { return gammaAbove(g.Shape, x/g.Scale) }

// InverseSurvival implements Severity. It takes Newton's steps in ln x on the logarithm of the smaller
// tail, which is concave.
func (g Gamma) InverseSurvival(p float64) float64 {
	if p <= 0 {
		return math.Inf(1)
	}
	a, p := g.Shape, min(p, 1)
	logGamma, _ := math.Lgamma(a)
	// P(X ≤ x) is at most x^a/Γ(a + 1), and equal to it for a tiny x.
	y := (math.Log1p(-p) + logGamma + math.Log(a)) / a
	if y < -40 {
		return g.Scale * math.Exp(y)
	}
	if root := 1 - 1/(9*a) - mathext.NormalQuantile(p)/(3*math.Sqrt(a)); root > 0 { // Wilson and Hilferty
		y = max(y, math.Log(a*root*root*root))
	}
	tail, target, sign := gammaAbove, math.Log(p), 1.0
	if p > 0.5 {
		tail, target, sign = gammaBelow, math.Log1p(-p), -1
	}
	safe := math.Log(a)
	for range 100 {
		x := math.Exp(y)
		logTail := math.Log(tail(a, x))
		if math.IsInf(logTail, -1) {
			y = (y + safe) / 2
			continue
		}
		step := min(sign*(logTail-target)*math.Exp(logTail+logGamma+x-a*y), 2)
		safe, y = y, y+step
		if step*step*(1+a) < 1e-15 {
			break
		}
	}
	return g.Scale * math.Exp(y)
}

// LimitedMoment implements Severity.
func (g Gamma) LimitedMoment(order int, limit float64) float64 { return smoothLimited(g, order, limit) }

// TailIndex implements Severity.
func (Gamma) TailIndex() float64 { return math.Inf(1) }

func (g Gamma) moment(order int) float64 {
	product := 1.0
	for j := range order {
		product *= (g.Shape + float64(j)) * g.Scale
	}
	return product
}

func (g Gamma) below(order int, x float64) float64 {
	return g.moment(order) * gammaBelow(g.Shape+float64(order), x/g.Scale)
}

func (g Gamma) above(order int, x float64) float64 {
	return g.moment(order) * gammaAbove(g.Shape+float64(order), x/g.Scale)
}

func (g Gamma) layerMoment(order int, from, to float64) float64 {
	return smoothLayer(g, order, from, to)
}

// gammaBelow and gammaAbove extend the regularised incomplete gamma functions to every x.
func gammaBelow(a, x float64) float64 {
	if x > 1e100 {
		return 1
	}
	return mathext.GammaIncReg(a, max(x, 0))
}

func gammaAbove(a, x float64) float64 {
	if x > 1e100 {
		return 0
	}
	return mathext.GammaIncRegComp(a, max(x, 0))
}
