package calibrate

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Gamma fits shape k and scale θ of the density x^(k−1) e^(−x/θ)/(Γ(k) θ^k). It needs 3 uncensored
// losses.
func Gamma(s Losses) (*Fit, error) { return fitSeverity(s, "gamma", gammaFamily) }

// gammaFamily has the coordinates ln k and ln(θ/m), for the mean m of the exact losses. These enter
// only through gap = ln m − centre, and with r = ln(kθ/m) each adds on average
// k ln k − k − ln Γ(k) − k(gap + r + e^(−r) − 1), in which nothing large cancels.
func gammaFamily(d *logLosses) (family, error) {
	if d.spread < 3e-4 {
		return family{}, refusal{ErrNoMaximum, "the losses are equal to within 0.03%, which is too narrow for a gamma law; use the model lognormal"}
	}
	gap := 0.0
	for _, p := range d.exact {
		gap += p.weight / d.events * (math.Expm1(p.value) - p.value)
	}
	gap = math.Log1p(gap)
	eval := func(x, gradient []float64) float64 {
		shape, r := math.Exp(x[0]), x[0]+x[1]
		if len(d.bounds) > 0 && !(shape > 0 && shape < 1e9) {
			return math.Inf(-1)
		}
		norm, normSlope := gammaNorm(shape)
		misfit := shape * (gap + r + math.Expm1(-r))
		sum := d.events * (norm - misfit)
		gradient[1] = d.events * shape * math.Expm1(-r)
		gradient[0] = d.events*(normSlope-misfit) + gradient[1]
		// The incomplete gamma function has no closed derivative by its shape.
		step := 2e-3 / math.Sqrt(1+shape)
		one, two := math.Exp(step), math.Exp(2*step)
		for _, p := range d.bounds {
			at := p.value - gap - x[1]
			h := gammaHazard(shape, at)
			sum += p.weight * h
			near := gammaHazard(shape*one, at) - gammaHazard(shape/one, at)
			far := gammaHazard(shape*two, at) - gammaHazard(shape/two, at)
			gradient[0] += p.weight * (8*near - far) / (12 * step)
			gradient[1] -= p.weight * math.Exp(h+norm-shape*(math.Expm1(at-x[0])-(at-x[0])))
		}
		return sum
	}
	// Minka's (2002) approximation to the shape of a complete sample.
	logShape := math.Log((3 - gap + math.Sqrt((gap-3)*(gap-3)+24*gap)) / (12 * gap))
	m := family{
		axes: []axis{positiveAxis("shape", 1), positiveAxis("scale", math.Exp(d.centre+gap))},
		eval: eval, start: []float64{logShape, -logShape},
		hazard: func(x []float64, y float64) float64 { return gammaHazard(math.Exp(x[0]), y-gap-x[1]) },
		inverse: func(x []float64, h float64) float64 {
			shape := math.Exp(x[0])
			// The guess is Wilson and Hilferty's.
			guess := x[0] + 3*math.Log(max(1-1/(9*shape)+normalAtHazard(h)/(3*math.Sqrt(shape)), 0.05))
			return gap + x[1] + invertHazard(func(at float64) float64 { return gammaHazard(shape, at) }, h, guess, 0.1/math.Sqrt(shape))
		},
	}
	if d.allTruncated { // The truncated law stays proper as its shape falls to 0.
		l := &likelihood{eval: eval, information: differenced(eval, 1e-5)}
		m.edges = []edge{{
			l.maximise([]float64{-30, 0}, 0).value, [2]float64{-1, 0},
			"the truncated losses have too heavy a tail for a gamma law, whose best shape is 0; use the model lognormal, lomax or pareto",
		}}
	}
	return m, nil
}

// gammaNorm returns k ln k − k − ln Γ(k) and its derivative by ln k, which is k(ln k − ψ(k)).
func gammaNorm(k float64) (value, slope float64) {
	const stirlingFrom = 16
	b, steps := k, 0.0
	for ; b < stirlingFrom; b++ {
		steps += k / b
	}
	remainder, remainderSlope := stirlingRemainder(b)
	slope = k*(math.Log(k/b)+0.5/b-remainderSlope) + steps
	if k >= stirlingFrom {
		return math.Log(k)/2 - logRootTwoPi - remainder, slope
	}
	logGamma, _ := math.Lgamma(k)
	return k*math.Log(k) - k - logGamma, slope
}

// gammaHazard returns −ln Q(k, z) at z = e^logZ, for the regularised upper incomplete gamma function.
func gammaHazard(k, logZ float64) float64 {
	z := math.Exp(logZ)
	if !finite(z) {
		return z
	}
	if z < k && k > 0.5 {
		return -math.Log1p(-mathext.GammaIncReg(k, z))
	}
	if q := mathext.GammaIncRegComp(k, z); q > 1e-280 || z < k+1 {
		return -math.Log(q)
	}
	// Where Q underflows, Legendre's continued fraction needs few terms.
	fraction := 0.0
	for i := 30.0; i > 0; i-- {
		fraction = i * (k - i) / (z + 2*i + 1 - k + fraction)
	}
	logGamma, _ := math.Lgamma(k)
	return z - k*logZ + logGamma + math.Log(z+1-k+fraction)
}
