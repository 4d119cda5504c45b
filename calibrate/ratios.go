package calibrate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// ExpenseRatio fits rate and sd, the mean and the sample standard deviation (n − 1) of yearly ratios
// of expenses to premium (Selva 2021, section 7.1). It needs 3 years. Errors and intervals are those
// of a normal sample, and LogLikelihood is NaN.
func ExpenseRatio(s Sample) (*Fit, error) {
	n, mean, sd, err := ratioMoments(s)
	if err != nil {
		return nil, err
	}
	f := newFit(n, math.NaN(), []string{"rate", "sd"}, []float64{mean, sd})
	f.setCovariance(0, 0, sd*sd/n)
	f.setCovariance(0, 1, 0)
	f.setCovariance(1, 1, sd*sd/(2*(n-1)))
	if mean >= 1 {
		f.Warnings = []string{"expenses average at least the whole premium; if the ratios are percentages, divide them by 100"}
	} else {
		f.Estimates[0].Domain = Probability
	}
	f.interval = ratioIntervals(n, mean, sd, func(chiSquare float64) float64 { return sd * math.Sqrt((n-1)/chiSquare) })
	return f, nil
}

// LossRatio fits the mean of yearly loss ratios, and mixing_sd, their sample standard deviation over
// that mean: as a portfolio grows, its claims' coefficient of variation falls to the standard
// deviation of the mixing variable (Selva 2021, sections 6.3 and 7.1). It needs 3 years. The interval
// of mixing_sd is Vangel's (1996), and LogLikelihood is NaN.
func LossRatio(s Sample) (*Fit, error) {
	n, mean, sd, err := ratioMoments(s)
	if err != nil {
		return nil, err
	}
	cv := sd / mean
	f := newFit(n, math.NaN(), []string{"mean", "mixing_sd"}, []float64{mean, cv})
	f.setCovariance(0, 0, sd*sd/n)
	f.setCovariance(0, 1, -sd*cv*cv/n)
	f.setCovariance(1, 1, cv*cv*(1/(2*(n-1))+cv*cv/n))
	f.Statistics = []Statistic{{"ratio_sd", sd}}
	if cv > 1.0/3 {
		f.Warnings = []string{"the loss ratios vary by more than a third of their mean, so the intervals, which take them as normal, are rough"}
	}
	f.interval = ratioIntervals(n, mean, sd, func(chiSquare float64) float64 {
		return cv / math.Sqrt(max(((chiSquare+2)/n-1)*cv*cv+chiSquare/(n-1), 0))
	})
	return f, nil
}

func ratioMoments(s Sample) (n, mean, sd float64, err error) {
	if err := checkColumns(s.Weights, s.Values); err != nil {
		return 0, 0, 0, err
	}
	points, n := s.collapse(finite)
	switch {
	case n < 3:
		return 0, 0, 0, refusal{ErrTooFew, only(n, "ratio is", "ratios are") + " usable; the fit needs 3, so add years"}
	case points[0].value < 0:
		return 0, 0, 0, fmt.Errorf("the ratio %s is negative; correct the row or leave it out with where", plain(points[0].value))
	}
	if _, _, length := standardise(s.Values, s.Weights); length == 0 {
		return 0, 0, 0, refusal{ErrNoMaximum, "the ratios are all equal, so there is no spread to fit; write that ratio as a number instead"}
	}
	mean, sd = stat.MeanStdDev(s.Values, s.Weights)
	return n, mean, sd, nil
}

// ratioIntervals returns Student's interval for the mean, and for the second parameter the values
// of spread at the outer quantiles of χ² with n − 1 degrees of freedom.
func ratioIntervals(n, mean, sd float64, spread func(chiSquare float64) float64) func(int) (float64, float64, error) {
	return func(i int) (float64, float64, error) {
		if i == 0 {
			half := student975(n-1) * sd / math.Sqrt(n)
			return max(mean-half, 0), mean + half, nil
		}
		law := distuv.ChiSquared{K: n - 1}
		return spread(law.Quantile(0.975)), spread(law.Quantile(0.025)), nil
	}
}
