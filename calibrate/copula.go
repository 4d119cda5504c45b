package calibrate

import (
	"fmt"
	"math"
)

// CopulaFamily is a family of copulas whose parameter follows from Kendall's tau.
type CopulaFamily int

const (
	// Elliptical is the Gaussian or Student copula, with correlation = sin(πτ/2).
	Elliptical CopulaFamily = iota
	// Gumbel has theta = 1/(1 − τ), from 1 up.
	Gumbel
	// Clayton has theta = 2τ/(1 − τ), above 0.
	Clayton
)

// Parameter returns the name of the family's parameter.
func (c CopulaFamily) Parameter() string {
	if c == Elliptical {
		return "correlation"
	}
	return "theta"
}

// at returns the parameter and its derivative by tau. The Archimedean families end at tau = 0.
func (c CopulaFamily) at(tau float64) (value, slope float64) {
	if c == Elliptical {
		return math.Sin(math.Pi / 2 * tau), math.Pi / 2 * math.Cos(math.Pi/2*tau)
	}
	tau = max(tau, 0)
	if c == Gumbel {
		return 1 / (1 - tau), 1 / ((1 - tau) * (1 - tau))
	}
	return 2 * tau / (1 - tau), 2 / ((1 - tau) * (1 - tau))
}

// Copula fits a family's parameter by inverting Kendall's tau-b, which it derives as tau. It needs
// 5 pairs. No likelihood is involved, so LogLikelihood is NaN.
func Copula(p Pairs, family CopulaFamily) (*Fit, error) {
	tau, n, err := p.kendall()
	if err != nil {
		return nil, err
	}
	if family == Gumbel && tau.Value < 0 || family == Clayton && tau.Value <= 0 {
		return nil, refusal{ErrNoMaximum, fmt.Sprintf("Kendall's tau is %.3g, and this family describes only positive dependence; use the family gaussian or student_t", tau.Value)}
	}
	value, slope := family.at(tau.Value)
	f := newFit(n, math.NaN(), []string{family.Parameter()}, []float64{value})
	f.setCovariance(0, 0, slope*slope*tau.StdError*tau.StdError)
	if family == Gumbel {
		f.Estimates[0].Domain = AboveOne
	}
	f.Derived = []Estimate{tau}
	f.interval = func(int) (lower, upper float64, err error) {
		lower, _ = family.at(tau.Lower)
		upper, _ = family.at(tau.Upper)
		return lower, upper, nil
	}
	return f, nil
}
