package calibrate

import (
	"math"
	"slices"
)

// NegativeBinomial fits Poisson counts whose mean, per unit of exposure, is mean times a gamma
// variable with mean 1 and standard deviation mixing_sd, drawn afresh in each period. It needs 3
// periods. If the counts vary no more than Poisson ones, the fit's Limit is "poisson" and mixing_sd is 0.
func NegativeBinomial(c Counts) (*Fit, error) {
	poisson, err := Poisson(c)
	if err != nil {
		return nil, err
	}
	if poisson.N < 3 {
		return nil, refusal{ErrTooFew, only(poisson.N, "period was", "periods were") + " observed; the fit needs 3, so add years or use the model poisson"}
	}
	rate := poisson.Estimates[0].Value
	if rate == 0 {
		return poissonLimit(poisson, func() (float64, error) { return math.Inf(1), nil }), nil
	}
	// With a = 1/mixing_sd² and t = μ/a, ln P(k) = k ln μ − ln k! + R(a, k) − (a + k) ln(1 + t), where
	// R is as in logRising. eval leaves out the Poisson maximum, so it is the gain over that limit.
	eval := func(x, gradient []float64) (gain float64) {
		a, ratio := math.Exp(-2*x[1]), math.Exp(x[0])
		clear(gradient)
		for i, k := range c.Events {
			pooled := rate * weightAt(c.Exposures, i)
			mean := pooled * ratio
			t := mean / a
			rising, risingSlope := logRising(a, k)
			shrink, shrinkSlope := logRatio(t)
			gain += k*x[0] + (rising - k*t*shrink) + (pooled - mean*shrink)
			gradient[0] += (k - mean) / (1 + t)
			gradient[1] -= 2 * (risingSlope + mean*t*shrinkSlope + k*t/(1+t))
		}
		return gain
	}
	mixing := positiveAxis("mixing_sd", 1)
	mixing.least, mixing.most = -40, 40
	l := &likelihood{
		axes: []axis{positiveAxis("mean", rate), mixing},
		eval: eval, information: differenced(eval, 1e-4), constant: poisson.LogLikelihood, n: poisson.N,
	}
	// Mixing begins to show where mixing_sd² is about the inverse of the count.
	visible := -math.Log(slices.Max(c.Events)) / 2
	best := l.highest([][]float64{{0, visible}, {0, -1}, {0, 1}})
	if finite(best.value) && best.value <= sameHeight {
		return poissonLimit(poisson, func() (float64, error) { return l.intervalEnd([]float64{0, visible - 15}, 0, 1, 1) }), nil
	}
	if best.outcome != stationary {
		return nil, errUnconverged
	}
	f, err := l.fitAt(best.x, best.value)
	if err != nil {
		return nil, err
	}
	f.Statistics = poisson.Statistics
	return f, nil
}

// poissonLimit returns the fit at mixing_sd 0. The mean has the Poisson's standard error and
// interval, and upper finds the end of the interval of mixing_sd.
func poissonLimit(poisson *Fit, upper func() (float64, error)) *Fit {
	f := newFit(poisson.N, poisson.LogLikelihood, []string{"mean", "mixing_sd"}, []float64{poisson.Estimates[0].Value, 0})
	f.Limit, f.Statistics = "poisson", poisson.Statistics
	f.Warnings = slices.Concat(poisson.Warnings, []string{"the counts vary no more than Poisson ones, so the fit is the Poisson limit and its mixing_sd is 0"})
	f.setCovariance(0, 0, poisson.Covariance[0][0])
	f.interval = func(i int) (float64, float64, error) {
		if i == 0 {
			return poisson.interval(0)
		}
		end, err := upper()
		return 0, end, err
	}
	return f
}
