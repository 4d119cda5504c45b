package calibrate

import (
	"fmt"
	"math"
	"slices"
)

// QuantileThreshold returns the p-quantile of the recorded values, interpolated between order
// statistics (type 7 of Hyndman and Fan, 1996), and rounded up for the discrete law.
func (m TailModel) QuantileThreshold(s Sample, p float64) (float64, error) {
	if err := checkColumns(s.Weights, s.Values); err != nil {
		return 0, err
	}
	if !(p >= 0 && p < 1) {
		return 0, fmt.Errorf("the quantile %v is not from 0 up to 1", p)
	}
	points, n := s.collapse(func(float64) bool { return true })
	if n < fewestInTail {
		return 0, refusal{ErrTooFew, fmt.Sprintf("the fit needs %d values and there are %s in all, so add data", fewestInTail, plain(n))}
	}
	ordered := func(rank float64) float64 {
		for _, q := range points {
			if rank -= q.weight; rank < 0 {
				return q.value
			}
		}
		return points[len(points)-1].value
	}
	h := (n - 1) * p
	if math.Abs(h-math.Round(h)) < 1e-9 {
		h = math.Round(h) // Rounding must not move the threshold across a value.
	}
	rank, part := math.Modf(h)
	threshold := ordered(rank) + part*(ordered(rank+1)-ordered(rank))
	if m == DiscreteGPDTail {
		threshold = math.Ceil(threshold)
	}
	return threshold, nil
}

// ChooseThreshold applies the rule of Clauset, Shalizi and Newman (2009): it returns the threshold at
// which the fitted law has the least Kolmogorov-Smirnov distance from the tail. It tries up to 40,
// each of which leaves at least 30 values and at least fewest.
func (m TailModel) ChooseThreshold(s TailSample, fewest float64) (float64, error) {
	if err := s.check(); err != nil {
		return 0, err
	}
	fewest = max(fewest, advisedInTail)
	var failure error = refusal{ErrTooFew, fmt.Sprintf("no threshold leaves the %s values that an automatic choice needs; give a number or add data", plain(fewest))}
	best, least := 0.0, math.Inf(1)
	for _, u := range m.candidates(s.Sample, 40, fewest) {
		f, err := m.Fit(s, u)
		if err != nil {
			failure = fmt.Errorf("no threshold gives a fit; at %s, %w", plain(u), err)
		} else if d := m.distance(m.split(s, u), f); d < least {
			best, least = u, d
		}
	}
	if !finite(least) {
		return 0, failure
	}
	return best, nil
}

// candidates returns up to count increasing thresholds among the values. The sizes of their tails
// fall geometrically from the whole sample to fewest.
func (m TailModel) candidates(s Sample, count int, fewest float64) []float64 {
	points, left := s.collapse(func(v float64) bool { return m != ParetoTail || v > 0 })
	var thresholds []float64
	target, ratio := left, math.Pow(fewest/left, 1/float64(count))
	for _, p := range points {
		size := left
		if left -= p.weight; m != DiscreteGPDTail {
			size = left
		}
		if size < fewest || len(thresholds) == count {
			break
		}
		if size <= target {
			thresholds, target = append(thresholds, p.value), size*ratio
		}
	}
	return thresholds
}

// distance returns the largest gap between the fitted law and the product-limit estimate, which for
// a complete tail is the empirical law. Both are conditioned on the lowest entry.
func (m TailModel) distance(p tailParts, f *Fit) float64 {
	step := 0.0
	if m == DiscreteGPDTail {
		step = 1
	}
	base := m.logSurvival(f, p.entries[0].value)
	entries, censored := p.entries, p.censored
	survival, atRisk, largest := 1.0, 0.0, 0.0
	for _, q := range p.exact {
		for ; len(entries) > 0 && entries[0].value <= q.value; entries = entries[1:] {
			atRisk += entries[0].weight
		}
		// A count censored at x shows nothing about whether it stops at x.
		for ; len(censored) > 0 && censored[0].value < q.value+step; censored = censored[1:] {
			atRisk -= censored[0].weight
		}
		largest = max(largest, math.Abs(survival-math.Exp(m.logSurvival(f, q.value)-base)))
		survival *= 1 - q.weight/max(atRisk, q.weight)
		atRisk -= q.weight
		largest = max(largest, math.Abs(survival-math.Exp(m.logSurvival(f, q.value+step)-base)))
	}
	return largest
}

// ThresholdSeries returns the series by which a threshold is judged, at up to 20 thresholds u, with
// normal 95% bands (Coles, 2001, section 4.3). A point that has no estimate is left out.
//
//	mean_excess      the mean of x − u, where the tail is complete
//	shape_stability  the generalised Pareto shape ξ
//	scale_stability  the modified scale σ − ξu
//	hill             Hill's estimate of ξ, where u > 0
func (m TailModel) ThresholdSeries(s TailSample) []Point {
	if s.check() != nil {
		return nil
	}
	general := m
	if m == ParetoTail {
		general = GPDTail
	}
	var means, shapes, scales, hills []Point
	band := func(series string, u, y, stdError float64) Point {
		return Point{series, u, y, y - normal975*stdError, y + normal975*stdError}
	}
	for _, u := range m.candidates(s.Sample, 20, 1.5*fewestInTail) {
		if m.complete(s, u) {
			mean, stdError := m.meanExcess(s.Sample, u)
			means = append(means, band("mean_excess", u, mean, stdError))
		}
		if f, err := general.Fit(s, u); err == nil {
			scale, shape, v := f.Estimates[0], f.Estimates[1], f.Covariance
			shapes = append(shapes, band("shape_stability", u, shape.Value, shape.StdError))
			scales = append(scales, band("scale_stability", u, scale.Value-shape.Value*u, math.Sqrt(v[0][0]-2*u*v[0][1]+u*u*v[1][1])))
		}
		// A count of at least u stands for an amount above u − ½.
		from := u
		if m == DiscreteGPDTail {
			from -= 0.5
		}
		if f, err := ParetoTail.Fit(s, from); err == nil {
			e := f.Estimates[0]
			hills = append(hills, band("hill", u, 1/e.Value, e.StdError/(e.Value*e.Value)))
		}
	}
	return slices.Concat(means, shapes, scales, hills)
}

func (m TailModel) meanExcess(s Sample, u float64) (mean, stdError float64) {
	var n, squares float64
	for i, v := range s.Values {
		if w := weightAt(s.Weights, i); w > 0 && m.Includes(v, u) {
			n += w
			gap := v - u - mean
			mean += w * gap / n
			squares += w * gap * (v - u - mean)
		}
	}
	return mean, math.Sqrt(squares / (n - 1) / n)
}
