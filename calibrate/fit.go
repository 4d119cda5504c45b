// Package calibrate turns samples into maximum-likelihood estimates, with standard errors from the
// observed information and 95% profile-likelihood intervals. It reads no file and knows no table.
//
// Each model is one function that returns a [Fit] or an error that names the cause. A search that
// did not reach a maximum is always an error. Intervals cost more than the estimates, so they are
// computed only by [Fit.Profile].
package calibrate

import (
	"errors"
	"math"
)

var (
	// ErrTooFew marks a sample that is too small for the model.
	ErrTooFew = errors.New("too few observations")
	// ErrNoMaximum marks a likelihood whose maximum does not exist or was not reached.
	ErrNoMaximum = errors.New("the likelihood has no maximum")
)

// refusal is an error that has its own wording and matches one of the errors above.
type refusal struct {
	kind error
	text string
}

func (r refusal) Error() string { return r.text }
func (r refusal) Unwrap() error { return r.kind }

var errUnconverged = refusal{ErrNoMaximum, "the search for the likelihood's maximum did not converge; look for outliers, or choose another model"}

// Estimate is one fitted parameter. A figure that is not valid, or not yet computed, is NaN.
type Estimate struct {
	Name            string
	Value, StdError float64
	// Lower and Upper bound the 95% profile-likelihood interval. An end that the data leave
	// open is the end of the parameter's domain, which may be infinite.
	Lower, Upper float64
	Domain       Domain
}

// Statistic is a diagnostic that belongs to one model, such as a count's dispersion.
type Statistic struct {
	Name  string
	Value float64
}

// Point is a point of a named series, with the ends of a 95% band or NaN.
type Point struct {
	Series             string
	X, Y, Lower, Upper float64
}

// Fit is a model fitted to a sample.
type Fit struct {
	Estimates []Estimate
	// Covariance is the inverse of the observed information, in the order of Estimates.
	// An entry that is not valid is NaN.
	Covariance [][]float64
	// N is the number of observations used, each counted by its weight.
	N float64
	// LogLikelihood includes every constant.
	LogLikelihood float64
	Statistics    []Statistic
	// Derived holds figures that follow from the estimates, and count in no criterion.
	Derived []Estimate
	// Series holds what is plotted to judge the fit.
	Series []Point
	// Model names the law where the data chose it, and Threshold is that of a tail.
	Model     string
	Threshold float64
	// Limit names the simpler law, such as "binomial", when the maximum lies where a parameter is
	// infinite. Otherwise it is empty.
	Limit    string
	Warnings []string

	// unreported counts the fitted parameters that are not among Estimates, such as absorbed effects.
	unreported int
	// interval returns the ends of one parameter's interval. It is nil where none is valid.
	interval func(parameter int) (lower, upper float64, err error)
	// compare returns what Goodness needs. It is nil for a model that is no law of sizes.
	compare func() comparison
}

// newFit returns a fit with no standard errors and no intervals.
func newFit(n, logLikelihood float64, names []string, values []float64) *Fit {
	f := &Fit{N: n, LogLikelihood: logLikelihood}
	nan := math.NaN()
	for i, name := range names {
		f.Estimates = append(f.Estimates, Estimate{name, values[i], nan, nan, nan, usualDomain(name)})
		row := make([]float64, len(names))
		for j := range row {
			row[j] = nan
		}
		f.Covariance = append(f.Covariance, row)
	}
	return f
}

// setCovariance records one pair of entries, and the standard error if they lie on the diagonal.
func (f *Fit) setCovariance(i, j int, covariance float64) {
	f.Covariance[i][j], f.Covariance[j][i] = covariance, covariance
	if i == j {
		f.Estimates[i].StdError = math.Sqrt(covariance)
	}
}

// Profile fills in Lower and Upper. An end that cannot be located stays NaN and adds a warning.
// It fails if it meets a likelihood above the fit's own, which proves the estimates wrong.
func (f *Fit) Profile() error {
	if f.interval == nil {
		return nil
	}
	for i := range f.Estimates {
		e := &f.Estimates[i]
		lower, upper, err := f.interval(i)
		if err != nil {
			return err
		}
		e.Lower, e.Upper = lower, upper
		if math.IsNaN(lower) || math.IsNaN(upper) {
			f.Warnings = append(f.Warnings, "an end of the interval for "+e.Name+" could not be located and is null")
		}
	}
	f.interval = nil
	return nil
}

// AIC returns Akaike's criterion 2k − 2ℓ, for k parameters.
func (f *Fit) AIC() float64 { return 2*float64(len(f.Estimates)+f.unreported) - 2*f.LogLikelihood }

// BIC returns Schwarz's criterion k ln N − 2ℓ, for k parameters.
func (f *Fit) BIC() float64 {
	return float64(len(f.Estimates)+f.unreported)*math.Log(f.N) - 2*f.LogLikelihood
}
