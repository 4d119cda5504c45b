package calibrate

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Lognormal fits mu and sigma, the mean and standard deviation of the losses' logarithm. It needs 3
// uncensored losses.
func Lognormal(s Losses) (*Fit, error) { return fitSeverity(s, "lognormal", lognormalFamily) }

const logRootTwoPi = 0.91893853320467274178

// lognormalFamily has the coordinates (mu − centre)/spread and ln(sigma/spread), whose origin is
// the maximum for a complete sample.
func lognormalFamily(d *logLosses) (family, error) {
	standard := func(x []float64, y float64) float64 { return (y/d.spread - x[0]) * math.Exp(-x[1]) }
	mu := axis{"mu", func(x float64) (float64, float64) { return d.centre + d.spread*x, d.spread }, -1e4, 1e4}
	return family{
		axes: []axis{mu, positiveAxis("sigma", d.spread)}, start: []float64{0, 0}, edges: d.paretoEdge([2]float64{-1, 1}),
		eval: func(x, gradient []float64) float64 {
			per := math.Exp(-x[1])
			squares := (1 + x[0]*x[0]) * per * per
			sum := -d.events * (x[1] + math.Log(d.spread) + logRootTwoPi + squares/2)
			gradient[0], gradient[1] = -d.events*x[0]*per*per, d.events*(squares-1)
			for _, p := range d.bounds {
				z := (p.value/d.spread - x[0]) * per
				h, rate := normalHazard(z)
				sum += p.weight * h
				gradient[0] -= p.weight * rate * per
				gradient[1] -= p.weight * rate * z
			}
			return sum
		},
		hazard: func(x []float64, y float64) float64 {
			h, _ := normalHazard(standard(x, y))
			return h
		},
		inverse: func(x []float64, h float64) float64 { return d.spread * (x[0] + math.Exp(x[1])*normalAtHazard(h)) },
	}, nil
}

// normalHazard returns −ln(1 − Φ(z)) and its derivative. Far out, where 1 − Φ underflows, it uses
// Laplace's continued fraction.
func normalHazard(z float64) (cumulative, rate float64) {
	switch {
	case z > 20:
		rate = z
		for k := 12.0; k > 0; k-- {
			rate = z + k/rate
		}
		return z*z/2 + logRootTwoPi + math.Log(rate), rate
	case z < 0:
		cumulative = -math.Log1p(-math.Erfc(-z/math.Sqrt2) / 2)
	default:
		cumulative = -math.Log(math.Erfc(z/math.Sqrt2) / 2)
	}
	return cumulative, math.Exp(cumulative - z*z/2 - logRootTwoPi)
}

// normalAtHazard inverts normalHazard.
func normalAtHazard(h float64) float64 {
	switch {
	case !(h >= 0):
		return math.NaN()
	case h < 1:
		return mathext.NormalQuantile(-math.Expm1(-h))
	case h < 600:
		return -mathext.NormalQuantile(math.Exp(-h))
	}
	return invertHazard(func(z float64) float64 {
		cumulative, _ := normalHazard(z)
		return cumulative
	}, h, math.Sqrt(2*h), 1)
}
