// Package risk turns the distribution of a year's loss into moments, quantiles, curves and premiums,
// each with its numerical error. It knows no model and no treaty.
package risk

import (
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
)

// Moments describes a loss by its first three moments. One that does not exist is NaN.
type Moments struct{ Mean, SD, Skewness simulate.Estimate }

// Tail describes a loss at one level p. VaR is the smallest x with P(X ≤ x) ≥ p, and
// TVaR = VaR + E[(X − VaR)⁺]/(1 − p), the mean of the worst 1 − p of the years.
type Tail struct{ VaR, TVaR simulate.Estimate }

// Loss is the distribution of a year's loss, however it was computed.
type Loss interface {
	Moments() Moments
	// Tails returns the tail at each of the ascending levels.
	Tails(levels []float64) []Tail
	// CertaintyEquivalent returns ln E[exp(aversion·X)] / aversion, for a loss whose payments are limited.
	CertaintyEquivalent(aversion float64) simulate.Estimate
}

// VaR returns a loss's value at risk at one level.
func VaR(loss Loss, level float64) simulate.Estimate { return loss.Tails([]float64{level})[0].VaR }

// Levels lists the probabilities at which var and tvar are reported. Nil stands for the usual ones.
type Levels []float64

// Validate checks the key levels.
func (l Levels) Validate() error {
	var faults check.List
	for i, level := range l {
		faults.Level(fmt.Sprintf("levels.%d", i), level)
	}
	return faults.Err()
}

// OrDefault returns the levels in ascending order.
func (l Levels) OrDefault() []float64 {
	if l == nil {
		return []float64{0.9, 0.95, 0.99, 0.995, 0.999}
	}
	return slices.Compact(slices.Sorted(slices.Values(l)))
}

var returnPeriods = []float64{2, 5, 10, 20, 25, 50, 100, 200, 250, 500, 1000}

// CurveLevels returns the level of each return period of an exceedance curve.
func CurveLevels() []float64 {
	levels := make([]float64, len(returnPeriods))
	for i, period := range returnPeriods {
		levels[i] = (period - 1) / period
	}
	return levels
}

// Describe returns the moments, var, tvar and the curves aep and aep_tvar of a year's loss.
func Describe(subject simulate.Subject, loss Loss, levels Levels) simulate.Result {
	var r simulate.Result
	m := loss.Moments()
	r.Add(subject, "mean", m.Mean)
	r.Add(subject, "sd", m.SD)
	r.Add(subject, "cv", Ratio(m.SD, m.Mean))
	r.Add(subject, "skewness", m.Skewness)
	all := Levels(append(CurveLevels(), levels.OrDefault()...)).OrDefault()
	tails := loss.Tails(all)
	at := func(level float64) Tail { return tails[slices.Index(all, level)] }
	for _, level := range levels.OrDefault() {
		r.Metrics = append(r.Metrics,
			simulate.Metric{Subject: subject, Metric: "var", Level: level, Estimate: at(level).VaR},
			simulate.Metric{Subject: subject, Metric: "tvar", Level: level, Estimate: at(level).TVaR})
	}
	var curve []Tail
	for _, level := range CurveLevels() {
		curve = append(curve, at(level))
	}
	r.Curves = curvePoints(subject, "aep", curve)
	return r
}

// Occurrence returns the curves oep and oep_tvar of a year's largest single loss.
func Occurrence(subject simulate.Subject, largest Loss) []simulate.CurvePoint {
	return curvePoints(subject, "oep", largest.Tails(CurveLevels()))
}

func curvePoints(subject simulate.Subject, name string, tails []Tail) []simulate.CurvePoint {
	points := make([]simulate.CurvePoint, 2*len(tails))
	for i, tail := range tails {
		points[i] = simulate.CurvePoint{Subject: subject, Curve: name, ReturnPeriod: returnPeriods[i], Loss: tail.VaR.Value}
		points[len(tails)+i] = simulate.CurvePoint{Subject: subject, Curve: name + "_tvar", ReturnPeriod: returnPeriods[i], Loss: tail.TVaR.Value}
	}
	return points
}
