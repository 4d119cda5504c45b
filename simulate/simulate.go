// Package simulate holds what every loss model shares: the options of a run and the shape of its
// results. The models are its subpackages. None of them reads or writes a file.
//
// A model has a Config with a Validate method, and a Run function that takes several configs, one
// for each scenario, so that they share their random numbers. Each error of a Validate method starts
// with the dotted key at fault.
package simulate

import (
	"context"
	"math"
)

// Options says how to run a model. Only Seed and Name can change a result.
type Options struct {
	// Seed and Name together select the random numbers.
	Seed int64
	Name string
	// Jobs is the most goroutines to use; 0 means one for each core.
	Jobs int
	// KeepYears asks for Result.Years, from the models that have a year-loss table.
	KeepYears bool
	// Progress, if set, is told how much of a long step is done. It may be called concurrently.
	Progress func(done, total int64)
	// Delegate, if set, must fill the vectors of each pass, in place of the model.
	Delegate func(context.Context, Pass) error
}

// Basis says whose loss a figure describes.
type Basis string

// The bases.
const (
	Gross Basis = "gross"
	Ceded Basis = "ceded"
	Net   Basis = "net"
)

// Method is a way of computing a figure.
type Method string

// The methods.
const (
	ClosedForm Method = "closed_form"
	// FFT and Panjer are exact but for their lattice.
	FFT    Method = "fft"
	Panjer Method = "panjer"
	// MonteCarlo may draw the sum of a year's small claims at once, and ClaimByClaim never does.
	MonteCarlo   Method = "monte_carlo"
	ClaimByClaim Method = "claim_by_claim"
	// These approximate a year's loss from its first moments.
	Normal          Method = "normal"
	NormalPower     Method = "normal_power"
	TranslatedGamma Method = "translated_gamma"
)

// Samples reports whether the method draws random years.
func (m Method) Samples() bool { return m == MonteCarlo || m == ClaimByClaim }

// Estimate is a figure with its numerical error. Value is NaN where the figure does not exist.
type Estimate struct {
	Value, Error float64
	Method       Method
}

// Exact returns a figure that has a closed form. An infinite one does not exist.
func Exact(value float64) Estimate {
	if math.IsInf(value, 0) || math.IsNaN(value) {
		return Estimate{math.NaN(), math.NaN(), ClosedForm}
	}
	return Estimate{value, 0, ClosedForm}
}

// Affine returns the estimate of offset + factor·e.
func (e Estimate) Affine(offset, factor float64) Estimate {
	return Estimate{offset + factor*e.Value, math.Abs(factor) * e.Error, e.Method}
}

// Subject is what a figure is about: a line, a treaty, a module or the total, on one basis.
type Subject struct {
	Name  string
	Basis Basis
}

// Total names the sum over all lines.
const Total = "total"

// Metric is one figure. Level is the probability of a var or tvar, and otherwise 0.
type Metric struct {
	Subject
	Metric string
	Level  float64
	Estimate
}

// CurvePoint is one point of an exceedance curve.
type CurvePoint struct {
	Subject
	Curve              string
	ReturnPeriod, Loss float64
}

// Point is one point of any other series.
type Point struct {
	Subject, Series string
	X, Y            float64
}

// Result is what a model computes for one scenario.
type Result struct {
	Metrics  []Metric
	Curves   []CurvePoint
	Series   []Point
	Warnings []string
	// Years is nil unless Options.KeepYears is set.
	Years []YearLosses
}

// Add records a figure that has no level.
func (r *Result) Add(subject Subject, metric string, e Estimate) {
	r.Metrics = append(r.Metrics, Metric{Subject: subject, Metric: metric, Estimate: e})
}

// Get returns a recorded figure, whose Value is NaN if there is none.
func (r *Result) Get(subject Subject, metric string, level float64) Estimate {
	for _, m := range r.Metrics {
		if m.Subject == subject && m.Metric == metric && m.Level == level {
			return m.Estimate
		}
	}
	return Estimate{Value: math.NaN(), Error: math.NaN()}
}

// Merge appends another result's figures.
func (r *Result) Merge(other Result) {
	r.Metrics = append(r.Metrics, other.Metrics...)
	r.Curves = append(r.Curves, other.Curves...)
	r.Series = append(r.Series, other.Series...)
	r.Years = append(r.Years, other.Years...)
	r.Warnings = append(r.Warnings, other.Warnings...)
}
