package portfolio

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/aggregate"
	"github.com/tailrace/tailrace/simulate/risk"
)

// view is a subject's loss, ready to be asked for figures. Subjects whose losses are the same share one.
type view struct {
	loss risk.Loss
	// year is nil for a sampled loss.
	year *aggregate.Year
	// figures and occurrence return the metrics and curves, with no subject filled in.
	figures    func() simulate.Result
	occurrence func() []simulate.CurvePoint
}

// remembered is a loss whose moments are computed once, or given.
type remembered struct {
	risk.Loss
	moments func() risk.Moments
}

func (r remembered) Moments() risk.Moments { return r.moments() }

// memo keeps what scenarios have in common. It holds figures and lattices, and no simulated years.
type memo struct {
	sync.Mutex
	lattices   map[string]*aggregate.Year
	moments    map[string]risk.Moments
	figures    map[string]simulate.Result
	occurrence map[string][]simulate.CurvePoint
	positions  map[string]position
}

func newMemo() *memo {
	return &memo{positions: map[string]position{}, lattices: map[string]*aggregate.Year{}, moments: map[string]risk.Moments{}, figures: map[string]simulate.Result{}, occurrence: map[string][]simulate.CurvePoint{}}
}

// recall returns the value under a key, computing it if need be. Equal keys give equal values, so
// it does no harm if two goroutines compute one at once.
func recall[V any](m *memo, store map[string]V, key string, compute func() V) V {
	m.Lock()
	value, known := store[key]
	m.Unlock()
	if !known {
		value = compute()
		m.Lock()
		store[key] = value
		m.Unlock()
	}
	return value
}

// newViews returns a view of each subject, and the distinct ones in order.
func (e *evaluation) newViews(ctx context.Context) (distinct []*view) {
	byKey := map[string]*view{}
	for _, s := range e.subjects {
		v, key, largest := e.exactView(ctx, s)
		if s.sampled {
			v, key, largest = e.sampledView(s)
		}
		if byKey[key] == nil {
			byKey[key], distinct = v, append(distinct, v)
			base, m := v.loss, e.memo
			v.loss = remembered{base, func() risk.Moments { return recall(m, m.moments, key, base.Moments) }}
			v.figures = func() simulate.Result {
				return recall(m, m.figures, fmt.Sprint(key, e.Levels), func() simulate.Result { return risk.Describe(simulate.Subject{}, v.loss, e.Levels) })
			}
			v.occurrence = func() []simulate.CurvePoint {
				return recall(m, m.occurrence, key, func() []simulate.CurvePoint { return risk.Occurrence(simulate.Subject{}, largest()) })
			}
		}
		e.views[s] = byKey[key]
	}
	return distinct
}

func (e *evaluation) exactView(ctx context.Context, s *subject) (*view, string, func() risk.Loss) {
	if s.sampled {
		return nil, "", nil
	}
	parts, key := e.compounds(s.form)
	key += string(e.Method)
	year := recall(e.memo, e.memo.lattices, key, func() *aggregate.Year { return aggregate.New(ctx, e.Method, parts...) })
	v := &view{loss: year.Loss(s.form.pays), year: year}
	if s.form.linear() {
		v.loss = remembered{v.loss, func() risk.Moments { return e.closedMoments(s.form) }}
	}
	return v, fmt.Sprint(key, s.form.pays), func() risk.Loss {
		events, _ := e.compounds(s.form.mapped(unchanged))
		return aggregate.New(ctx, e.Method, events...).Largest()
	}
}

func (e *evaluation) sampledView(s *subject) (*view, string, func() risk.Loss) {
	sample, years := e.history.sample(s), e.history.ledgers[s.Subject]
	key := years.key
	if known, ok := e.knownMoments(s); ok {
		sample.Known, key = &known, key+"known"
	}
	v := &view{loss: sample}
	if sample.Known == nil && (s.Basis == simulate.Gross || !e.Method.Samples()) {
		v.loss, key = remembered{sample, func() risk.Moments { return e.withBestMean(s, sample.Moments()) }}, key+"best"
	}
	return v, key, func() risk.Loss { return risk.Sample{Years: years.largest, TailIndex: sample.TailIndex} }
}

// knownMoments returns the closed-form moments of a sampled subject: those of gross claims under
// every method, and any others unless sampling was asked for.
func (e *evaluation) knownMoments(s *subject) (risk.Moments, bool) {
	lines := e.linesOf(s)
	untouched := s.Basis == simulate.Net && !slices.ContainsFunc(e.covers, func(c *cover) bool {
		return slices.ContainsFunc(c.lines, func(i int) bool { return slices.Contains(lines, i) })
	})
	switch {
	case e.joint(lines) || s.form != nil && e.joint(s.form.lines()):
		return risk.Moments{}, false
	case s.Basis == simulate.Gross || untouched:
		var mean, variance, third float64
		for _, i := range lines {
			mean, variance, third = mean+e.lines[i].mean, variance+e.lines[i].variance, third+e.lines[i].third
		}
		return risk.FromCumulants(mean, variance, third), true
	case s.form.linear() && !e.Method.Samples():
		return e.closedMoments(s.form), true
	default:
		return risk.Moments{}, false
	}
}

// linesOf returns the lines of a gross or net subject.
func (b *book) linesOf(s *subject) (lines []int) {
	for i, l := range b.lines {
		if s.Name == simulate.Total || s.Name == l.Name {
			lines = append(lines, i)
		}
	}
	return lines
}

// withBestMean replaces a sampled mean by a better one, if there is one. No dependence changes a mean.
func (e *evaluation) withBestMean(s *subject, m risk.Moments) risk.Moments {
	switch {
	case s.Basis == simulate.Gross:
		mean := 0.0
		for _, l := range e.lines {
			mean += l.mean
		}
		m.Mean = simulate.Exact(mean)
	case s.form.linear():
		m.Mean = e.closedMoments(s.form).Mean
	case s.Basis == simulate.Net:
		return e.meanByDifference(s, m)
	}
	return m
}

// meanByDifference replaces a sampled net mean by gross less ceded, where no cover reaches beyond the subject.
func (e *evaluation) meanByDifference(s *subject, m risk.Moments) risk.Moments {
	lines, mean := e.linesOf(s), e.views[e.subject(s.Name, simulate.Gross)].loss.Moments().Mean
	for _, c := range e.covers {
		inside := slices.DeleteFunc(slices.Clone(c.lines), func(i int) bool { return !slices.Contains(lines, i) })
		if len(inside) == len(c.lines) {
			mean = risk.Sum(mean, e.views[c.ceded].loss.Moments().Mean.Affine(0, -1))
		} else if len(inside) > 0 {
			return m
		}
	}
	if mean.Value >= 0 { // and so not NaN, as it is where the gross mean does not exist
		m.Mean = mean
	}
	return m
}
