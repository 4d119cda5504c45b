package calibrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// TailModel is a law for the values beyond a threshold.
type TailModel int

const (
	// GPDTail is the law of [GPD].
	GPDTail TailModel = iota
	// DiscreteGPDTail is the law of [DiscreteGPD].
	DiscreteGPDTail
	// ParetoTail is P(X > x | X > u) = (u/x)^shape.
	ParetoTail
)

// TailSample is a sample that may be incompletely observed.
type TailSample struct {
	Sample
	// TruncatedBelow holds, for each value, the point below which it would not have been recorded. It may be nil.
	TruncatedBelow []float64
	// Censored marks the values of which the true one is at least as large. It may be nil.
	Censored []bool
}

// Includes reports whether a value belongs to the tail at the threshold.
func (m TailModel) Includes(value, threshold float64) bool {
	return value > threshold || m == DiscreteGPDTail && value > threshold-1
}

// Fit fits the law beyond the threshold. A censored value contributes P(X ≥ x), and a value
// truncated at t above the threshold is conditioned on X ≥ t.
func (m TailModel) Fit(s TailSample, threshold float64) (*Fit, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	var f *Fit
	var err error
	switch {
	case !finite(threshold):
		err = fmt.Errorf("the threshold %v is not a finite number", threshold)
	case m == ParetoTail:
		f, err = m.split(s, threshold).pareto(s.Sample, threshold)
	case !m.complete(s, threshold):
		f, err = m.incomplete(s, threshold)
	case m == DiscreteGPDTail:
		f, err = DiscreteGPD(s.Sample, threshold)
	default:
		f, err = GPD(s.Sample, threshold)
	}
	if err != nil {
		return nil, err
	}
	f.Threshold, f.compare = threshold, func() comparison { return m.comparison(s, f) }
	hidden := 0.0
	for i, censored := range s.Censored {
		if censored && !m.Includes(s.Values[i], threshold) {
			hidden += weightAt(s.Weights, i)
		}
	}
	if hidden > 0 {
		f.Warnings = append(f.Warnings, fmt.Sprintf("%s values are censored short of the threshold and left out although they may pass it, so a count of the fitted rows may be too low", plain(hidden)))
	}
	return f, nil
}

func (s TailSample) check() error {
	if err := checkColumns(s.Weights, s.Values); err != nil {
		return err
	}
	if s.Censored != nil && len(s.Censored) != len(s.Values) {
		return fmt.Errorf("there are %d censoring flags for %d values; give one each", len(s.Censored), len(s.Values))
	}
	if s.TruncatedBelow == nil {
		return nil
	}
	if err := checkColumns(nil, s.Values, s.TruncatedBelow); err != nil {
		return err
	}
	for i, t := range s.TruncatedBelow {
		if s.Values[i] < t && weightAt(s.Weights, i) > 0 {
			return fmt.Errorf("the value %s lies below its truncation point %s, so it cannot have been recorded; correct truncated_below or leave the row out", plain(s.Values[i]), plain(t))
		}
	}
	return nil
}

// complete reports whether no value of the tail is censored, or truncated above the threshold.
func (m TailModel) complete(s TailSample, threshold float64) bool {
	if s.Censored == nil && s.TruncatedBelow == nil {
		return true
	}
	for i, v := range s.Values {
		if m.Includes(v, threshold) && weightAt(s.Weights, i) > 0 &&
			(s.Censored != nil && s.Censored[i] || s.TruncatedBelow != nil && s.TruncatedBelow[i] > threshold) {
			return false
		}
	}
	return true
}

// tailParts is a tail as distinct increasing points: the exact values, the censored ones, and the
// points at which they came under observation, none of which is below the threshold.
type tailParts struct {
	exact, censored, entries []point
	// events is the weight of the exact values, and n that of all.
	events, n float64
}

// entry returns the least value at which observation i would have been in the tail.
func (m TailModel) entry(s TailSample, i int, threshold float64) float64 {
	if s.TruncatedBelow != nil {
		threshold = max(threshold, s.TruncatedBelow[i])
	}
	if m == DiscreteGPDTail {
		return math.Ceil(threshold)
	}
	return threshold
}

func (m TailModel) split(s TailSample, threshold float64) tailParts {
	var exact, censored, entries Sample
	add := func(to *Sample, value float64, i int) {
		if to.Values = append(to.Values, value); s.Weights != nil {
			to.Weights = append(to.Weights, s.Weights[i])
		}
	}
	for i, v := range s.Values {
		if !m.Includes(v, threshold) {
			continue
		}
		if s.Censored != nil && s.Censored[i] {
			add(&censored, v, i)
		} else {
			add(&exact, v, i)
		}
		add(&entries, m.entry(s, i, threshold), i)
	}
	var p tailParts
	all := func(float64) bool { return true }
	p.exact, p.events = exact.collapse(all)
	p.censored, _ = censored.collapse(all)
	p.entries, p.n = entries.collapse(all)
	return p
}

// enough refuses a tail with too few exact values.
func (p tailParts) enough(s Sample, threshold float64) error {
	switch {
	case p.n < fewestInTail:
		return tooFewInTail(s, only(p.n, "value passes", "values pass")+" the threshold "+plain(threshold), "value")
	case p.events < fewestInTail:
		return refusal{ErrTooFew, fmt.Sprintf("%s uncensored beyond the threshold %s, and the fit needs %d; lower it", only(p.events, "value is", "values are"), plain(threshold), fewestInTail)}
	case len(p.exact) == 1 && len(p.censored) == 0:
		return refusal{ErrNoMaximum, fmt.Sprintf("all %s values beyond the threshold equal %s, so they have no tail to fit; lower the threshold", plain(p.n), plain(p.exact[0].value))}
	}
	return nil
}

