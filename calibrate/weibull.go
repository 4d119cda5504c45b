package calibrate

import "math"

// Weibull fits shape k and scale θ of P(X > x) = exp(−(x/θ)^k). It needs 3 uncensored losses.
func Weibull(s Losses) (*Fit, error) { return fitSeverity(s, "weibull", weibullFamily) }

// weibullFamily has the coordinates ln(k·spread) and (ln θ − centre)/spread.
func weibullFamily(d *logLosses) (family, error) {
	scale := axis{"scale", func(x float64) (float64, float64) {
		v := math.Exp(d.centre + d.spread*x)
		return v, v * d.spread
	}, -1e4, 1e4}
	// The search starts from the best scale for a shape that is near the moment estimate, and that
	// lets no outlier's hazard overflow.
	largest := d.exact[len(d.exact)-1].value
	for _, p := range d.bounds {
		largest = max(largest, p.value)
	}
	k := min(1/d.spread, 20/largest)
	logScale := math.Log(d.exposure(func(y float64) float64 { return math.Exp(k * y) })/d.events) / k
	return family{
		axes: []axis{positiveAxis("shape", 1/d.spread), scale}, edges: d.paretoEdge([2]float64{-1, -1}),
		start: []float64{math.Log(k * d.spread), logScale / d.spread},
		eval: func(x, gradient []float64) float64 {
			shape, location := math.Exp(x[0])/d.spread, x[1]*d.spread
			var hazard, moment float64
			add := func(points []point, sign float64) {
				for _, p := range points {
					z := shape * (p.value - location)
					h := sign * p.weight * math.Exp(z)
					hazard, moment = hazard+h, moment+h*z
				}
			}
			add(d.exact, 1)
			add(d.bounds, -1)
			gradient[0], gradient[1] = d.events*(1-shape*location)-moment, shape*d.spread*(hazard-d.events)
			return d.events*(math.Log(shape)-shape*location) - hazard
		},
		hazard:  func(x []float64, y float64) float64 { return math.Exp(math.Exp(x[0]) * (y/d.spread - x[1])) },
		inverse: func(x []float64, h float64) float64 { return d.spread * (x[1] + math.Log(h)*math.Exp(-x[0])) },
	}, nil
}
