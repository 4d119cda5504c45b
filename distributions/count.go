package distributions

import (
	"math"
	"math/rand/v2"
)

// Count is the law of a year's number of claims, from Panjer's class:
//
//   - Poisson, with Mean ≥ 0 alone;
//   - negative binomial, with MixingSD > 0: a Poisson whose mean is scaled by a gamma with mean 1;
//   - binomial, with a whole number of Trials ≥ Mean.
type Count struct{ Mean, MixingSD, Trials float64 }

// Contagion returns the c in variance = mean + c·mean². It is negative for a binomial count.
func (c Count) Contagion() float64 {
	if c.Trials > 0 {
		return -1 / c.Trials
	}
	return c.MixingSD * c.MixingSD
}

// Thinned returns the count of the claims that each pass with probability p.
func (c Count) Thinned(p float64) Count {
	c.Mean *= p
	return c
}

// Any returns the probability of at least one claim.
func (c Count) Any() float64 {
	if k := c.Contagion(); k != 0 {
		return -math.Expm1(-math.Log1p(k*c.Mean) / k)
	}
	return -math.Expm1(-c.Mean)
}

// Cumulants returns the mean, variance and third central moment of a sum of that many claims,
// whose raw moments are m1, m2 and m3.
func (c Count) Cumulants(m1, m2, m3 float64) (mean, variance, third float64) {
	if c.Mean == 0 {
		return 0, 0, 0
	}
	k := c.Contagion()
	mean = c.Mean * m1
	variance = max(c.Mean*m2+k*mean*mean, 0)
	third = c.Mean*m3 + 3*k*mean*c.Mean*m2 + 2*k*k*mean*mean*mean
	if math.IsInf(m2, 1) {
		variance = m2
	}
	if math.IsInf(m3, 1) {
		third = m3
	}
	return mean, variance, third
}

// DrawMixing draws the factor on the year's mean. It is 1 unless the count is negative binomial.
func (c Count) DrawMixing(r *rand.Rand) float64 {
	variance := c.MixingSD * c.MixingSD
	if variance < 1e-30 {
		return 1
	}
	return DrawGamma(r, 1/variance) * variance
}

// Descent draws one year's claims from the largest down, each as its survival probability. The k-th
// largest claim always takes the k-th random number, so years drawn under different means, laws or
// thresholds stay as alike as they can be, and a caller can stop at any size.
type Descent struct {
	mean, trials, left, hazard float64
}

// Descend starts a year whose mean is scaled by mixing.
func (c Count) Descend(mixing float64) Descent {
	return Descent{mean: c.Mean * mixing, trials: c.Trials, left: c.Trials}
}

// Next returns the next claim's survival probability, or at least 1 when no claim is left. These are
// the arrivals of a Poisson process, or for a binomial count Rényi's order statistics.
func (d *Descent) Next(r *rand.Rand) float64 {
	gap := r.ExpFloat64() + 0x1p-64 // never 0, which would be an infinite claim
	if d.trials == 0 {
		d.hazard += gap
		return d.hazard / d.mean
	}
	if d.left == 0 {
		return 1
	}
	d.hazard += gap / d.left
	d.left--
	return -math.Expm1(-d.hazard) * d.trials / d.mean
}
