package calibrate

import (
	"fmt"
	"math"
	"slices"
)

// Losses are positive amounts, some of which may be truncated or censored.
type Losses struct {
	Values []float64
	// Weights says how often each loss was observed. Nil means once each.
	Weights []float64
	// TruncatedBelow holds, for each loss, the amount below which it would not have been recorded.
	// Nil means 0.
	TruncatedBelow []float64
	// Censored marks the losses whose true amount exceeds the value. Nil means none.
	Censored []bool
}

// records checks the losses and returns those that have weight.
func (s Losses) records() ([]record, error) {
	columns := [][]float64{s.Values}
	if s.TruncatedBelow != nil {
		columns = append(columns, s.TruncatedBelow)
	}
	if err := checkColumns(s.Weights, columns...); err != nil {
		return nil, err
	}
	if s.Censored != nil && len(s.Censored) != len(s.Values) {
		return nil, fmt.Errorf("there are %d censoring marks for %d values; give one each", len(s.Censored), len(s.Values))
	}
	records := make([]record, 0, len(s.Values))
	for i, v := range s.Values {
		r := record{value: v, weight: weightAt(s.Weights, i), censored: s.Censored != nil && s.Censored[i]}
		if s.TruncatedBelow != nil {
			r.entry = s.TruncatedBelow[i]
		}
		switch {
		case r.weight == 0:
			continue
		case v <= 0:
			return nil, fmt.Errorf("a loss is %s, but the law holds only positive amounts; leave out zero and negative losses with where", plain(v))
		case r.entry < 0:
			return nil, fmt.Errorf("a loss is truncated below %s, which is negative; use 0 for a loss that is not truncated", plain(r.entry))
		case v < r.entry:
			return nil, fmt.Errorf("the loss %s lies below its truncation point %s; give losses from the ground up, and lower truncated_below or leave the row out with where", plain(v), plain(r.entry))
		}
		records = append(records, r)
	}
	return records, nil
}

// logLosses are distinct amounts x as y = ln x − centre, where centre and spread are the mean and
// standard deviation of ln x over the exact losses. With H the cumulative hazard, the log-likelihood
// is Σ w ln f over exact plus Σ w H over bounds.
type logLosses struct {
	exact []point
	// bounds holds truncation points with positive weights and censored values with negative ones.
	bounds         []point
	centre, spread float64
	// events is the weight of the exact losses, and n that of all.
	events, n    float64
	allTruncated bool
}

func newLogLosses(records []record) (*logLosses, error) {
	const fewest, narrowest = 3, 1e-9
	d := &logLosses{allTruncated: true}
	var exact, censored, entries Sample
	add := func(s *Sample, value, weight float64) {
		s.Values, s.Weights = append(s.Values, value), append(s.Weights, weight)
	}
	for _, r := range records {
		d.n += r.weight
		if r.censored {
			add(&censored, r.value, r.weight)
		} else {
			add(&exact, r.value, r.weight)
		}
		if r.entry > 0 {
			add(&entries, r.entry, r.weight)
		} else {
			d.allTruncated = false
		}
	}
	distinct := func(s Sample) ([]point, float64) {
		if !slices.ContainsFunc(s.Weights, func(w float64) bool { return w != 1 }) {
			s.Weights = nil // sorts faster
		}
		return s.collapse(finite)
	}
	if d.exact, d.events = distinct(exact); d.events < fewest {
		return nil, refusal{ErrTooFew, only(d.events, "loss is", "losses are") + " known exactly; the fit needs 3 that are not censored, so add data"}
	}
	first := d.exact[0].value
	for i, p := range d.exact {
		d.exact[i].value = math.Log(p.value)
		d.centre += p.weight / d.events * d.exact[i].value
	}
	for i, p := range d.exact {
		y := p.value - d.centre
		d.exact[i].value = y
		d.spread += p.weight / d.events * y * y
	}
	if d.spread = math.Sqrt(d.spread); len(d.exact) == 1 || !(d.spread > narrowest) {
		return nil, refusal{ErrNoMaximum, fmt.Sprintf("all %s uncensored losses equal %s, so they have no spread to fit; check the column of values", plain(d.events), plain(first))}
	}
	if !slices.ContainsFunc(records, func(r record) bool { return r.value > r.entry }) {
		return nil, refusal{ErrNoMaximum, "every loss equals its truncation point; check the column of truncated_below"}
	}
	d.bounds, _ = distinct(entries)
	limits, _ := distinct(censored)
	for _, p := range limits {
		d.bounds = append(d.bounds, point{p.value, -p.weight})
	}
	for i, p := range d.bounds {
		d.bounds[i].value = math.Log(p.value) - d.centre
	}
	return d, nil
}

// exposure returns the sum over all losses of g(value) − g(truncation point), for a g of y that
// vanishes with the amount.
func (d *logLosses) exposure(g func(y float64) float64) float64 {
	sum := 0.0
	for _, p := range d.exact {
		sum += p.weight * g(p.value)
	}
	for _, p := range d.bounds {
		sum -= p.weight * g(p.value)
	}
	return sum
}

