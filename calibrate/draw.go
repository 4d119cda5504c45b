package calibrate

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
)

// Domain is the open interval in which a parameter lies.
type Domain string

// The domains of parameters.
const (
	Real          Domain = ""
	Positive      Domain = "positive"
	Probability   Domain = "probability"
	Correlation   Domain = "correlation"
	AboveMinusOne Domain = "above -1"
	AboveOne      Domain = "above 1"
)

func (d Domain) ends() (lower, upper float64) {
	switch d {
	case Positive:
		return 0, math.Inf(1)
	case Probability:
		return 0, 1
	case Correlation:
		return -1, 1
	case AboveMinusOne:
		return -1, math.Inf(1)
	case AboveOne:
		return 1, math.Inf(1)
	default:
		return math.Inf(-1), math.Inf(1)
	}
}

// usualDomain is the domain of a parameter of that name, unless its model says otherwise.
func usualDomain(name string) Domain {
	switch name {
	case "scale", "shape", "sigma", "rate", "mean", "mixing_sd", "concentration", "theta", "sd":
		return Positive
	case "correlation", "tau":
		return Correlation
	}
	return Real
}

// domain returns the range of the axis.
func (a axis) domain() Domain {
	from, _ := a.parameter(math.Inf(-1))
	to, _ := a.parameter(math.Inf(1))
	for _, d := range []Domain{Real, Positive, Probability, Correlation, AboveMinusOne, AboveOne} {
		if lower, upper := d.ends(); lower == from && upper == to {
			return d
		}
	}
	return usualDomain(a.name)
}

// shift moves value by step, to first order, along the coordinate that stretches the domain over the
// whole line: the logarithm of the distance from one end, or the logit between two.
func (d Domain) shift(value, step float64) float64 {
	lower, upper := d.ends()
	above, below := value-lower, upper-value
	switch {
	case !finite(lower):
		return value + step
	case !finite(upper):
		value = lower + above*math.Exp(step/above)
	default:
		value = lower + (upper-lower)*logistic(math.Log(above/below)+step/above+step/below)
	}
	return min(max(value, math.Nextafter(lower, upper)), math.Nextafter(upper, lower))
}

// Draw returns the estimates' values drawn from their large-sample law, which is taken as normal in
// coordinates that stretch each domain over the whole line. Each estimate is the median of its draws.
// It reads only the Covariance and each estimate's Name, Value and Domain.
func (f *Fit) Draw(r *rand.Rand) ([]float64, error) {
	k := len(f.Estimates)
	if k == 0 || len(f.Covariance) != k {
		return nil, fmt.Errorf("the fit has %d estimates and %d rows of covariance, so nothing can be drawn", k, len(f.Covariance))
	}
	spreads, correlation := make([]float64, k), mat.NewSymDense(k, nil)
	for i, e := range f.Estimates {
		lower, upper := e.Domain.ends()
		if len(f.Covariance[i]) != k || !(f.Covariance[i][i] >= 0) || !finite(f.Covariance[i][i]) || !(e.Value > lower && e.Value < upper) {
			return nil, fmt.Errorf("%s has no standard error or lies at the end of its domain, so it cannot be drawn; use the estimates as they stand, or a simpler model", e.Name)
		}
		spreads[i] = math.Sqrt(f.Covariance[i][i])
		correlation.SetSym(i, i, 1)
		for j := range i {
			if !finite(f.Covariance[i][j]) {
				return nil, fmt.Errorf("the covariance of %s and %s is null, so they cannot be drawn; use the estimates as they stand", f.Estimates[j].Name, e.Name)
			}
			if spreads[i] > 0 && spreads[j] > 0 {
				correlation.SetSym(i, j, f.Covariance[i][j]/spreads[i]/spreads[j])
			}
		}
	}
	// Eigenvectors, unlike Cholesky's factor, also serve a singular matrix, as from few clusters.
	var eigen mat.EigenSym
	if !eigen.Factorize(correlation, true) || eigen.Values(nil)[0] < -1e-8 {
		return nil, fmt.Errorf("the covariance of the %d estimates is not positive semidefinite, so they cannot be drawn", k)
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values := make([]float64, k)
	for j, variance := range eigen.Values(nil) {
		z := r.NormFloat64() * math.Sqrt(max(variance, 0))
		for i := range values {
			values[i] += z * vectors.At(i, j)
		}
	}
	for i, e := range f.Estimates {
		values[i] = e.Domain.shift(e.Value, values[i]*spreads[i])
	}
	return values, nil
}
