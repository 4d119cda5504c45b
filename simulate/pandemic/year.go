package pandemic

import (
	"math"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/risk"
)

// year is the risk.Loss S = I·benefit·X, where I is 1 with the probability and otherwise 0.
type year struct {
	probability, benefit float64
	severity             distributions.Severity
}

// cumulants are a mean, a variance and a third central moment.
type cumulants struct{ mean, variance, third float64 }

// expect returns E[I·Σ cₖ·Sᵏ]. A moment with a coefficient of 0 need not exist.
func (y year) expect(coefficients ...float64) float64 {
	sum := coefficients[0]
	for k, c := range coefficients[1:] {
		if c != 0 && y.probability > 0 {
			sum += c * math.Pow(y.benefit, float64(k+1)) * distributions.Moment(y.severity, k+1)
		}
	}
	return y.probability * sum
}

// shock returns the cumulants of d·I + k·S.
func (y year) shock(d, k float64) cumulants {
	mean := y.expect(d, k)
	e, rest := d-mean, 1-y.probability
	return cumulants{
		mean:     mean,
		variance: max(y.expect(e*e, 2*e*k, k*k)+rest*mean*mean, 0),
		third:    y.expect(e*e*e, 3*e*e*k, 3*e*k*k, k*k*k) - rest*mean*mean*mean,
	}
}

func (y year) Moments() risk.Moments {
	s := y.shock(0, 1)
	return risk.FromCumulants(s.mean, s.variance, s.third)
}

func (y year) Tails(levels []float64) []risk.Tail {
	tails := make([]risk.Tail, len(levels))
	for i, level := range levels {
		quantile := 0.0
		// The factor keeps the rounding of 1 − level from stepping over an atom.
		if beyond := (1 - level) * (1 + 1e-12); beyond < y.probability {
			quantile = y.severity.InverseSurvival(beyond / y.probability)
		}
		excess := y.expect(-y.benefit*y.severity.LimitedMoment(1, quantile), 1)
		quantile *= y.benefit
		tails[i] = risk.Tail{VaR: simulate.Exact(quantile), TVaR: simulate.Exact(quantile + max(excess, 0)/(1-level))}
	}
	return tails
}

// CertaintyEquivalent gives no figure, since the cover has no limit.
func (year) CertaintyEquivalent(float64) simulate.Estimate { return simulate.Exact(math.NaN()) }
