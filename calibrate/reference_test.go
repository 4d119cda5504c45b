package calibrate

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
)

// halfChiSquare is half the 95% quantile of χ² with one degree of freedom.
const halfChiSquare = 3.841458820694124 / 2

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func near(t failer, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s = %.12g, want %.12g within %g", what, got, want, tolerance)
	}
}

func profiled(t failer, f *Fit, err error) *Fit {
	t.Helper()
	if err == nil {
		err = f.Profile()
	}
	if err != nil {
		t.Fatalf("fit: %v", err)
	}
	return f
}

func stream(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 1)) }

// simplexMaximum maximises f from start without derivatives.
func simplexMaximum(t *testing.T, f func([]float64) float64, start []float64) float64 {
	t.Helper()
	problem := optimize.Problem{Func: func(x []float64) float64 {
		if v := f(x); finite(v) {
			return -v
		}
		return 1e100
	}}
	result, err := optimize.Minimize(problem, start, nil, &optimize.NelderMead{})
	if err != nil {
		t.Fatal(err)
	}
	return -result.F
}

// agreesWith checks a fit's maximum, covariance and intervals against the textbook log-likelihood
// in the parameters themselves, using only gonum's simplex search and finite differences.
func agreesWith(t *testing.T, f *Fit, logLikelihood func(p []float64) float64) {
	t.Helper()
	// z measures each parameter from its estimate in standard errors.
	k := len(f.Estimates)
	at := func(z []float64) float64 {
		p := make([]float64, k)
		for i, e := range f.Estimates {
			p[i] = e.Value + z[i]*e.StdError
		}
		return logLikelihood(p)
	}
	origin := make([]float64, k)
	near(t, "log-likelihood", f.LogLikelihood, at(origin), 1e-8)
	near(t, "maximum", f.LogLikelihood, simplexMaximum(t, at, origin), 1e-8)

	var hessian mat.SymDense
	var inverse mat.Dense
	fd.Hessian(&hessian, at, origin, &fd.Settings{Formula: fd.Central, Step: 2e-3})
	if err := inverse.Inverse(&hessian); err != nil {
		t.Fatal(err)
	}
	for i, e := range f.Estimates {
		for j, other := range f.Estimates {
			near(t, "covariance of "+e.Name+" and "+other.Name, f.Covariance[i][j]/(e.StdError*other.StdError), -inverse.At(i, j), 1e-3)
		}
		if !(e.Lower < e.Value && e.Value < e.Upper) {
			t.Fatalf("the interval does not hold the estimate: %+v", e)
		}
		for _, end := range []float64{e.Lower, e.Upper} {
			fixed := func(rest []float64) float64 {
				z := append(append([]float64{}, rest[:i]...), (end-e.Value)/e.StdError)
				return at(append(z, rest[i:]...))
			}
			top := fixed(origin[1:])
			if k > 1 {
				start := make([]float64, k-1)
				for !finite(fixed(start)) && start[0] < 10 {
					start[0]++
				}
				top = simplexMaximum(t, fixed, start)
			}
			near(t, "drop at an end of "+e.Name, f.LogLikelihood-top, halfChiSquare, 1e-6)
		}
	}
}