// bestRate returns the highest value of events·ln λ − λ·exposure.
func (d *logLosses) bestRate(exposure float64) float64 {
	return d.events * (math.Log(d.events/exposure) - 1)
}

// edge is a simpler law that a family approaches at an end of its parameters' domain.
type edge struct {
	// value is the highest log-likelihood there, on the scale of the family's eval.
	value float64
	// toward gives the direction in which each coordinate runs off, or 0 if it does not.
	toward [2]float64
	advice string
}

// paretoEdge returns the Pareto law, which is a limit only if every loss is truncated.
func (d *logLosses) paretoEdge(toward [2]float64) []edge {
	if !d.allTruncated {
		return nil
	}
	return []edge{{
		d.bestRate(d.exposure(func(y float64) float64 { return y })), toward,
		"the truncated losses are fitted best by this law's Pareto limit, so no estimate exists; use the model pareto",
	}}
}

// family is a two-parameter law of losses, bound to a sample. Its eval uses the density of ln x.
type family struct {
	axes  []axis
	eval  func(x, gradient []float64) float64
	start []float64
	edges []edge
	// hazard returns the cumulative hazard at y, and inverse the y at which it is h.
	hazard, inverse func(x []float64, at float64) float64
}

// severity is a family at its maximum.
type severity struct {
	family
	summit
	likelihood *likelihood
	law        curve
}

func maximiseSeverity(records []record, bind func(*logLosses) (family, error)) (*severity, error) {
	d, err := newLogLosses(records)
	if err != nil {
		return nil, err
	}
	m, err := bind(d)
	if err != nil {
		return nil, err
	}
	l := &likelihood{axes: m.axes, eval: m.eval, information: differenced(m.eval, 1e-5), constant: -d.events * d.centre, n: d.n}
	best := l.maximise(m.start, allFree)
	for _, e := range m.edges {
		if finite(best.value) && best.value <= e.value+sameHeight+1e-13*d.n {
			return nil, refusal{ErrNoMaximum, e.advice}
		}
	}
	if best.outcome != stationary {
		return nil, errUnconverged
	}
	centre := d.centre
	return &severity{m, best, l, curve{
		hazard: func(v float64) float64 {
			if v <= 0 {
				return 0
			}
			return m.hazard(best.x, math.Log(v)-centre)
		},
		quantile: func(h float64) float64 { return math.Exp(centre + m.inverse(best.x, h)) },
	}}, nil
}

func fitSeverity(losses Losses, model string, bind func(*logLosses) (family, error)) (*Fit, error) {
	records, err := losses.records()
	if err != nil {
		return nil, err
	}
	s, err := maximiseSeverity(records, bind)
	if err != nil {
		return nil, err
	}
	f, err := s.likelihood.fitAt(s.x, s.value)
	if err != nil {
		return nil, err
	}
	for _, e := range f.Estimates {
		if !finite(e.Value) || !(e.StdError > 0) {
			return nil, refusal{ErrNoMaximum, "the best " + e.Name + " is too extreme to represent; choose another model"}
		}
	}
	f.Model = model
	s.openIntervals(f)
	f.compare = func() comparison {
		return comparison{law: s.law, records: records, refit: func(simulated []record) (curve, error) {
			again, err := maximiseSeverity(simulated, bind)
			if err != nil {
				return curve{}, err
			}
			return again.law, nil
		}}
	}
	return f, nil
}

// openIntervals leaves an interval open toward an edge that the data do not reject.
func (s *severity) openIntervals(f *Fit) {
	const drop = normal975 * normal975 / 2
	f.interval = func(i int) (float64, float64, error) {
		_, slope := s.axes[i].parameter(s.x[i])
		step := min(normal975*f.Estimates[i].StdError/slope, 1)
		var ends [2]float64
		for side, sign := range []float64{-1, 1} {
			var err error
			if slices.ContainsFunc(s.edges, func(e edge) bool { return e.toward[i] == sign && s.value-e.value < drop }) {
				ends[side], _ = s.axes[i].parameter(sign * math.Inf(1))
			} else if ends[side], err = s.likelihood.intervalEnd(s.x, s.value, i, sign*step); err != nil {
				return 0, 0, err
			}
		}
		return ends[0], ends[1], nil
	}
}

// invertHazard returns the point at which an increasing cumulative hazard is h, searching outward
// from a guess.
func invertHazard(hazard func(float64) float64, h, guess, step float64) float64 {
	excess := func(at float64) float64 { return math.Log(max(hazard(at), 1e-300) / h) }
	inner, tolerance := excess(guess), 1e-10*step
	step = math.Copysign(step, -inner)
	for range 60 {
		outer := excess(guess + step)
		if inner*outer <= 0 {
			return root(excess, guess, guess+step, inner, outer, tolerance)
		}
		guess, inner, step = guess+step, outer, 2*step
	}
	return math.NaN()
}
