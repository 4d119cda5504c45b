package distributions

import (
	"math"
	"math/rand/v2"
)

// DrawGamma draws from the gamma law with scale 1 and shape > 0, by Marsaglia and Tsang's (2000) method.
func DrawGamma(r *rand.Rand, shape float64) float64 {
	if shape < 1 {
		return math.Exp(drawLogGamma(r, shape))
	}
	d := shape - 1.0/3
	c := 1 / math.Sqrt(9*d)
	for {
		z, u := r.NormFloat64(), r.Float64()
		w := c * z
		if w <= -1 {
			continue
		}
		// The test 1 − v + ln v is expanded in w, because it cancels at a large shape.
		if u < 1-0.0331*z*z*z*z || math.Log(u) < z*z/2+d*(3*(math.Log1p(w)-w)-w*w*(3+w)) {
			return d * (1 + w) * (1 + w) * (1 + w)
		}
	}
}

// drawLogGamma draws the logarithm of a gamma variate, which at a tiny shape would underflow itself.
func drawLogGamma(r *rand.Rand, shape float64) float64 {
	if shape >= 1 {
		return math.Log(DrawGamma(r, shape))
	}
	return math.Log(DrawGamma(r, shape+1)) - r.ExpFloat64()/shape
}

// DrawBeta draws from the beta law with a, b > 0.
func DrawBeta(r *rand.Rand, a, b float64) float64 {
	return 1 / (1 + math.Exp(drawLogGamma(r, b)-drawLogGamma(r, a)))
}

// DrawBinomial draws the successes among a whole number of trials, in time that grows with the
// logarithm of the trials only.
func DrawBinomial(r *rand.Rand, trials, p float64) float64 {
	if trials > 1<<52 { // neighbouring integers are no longer distinct floats
		if mean := trials * p; mean > 1<<40 {
			return math.Round(min(mean+math.Sqrt(mean*(1-p))*r.NormFloat64(), trials))
		}
		trials, p = 1<<52, trials*p/(1<<52)
	}
	successes := 0.0
	// The median of the trials' uniforms has a beta law, and it settles half of them at once.
	for trials*min(p, 1-p) > 16 {
		rank := math.Floor(trials/2) + 1
		if median := DrawBeta(r, rank, trials+1-rank); median <= p {
			successes, trials, p = successes+rank, trials-rank, (p-median)/(1-median)
		} else {
			trials, p = rank-1, p/median
		}
	}
	if p > 0.5 {
		return successes + trials - drawFewSuccesses(r, trials, 1-p)
	}
	return successes + drawFewSuccesses(r, trials, p)
}

// drawFewSuccesses inverts the binomial law, for a small mean.
func drawFewSuccesses(r *rand.Rand, trials, p float64) float64 {
	u, mass, k := r.Float64(), math.Exp(trials*math.Log1p(-p)), 0.0
	for u >= mass && k < trials && mass > 0 {
		u -= mass
		mass *= (trials - k) / (k + 1) * p / (1 - p)
		k++
	}
	return k
}
