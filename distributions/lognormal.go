package distributions

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Lognormal is the law of exp(Mu + Sigma·Z) for a standard normal Z, with Sigma > 0.
type Lognormal struct{ Mu, Sigma float64 }

func (l Lognormal) score(x float64) float64 { return (math.Log(max(x, 0)) - l.Mu) / l.Sigma }

// Survival implements Severity.
func (l Lognormal) Survival(x float64) float64 { return math.Erfc(l.score(x)/math.Sqrt2) / 2 }

// InverseSurvival implements Severity, by Wichura's (1988) rational approximation.
func (l Lognormal) InverseSurvival(p float64) float64 {
	return math.Exp(l.Mu - l.Sigma*mathext.NormalQuantile(min(max(p, 0), 1)))
}

// LimitedMoment implements Severity.
func (l Lognormal) LimitedMoment(order int, limit float64) float64 {
	return smoothLimited(l, order, limit)
}

// TailIndex implements Severity.
func (Lognormal) TailIndex() float64 { return math.Inf(1) }

func (l Lognormal) below(order int, x float64) float64 { return l.partial(order, x, -1) }
func (l Lognormal) above(order int, x float64) float64 { return l.partial(order, x, 1) }

// partial uses that the law weighted by X^k is lognormal too, with Mu + k·Sigma².
func (l Lognormal) partial(order int, x, side float64) float64 {
	shift := float64(order) * l.Sigma
	return math.Exp(float64(order)*l.Mu+shift*shift/2) * math.Erfc(side*(l.score(x)-shift)/math.Sqrt2) / 2
}

func (l Lognormal) layerMoment(order int, from, to float64) float64 {
	return smoothLayer(l, order, from, to)
}
