package calibrate

import "math"

// Lomax fits shape α and scale θ of P(X > x) = (1 + x/θ)^(−α). It needs 3 uncensored losses. If
// their tail is no heavier than an exponential one, no estimate exists and the error says so.
func Lomax(s Losses) (*Fit, error) { return fitSeverity(s, "lomax", lomaxFamily) }

// lomaxFamily has the coordinates ln α and ln θ − centre.
func lomaxFamily(d *logLosses) (family, error) {
	if d.exact[len(d.exact)-1].value-d.exact[0].value > 300 {
		return family{}, refusal{ErrNoMaximum, "the losses span more than 130 orders of magnitude; look for a code that stands for a missing value"}
	}
	exact, bounds := amounts(d.exact), amounts(d.bounds)
	// sums returns Σ ln(1 + x/θ) and Σ x/(θ + x).
	sums := func(points []point, logScale float64) (logs, shares float64) {
		per := math.Exp(-logScale)
		for _, p := range points {
			v := p.value * per
			logs += p.weight * math.Log1p(v)
			shares += p.weight * v / (1 + v)
		}
		return logs, shares
	}
	// The likelihood can have several peaks, so the start is the best of a scan over θ, at each of
	// which the best α is events/exposure.
	start, best := []float64{0, 0}, math.Inf(-1)
	from, to := d.exact[0].value-3, d.exact[len(d.exact)-1].value+5
	for at := from; at <= to; at += max(1, (to-from)/40) {
		logs, _ := sums(exact, at)
		boundLogs, _ := sums(bounds, at)
		if v := d.bestRate(logs-boundLogs) - d.events*at - logs; v > best {
			start[0], start[1], best = math.Log(d.events/(logs-boundLogs)), at, v
		}
	}
	exponential := edge{
		d.bestRate(d.exposure(math.Exp)), [2]float64{1, 1},
		"the losses have a tail no heavier than an exponential one, so the Lomax shape and scale are infinite; use the model gamma or weibull",
	}
	edges := append(d.paretoEdge([2]float64{0, -1}), exponential)
	if edges[0].value < exponential.value { // The advice is that of the better edge.
		edges[0], edges[1] = edges[1], edges[0]
	}
	return family{
		axes: []axis{positiveAxis("shape", 1), positiveAxis("scale", math.Exp(d.centre))}, start: start, edges: edges,
		eval: func(x, gradient []float64) float64 {
			shape := math.Exp(x[0])
			logs, shares := sums(exact, x[1])
			boundLogs, boundShares := sums(bounds, x[1])
			gradient[0], gradient[1] = d.events-shape*(logs-boundLogs), shape*(shares-boundShares)+shares-d.events
			return d.events*(x[0]-x[1]) - shape*(logs-boundLogs) - logs
		},
		hazard:  func(x []float64, y float64) float64 { return math.Exp(x[0]) * math.Log1p(math.Exp(y-x[1])) },
		inverse: func(x []float64, h float64) float64 { return x[1] + math.Log(math.Expm1(h*math.Exp(-x[0]))) },
	}, nil
}

// amounts undoes the logarithm of each point.
func amounts(logs []point) []point {
	points := make([]point, len(logs))
	for i, p := range logs {
		points[i] = point{math.Exp(p.value), p.weight}
	}
	return points
}
