package calibrate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// likelihood is a model and its sample, over coordinates that are unconstrained and carry no unit,
// so that one set of step sizes and tolerances serves every model in every currency.
type likelihood struct {
	axes []axis
	// eval returns the log-likelihood at x, less constant, and stores its gradient. It returns
	// −Inf where an observation lies outside the law's support.
	eval func(x, gradient []float64) float64
	// information returns minus the Hessian at x, or nil if it cannot be evaluated.
	information func(x []float64) *mat.SymDense
	// enter moves x into the support without changing coordinate fixed. It is nil for a law whose
	// support does not depend on its parameters.
	enter func(x []float64, fixed int)
	// constant holds the terms that no parameter affects, the unit's among them.
	constant float64
	n        float64
}

// axis maps one coordinate to its parameter, increasingly.
type axis struct {
	name string
	// parameter returns the parameter and its derivative by the coordinate.
	parameter func(x float64) (value, slope float64)
	// Beyond least and most, the parameter counts as having reached the end of its domain.
	least, most float64
}

// positiveAxis is the coordinate ln(parameter/unit).
func positiveAxis(name string, unit float64) axis {
	return axis{name, func(x float64) (float64, float64) {
		v := unit * math.Exp(x)
		return v, v
	}, -200, 200}
}

// probabilityAxis is the coordinate ln(p/(1 − p)).
func probabilityAxis(name string) axis {
	return axis{name, func(x float64) (float64, float64) { return logistic(x), logistic(x) * logistic(-x) }, -200, 200}
}

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

// differenced returns the information as central differences of eval's analytic gradient. The step
// shrinks where it would leave the support.
func differenced(eval func(x, gradient []float64) float64, step float64) func([]float64) *mat.SymDense {
	return func(x []float64) *mat.SymDense {
		k := len(x)
		information := mat.NewSymDense(k, nil)
		at, above, below := slices.Clone(x), make([]float64, k), make([]float64, k)
		for i := range k {
			h := step
			for ; ; h /= 100 {
				if h < 1e-12 {
					return nil
				}
				at[i] = x[i] + h
				sum := eval(at, above)
				at[i] = x[i] - h
				if finite(sum + eval(at, below)) {
					break
				}
			}
			at[i] = x[i]
			for j := i; j < k; j++ {
				information.SetSym(i, j, (below[j]-above[j])/(2*h))
			}
		}
		return information
	}
}

// estimatesAt returns the fit at the maximum x, where eval is value, without standard errors.
func (l *likelihood) estimatesAt(x []float64, value float64) *Fit {
	names, values := make([]string, len(x)), make([]float64, len(x))
	for i, a := range l.axes {
		names[i] = a.name
		values[i], _ = a.parameter(x[i])
	}
	f := newFit(l.n, value+l.constant, names, values)
	for i, a := range l.axes[:len(x)] {
		f.Estimates[i].Domain = a.domain()
	}
	return f
}

// fitAt returns the fit at the regular maximum x, where eval is value. The gradient vanishes there,
// so the delta method carries the observed information to the parameters exactly.
func (l *likelihood) fitAt(x []float64, value float64) (*Fit, error) {
	var factor mat.Cholesky
	var inverse mat.SymDense
	information := l.information(x)
	if information == nil || !finite(value) || !factor.Factorize(information) || factor.InverseTo(&inverse) != nil {
		return nil, refusal{ErrNoMaximum, "the likelihood is flat at its highest point, so the data do not determine the parameters; add data or choose a simpler model"}
	}
	f := l.estimatesAt(x, value)
	for i := range x {
		_, di := l.axes[i].parameter(x[i])
		for j := range i + 1 {
			_, dj := l.axes[j].parameter(x[j])
			f.setCovariance(i, j, di*dj*inverse.At(i, j))
		}
		// The variance itself can overflow or underflow in an extreme unit.
		f.Estimates[i].StdError = di * math.Sqrt(inverse.At(i, i))
	}
	f.interval = func(i int) (float64, float64, error) {
		return l.interval(x, value, i, math.Sqrt(inverse.At(i, i)))
	}
	return f, nil
}
