package calibrate

import "math"

// comparison prepares [Fit.Goodness] for a tail. Records state their bounds strictly, so a whole
// number that is at least k is recorded as above k − 1.
func (m TailModel) comparison(s TailSample, f *Fit) comparison {
	step := 0.0
	if m == DiscreteGPDTail {
		step = 1
	}
	var records []record
	for i, v := range s.Values {
		r := record{value: v, entry: m.entry(s, i, f.Threshold) - step, weight: weightAt(s.Weights, i)}
		if r.censored = s.Censored != nil && s.Censored[i]; r.censored {
			r.value -= step
		}
		if r.weight > 0 && m.Includes(v, f.Threshold) {
			records = append(records, r)
		}
	}
	return comparison{law: m.curve(f), records: records, discrete: m == DiscreteGPDTail, refit: func(simulated []record) (curve, error) {
		n := len(simulated)
		again := TailSample{Sample{Values: make([]float64, n)}, make([]float64, n), make([]bool, n)}
		for i, r := range simulated {
			if r.censored {
				r.value += step
			}
			again.Values[i], again.TruncatedBelow[i], again.Censored[i] = r.value, r.entry+step, r.censored
		}
		refitted, err := m.Fit(again, f.Threshold)
		if err != nil {
			return curve{}, err
		}
		return m.curve(refitted), nil
	}}
}

func (m TailModel) curve(f *Fit) curve {
	u := f.Threshold
	hazard := func(x float64) float64 { return -m.logSurvival(f, x) }
	if m == ParetoTail {
		return curve{hazard: hazard, quantile: func(h float64) float64 { return u * math.Exp(h/f.Estimates[0].Value) }}
	}
	scale, shape := f.Estimates[0].Value, f.Estimates[1].Value
	excess := func(h float64) float64 {
		if shape == 0 {
			return scale * h
		}
		return scale * math.Expm1(shape*h) / shape
	}
	if m == GPDTail {
		return curve{hazard: hazard, quantile: func(h float64) float64 { return u + excess(h) }}
	}
	return curve{
		hazard:   func(x float64) float64 { return hazard(math.Floor(x) + 1) },
		quantile: func(h float64) float64 { return u + max(math.Ceil(excess(h))-1, 0) },
	}
}
