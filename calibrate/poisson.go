package calibrate

import (
	"fmt"
	"math"
)

// Counts are the numbers of events in a series of periods.
type Counts struct {
	Events []float64
	// Exposures holds each period's length or volume. Nil means 1 each.
	Exposures []float64
}

// Poisson fits the rate λ of counts with P(N = k) = e^(−λe)(λe)^k/k! in a period of exposure e.
// Its statistic dispersion is Pearson's χ² over n − 1, which for equal exposures is the sample
// variance over the mean. With no event at all, the rate is 0 and has only an interval.
func Poisson(c Counts) (*Fit, error) {
	if err := checkColumns(nil, c.Events); err != nil {
		return nil, err
	}
	if c.Exposures != nil {
		if err := checkColumns(nil, c.Events, c.Exposures); err != nil {
			return nil, err
		}
	}
	if len(c.Events) == 0 {
		return nil, refusal{ErrTooFew, "no period was observed; a rate needs at least one"}
	}
	var events, exposure float64
	for i, k := range c.Events {
		e := weightAt(c.Exposures, i)
		if k < 0 || !whole(k) {
			return nil, fmt.Errorf("%s events in a period is not a count; counts and their weights must be whole numbers from 0 up", plain(k))
		}
		if e <= 0 {
			return nil, fmt.Errorf("the exposure %s is not positive; leave that period out", plain(e))
		}
		events += k
		exposure += e
	}
	n, rate := float64(len(c.Events)), events/exposure
	f := newFit(n, 0, []string{"rate"}, []float64{rate})
	f.Statistics = []Statistic{{"dispersion", math.NaN()}}
	if events == 0 {
		f.Warnings = []string{"no event was observed, so the rate is 0 and has no standard error; see its interval"}
		f.interval = func(int) (float64, float64, error) { return 0, normal975 * normal975 / (2 * exposure), nil }
		return f, nil
	}

	pearson := 0.0
	for i, k := range c.Events {
		mean := rate * weightAt(c.Exposures, i)
		f.LogLikelihood += k*math.Log(mean) - mean - logFactorial(k)
		pearson += (k - mean) * (k - mean) / mean
	}
	if n > 1 {
		f.Statistics[0].Value = pearson / (n - 1)
	}
	f.setCovariance(0, 0, rate/exposure)
	// In x = ln(λ/rate), the log-likelihood less its maximum is events·(x − eˣ + 1).
	l := &likelihood{axes: []axis{positiveAxis("rate", rate)}, eval: func(x, gradient []float64) float64 {
		gradient[0] = -events * math.Expm1(x[0])
		return events * (x[0] - math.Expm1(x[0]))
	}}
	f.interval = func(int) (float64, float64, error) { return l.interval([]float64{0}, 0, 0, 1/math.Sqrt(events)) }
	return f, nil
}
