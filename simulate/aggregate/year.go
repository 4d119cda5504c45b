// Package aggregate computes the distribution of a year's total claims without drawing any: exactly
// on lattices that it chooses itself, or approximately from the first moments. It knows no treaty.
package aggregate

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/risk"
)

// Compound is the sum of a random number of independent claims.
type Compound struct {
	Count distributions.Count
	Claim distributions.Severity
}

// Year is the law of S, a sum of independent compounds. It computes only what it is asked for, and is
// safe for concurrent use. No figure depends on which were asked for before it.
type Year struct {
	ctx    context.Context //nolint:containedctx // figures are computed lazily, behind risk.Loss
	method simulate.Method
	parts  []part
	// claims is the expected number of claims above 0, and some is P(S > 0).
	claims, some float64
	// cumulants are the mean, variance and third central moment, each +Inf if it does not exist.
	cumulants [3]float64
	frame     func() frame
	// approximation is nil for an exact method.
	approximation *approximation

	mutex    sync.Mutex
	lattices map[grid]func() *lattice
	err      error
}

type part struct {
	Compound
	atoms []atom
}

// New returns the sum of the parts. The method is fft, which "" stands for, panjer, normal,
// normal_power or translated_gamma.
func New(ctx context.Context, method simulate.Method, parts ...Compound) *Year {
	y := &Year{ctx: ctx, method: simulate.FFT, lattices: map[grid]func() *lattice{}}
	for _, c := range parts {
		if c.Count.Mean == 0 || c.Claim.Survival(0) == 0 {
			continue
		}
		y.parts = append(y.parts, part{c, atomsOf(c.Claim)})
		y.claims += c.Count.Mean * c.Claim.Survival(0)
		mean, variance, third := c.Count.Cumulants(distributions.Moment(c.Claim, 1), distributions.Moment(c.Claim, 2), distributions.Moment(c.Claim, 3))
		for i, k := range []float64{mean, max(variance, 0), third} {
			if !finite(k) {
				k = math.Inf(1)
			}
			y.cumulants[i] += k
		}
	}
	y.some = y.anyClaim(func(p part) float64 { return p.Claim.Survival(0) })
	y.frame = sync.OnceValue(y.survey)
	switch method {
	case "", simulate.FFT:
	case simulate.Panjer:
		y.method = method
	default:
		y.approximation = y.approximate(method)
	}
	return y
}

// Err returns the first failure so far. The figures that it struck are NaN.
func (y *Year) Err() error {
	y.mutex.Lock()
	defer y.mutex.Unlock()
	return y.err
}

func (y *Year) fail(format string, args ...any) simulate.Estimate {
	y.mutex.Lock()
	defer y.mutex.Unlock()
	if y.err == nil {
		y.err = fmt.Errorf(format, args...)
	}
	return y.absent()
}

func (y *Year) absent() simulate.Estimate {
	return simulate.Estimate{Value: math.NaN(), Error: math.NaN(), Method: y.method}
}

// Loss returns the law of pays(S), for a rising payoff.
func (y *Year) Loss(pays distributions.Payoff) risk.Loss {
	if len(y.parts) == 0 || len(pays) == 0 {
		pays = distributions.Share(0)
	}
	exact := newLoss(y, pays)
	if y.approximation != nil && pays.At(math.Inf(1)) > 0 {
		return approximateLoss{y.approximation, exact}
	}
	return exact
}

// Exceeds returns P(S > x).
func (y *Year) Exceeds(x float64) simulate.Estimate {
	if x < 0 {
		return simulate.Exact(1)
	}
	return y.probability(x, false)
}

// Reaches returns P(S ≥ x).
func (y *Year) Reaches(x float64) simulate.Estimate {
	if x <= 0 {
		return simulate.Exact(1)
	}
	return y.probability(x, true)
}

func (y *Year) probability(x float64, inclusive bool) simulate.Estimate {
	switch {
	case x == 0:
		return simulate.Exact(y.some)
	case math.IsInf(x, 1) || len(y.parts) == 0:
		return simulate.Exact(0)
	}
	e := simulate.Estimate{Value: 1, Error: negligible, Method: y.method}
	if f := y.frame(); x >= f.floor {
		e = y.refine(0, func(level int) reading { return y.lattice(f.window(x), level).survival(x, inclusive) })
		e.Value = min(max(e.Value, 0), y.some)
	}
	if a := y.approximation; a != nil {
		return a.beside(e, func() float64 { return a.survival(x) })
	}
	return e
}

// anyClaim returns the probability of at least one claim of a kind, given each part's share of that kind.
func (y *Year) anyClaim(share func(part) float64) float64 {
	logNone := 0.0
	for _, p := range y.parts {
		logNone += real(logGenerating(p.Count, complex(-share(p), 0)))
	}
	return math.Abs(math.Expm1(logNone))
}

// logGenerating returns ln E[(1 + u)^N], which is −ln(1 − c·mean·u)/c for the contagion c.
func logGenerating(count distributions.Count, u complex128) complex128 {
	c, re, im := count.Contagion(), count.Mean*real(u), count.Mean*imag(u)
	if c == 0 {
		return complex(re, im)
	}
	re, im = -c*re, -c*im
	modulus := math.Log1p(re*(2+re)+im*im) / 2
	if re < -0.5 {
		modulus = math.Log(math.Hypot(1+re, im))
	}
	return complex(-modulus/c, -math.Atan2(im, 1+re)/c)
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