// pareto solves ℓ = d ln α − αT − Σ ln x, where d counts the exact values, the sum runs over them,
// and T is the sum of ln(x/entry) over all.
func (p tailParts) pareto(s Sample, threshold float64) (*Fit, error) {
	if threshold <= 0 {
		return nil, fmt.Errorf("the threshold %s is not positive, as a Pareto law needs; raise it or use the model gpd", plain(threshold))
	}
	if err := p.enough(s, threshold); err != nil {
		return nil, err
	}
	logs := func(points []point) (sum float64) {
		for _, q := range points {
			sum += q.weight * math.Log(q.value/threshold)
		}
		return sum
	}
	exact, entries := logs(p.exact), logs(p.entries)
	total := exact + logs(p.censored) - entries
	if !(total > 1e-12*entries) || !finite(total) {
		return nil, refusal{ErrNoMaximum, "the values equal their truncation points or are too large for the threshold, so they determine no shape; check truncated_below and threshold"}
	}
	d, shape := p.events, p.events/total
	f := newFit(p.n, d*(math.Log(shape)-1-math.Log(threshold))-exact, []string{"shape"}, []float64{shape})
	f.setCovariance(0, 0, shape*shape/d)
	// In x = ln(α/shape), the log-likelihood less its maximum is d·(x − eˣ + 1).
	l := &likelihood{axes: []axis{positiveAxis("shape", shape)}, eval: func(x, gradient []float64) float64 {
		gradient[0] = -d * math.Expm1(x[0])
		return d * (x[0] - math.Expm1(x[0]))
	}}
	f.interval = func(int) (float64, float64, error) { return l.interval([]float64{0}, 0, 0, 1/math.Sqrt(d)) }
	return f, nil
}

// incomplete fits a generalised Pareto law to a tail with censoring or truncation, which has no
// reduction to one dimension.
func (m TailModel) incomplete(s TailSample, threshold float64) (*Fit, error) {
	p := m.split(s, threshold)
	if err := p.enough(s.Sample, threshold); err != nil {
		return nil, err
	}
	top := slices.MaxFunc(slices.Concat(p.exact, p.censored), func(a, b point) int { return cmp.Compare(a.value, b.value) }).value - threshold
	unit := top
	if m == DiscreteGPDTail {
		unit = 1
		for _, q := range slices.Concat([]point{{threshold, 0}}, p.exact, p.censored) {
			if !whole(q.value) {
				return nil, fmt.Errorf("%s is not a whole number; fit amounts with the model gpd", plain(q.value))
			}
		}
	}
	for _, points := range [][]point{p.exact, p.censored, p.entries} {
		for i := range points {
			points[i].value = (points[i].value - threshold) / unit
		}
	}
	exact, median := excesses{points: p.exact, n: p.events}.eval, cells(p.exact).median(p.events)
	if m == DiscreteGPDTail {
		exact, median = cells(p.exact).eval, median+0.5
	}
	eval := func(x, gradient []float64) float64 {
		return exact(x, gradient) + addLogSurvival(p.censored, 1, x, gradient) + addLogSurvival(p.entries, -1, x, gradient)
	}
	l := &likelihood{axes: tailAxes(unit), eval: eval, information: differenced(eval, 1e-5), enter: enterTail(top / unit), constant: -p.events * math.Log(unit), n: p.n}
	var starts [][]float64
	for _, shape := range []float64{-0.4, 0.25, 1, 4} {
		starts = append(starts, []float64{math.Log(median * shape / math.Expm1(shape*math.Ln2)), math.Log1p(shape)})
	}
	best := l.highest(starts)
	reaches := func(x []float64, fixed int) bool { return l.maximise(x, fixed).value >= best.value-sameHeight }
	switch {
	case !finite(best.value):
		return nil, errUnconverged
	case best.x[1] < math.Log(1e-3) || reaches([]float64{best.x[0], math.Log(1e-4)}, 1):
		return nil, errShapeAtMinusOne
	case p.entries[0].value > 0 && reaches([]float64{best.x[0] - 20, best.x[1]}, 0):
		return nil, refusal{ErrNoMaximum, fmt.Sprintf("every value is truncated above the threshold, and the law cannot be carried down that far, because its scale would be 0 or less; raise the threshold to %s", roughly(threshold+unit*p.entries[0].value))}
	case best.outcome != stationary:
		return nil, errUnconverged
	}
	return tailFit(l, best.x, best.value)
}

// addLogSurvival returns sign·Σ ln P(X ≥ z) = −sign·Σ v·L(ξv), with v = z/σ, and adds its gradient.
func addLogSurvival(points []point, sign float64, x, gradient []float64) (sum float64) {
	perScale, shape, lift := math.Exp(-x[0]), math.Expm1(x[1]), math.Exp(x[1])
	for _, p := range points {
		v, w := p.value*perScale, sign*p.weight
		if shape*v <= -1 {
			return math.Inf(-1)
		}
		ratio, slope := logRatio(shape * v)
		sum -= w * v * ratio
		gradient[0] += w * v / (1 + shape*v)
		gradient[1] -= w * v * v * slope * lift
	}
	return sum
}

// logSurvival returns ln P(X ≥ x) under a fit of the model.
func (m TailModel) logSurvival(f *Fit, x float64) float64 {
	switch {
	case x <= f.Threshold:
		return 0
	case m == ParetoTail:
		return -f.Estimates[0].Value * math.Log(x/f.Threshold)
	}
	v, shape := (x-f.Threshold)/f.Estimates[0].Value, f.Estimates[1].Value
	if shape*v <= -1 {
		return math.Inf(-1)
	}
	ratio, _ := logRatio(shape * v)
	return -v * ratio
}
