package calibrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Trials are numbers of successes, each out of its own number of trials.
type Trials struct {
	Successes, Trials []float64
	// Weights says how often each pair was observed. Nil means once each.
	Weights []float64
}

// Concentration says how the beta law's concentration d depends on the number of trials.
type Concentration int

const (
	// Constant fits d itself, as the parameter concentration.
	Constant Concentration = iota
	// LogTrials fits theta in d = theta · ln(trials) (Ekheden 2008, section 3.4).
	LogTrials
)

// Parameter returns the name of the parameter that is fitted beside the mean.
func (c Concentration) Parameter() string {
	if c == LogTrials {
		return "theta"
	}
	return "concentration"
}

// BetaBinomial fits binomial counts whose probability is drawn from Beta(d·mean, d·(1 − mean)).
// It needs 3 observations of at least 2 trials. If the counts vary no more than binomial ones, the
// fit's Limit is "binomial" and its second parameter is infinite.
func BetaBinomial(t Trials, c Concentration) (*Fit, error) {
	o, err := t.collapse(c)
	if err != nil {
		return nil, err
	}
	var n, successes, failures, several, mixed, constant float64
	for _, p := range o {
		n += p.weight
		successes += p.weight * p.successes
		failures += p.weight * p.failures
		constant += p.weight * (logFactorial(p.successes+p.failures) - logFactorial(p.successes) - logFactorial(p.failures))
		if p.successes+p.failures > 1 {
			several += p.weight
		}
		if p.successes > 0 && p.failures > 0 {
			mixed += p.weight
		}
	}
	switch {
	case several < 3:
		return nil, refusal{ErrTooFew, only(several, "row has", "rows have") + " 2 or more trials; the fit needs 3 such rows, so add data"}
	case successes == 0:
		return nil, refusal{ErrNoMaximum, "no trial is a success, so the mean is 0 and there is no spread to fit; check the column of successes"}
	case failures == 0:
		return nil, refusal{ErrNoMaximum, "every trial is a success, so the mean is 1 and there is no spread to fit; check the columns of successes and trials"}
	case mixed == 0:
		return nil, refusal{ErrNoMaximum, "in every row the trials all succeed or all fail, so the " + c.Parameter() + " is 0 and no beta law fits; check the columns of successes and trials"}
	}

	axes := []axis{probabilityAxis("mean"), positiveAxis(c.Parameter(), 1)}
	l := &likelihood{axes: axes, eval: o.eval, information: differenced(o.eval, 1e-3), constant: constant, n: n}
	pooled := math.Log(successes / failures)
	best := l.highest([][]float64{{pooled, 0}, {pooled, 4}, {pooled, 10}})
	if limit := binomial(successes, failures)([]float64{pooled}, []float64{0}); finite(best.value) && best.value <= limit+sameHeight {
		return binomialLimit(l, successes, failures), nil
	}
	if best.outcome != stationary {
		return nil, errUnconverged
	}
	return l.fitAt(best.x, best.value)
}

// binomial returns the binomial log-likelihood over the logit of the mean.
func binomial(successes, failures float64) func(x, gradient []float64) float64 {
	return func(x, gradient []float64) float64 {
		gradient[0] = successes*logistic(-x[0]) - failures*logistic(x[0])
		return -successes*math.Log1p(math.Exp(-x[0])) - failures*math.Log1p(math.Exp(x[0]))
	}
}

// binomialLimit returns the fit at an infinite concentration. The mean has the binomial's standard
// error and interval, and the concentration the lower end of its profile interval.
func binomialLimit(full *likelihood, successes, failures float64) *Fit {
	trials, pooled := successes+failures, math.Log(successes/failures)
	l := &likelihood{axes: full.axes[:1], eval: binomial(successes, failures)}
	top := l.eval([]float64{pooled}, []float64{0})
	f := full.estimatesAt([]float64{pooled, math.Inf(1)}, top)
	f.Limit = "binomial"
	f.Warnings = []string{"the successes vary no more than binomial ones, so the fit is the binomial limit and its " + full.axes[1].name + " is infinite (null)"}
	f.setCovariance(0, 0, successes*failures/(trials*trials*trials))
	f.interval = func(i int) (float64, float64, error) {
		if i == 0 {
			return l.interval([]float64{pooled}, top, 0, math.Sqrt(1/successes+1/failures))
		}
		// A concentration of e³⁰ times all the trials is binomial to rounding error.
		lower, err := full.intervalEnd([]float64{pooled, math.Log(trials) + 30}, top, 1, -1)
		return lower, math.Inf(1), err
	}
	return f
}

// tally is a distinct pair of counts. Its concentration is factor times the fitted parameter.
type tally struct{ successes, failures, factor, weight float64 }

type tallies []tally

func (t Trials) collapse(c Concentration) (tallies, error) {
	if err := checkColumns(t.Weights, t.Successes, t.Trials); err != nil {
		return nil, err
	}
	all := make(tallies, 0, len(t.Trials))
	for i, trials := range t.Trials {
		successes, weight, factor := t.Successes[i], weightAt(t.Weights, i), 1.0
		switch {
		case weight == 0:
			continue
		case successes < 0 || trials < 0 || !whole(successes) || !whole(trials):
			return nil, fmt.Errorf("a row has %s successes in %s trials; both must be whole numbers from 0 up", plain(successes), plain(trials))
		case successes > trials:
			return nil, fmt.Errorf("a row has %s successes in only %s trials; correct or filter out the rows whose successes exceed their trials", plain(successes), plain(trials))
		case c == LogTrials && trials > 1: // A single trial has the same law at any concentration.
			factor = math.Log(trials)
		}
		all = append(all, tally{successes, trials - successes, factor, weight})
	}
	slices.SortFunc(all, func(a, b tally) int {
		return cmp.Or(cmp.Compare(a.successes, b.successes), cmp.Compare(a.failures, b.failures), cmp.Compare(a.weight, b.weight))
	})
	distinct := all[:0]
	for _, p := range all {
		if last := len(distinct) - 1; last >= 0 && distinct[last].successes == p.successes && distinct[last].failures == p.failures {
			distinct[last].weight += p.weight
		} else {
			distinct = append(distinct, p)
		}
	}
	return distinct, nil
}

// eval writes each probability as the binomial one times a correction that tends to 1 as d grows:
// its logarithm is R(d·mean, successes) + R(d·(1 − mean), failures) − R(d, trials), with R as in logRising.
func (o tallies) eval(x, gradient []float64) float64 {
	mean, rest, parameter := logistic(x[0]), logistic(-x[0]), math.Exp(x[1])
	var successes, failures, sum, byMean, byConcentration float64
	for _, p := range o {
		d := parameter * p.factor
		s, sSlope := logRising(d*mean, p.successes)
		f, fSlope := logRising(d*rest, p.failures)
		t, tSlope := logRising(d, p.successes+p.failures)
		successes += p.weight * p.successes
		failures += p.weight * p.failures
		sum += p.weight * (s + f - t)
		byMean += p.weight * (sSlope*rest - fSlope*mean)
		byConcentration += p.weight * (sSlope + fSlope - tSlope)
	}
	sum += binomial(successes, failures)(x, gradient)
	gradient[0] += byMean
	gradient[1] = byConcentration
	return sum
}
