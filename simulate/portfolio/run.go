package portfolio

import (
	"context"
	"errors"
	"slices"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/internal/years"
)

// sharedFigures is how many figures a pass over the years may keep for scenarios yet to be evaluated: 512 MB.
const sharedFigures = 64 << 20

// Run computes each scenario, on the same random numbers.
func Run(ctx context.Context, scenarios []Config, opts simulate.Options) ([]simulate.Result, error) {
	if err := check.Each(scenarios); err != nil {
		return nil, err
	}
	books, built := make([]*book, len(scenarios)), map[string]*line{}
	for i, c := range scenarios {
		var err error
		if books[i], err = c.newBook(built); err != nil {
			return nil, err
		}
	}
	chooseMethods(books)
	s := &sampler{opts: opts, books: books, generators: map[string]*generator{}}
	for _, b := range books {
		if err := s.afford(b); err != nil {
			return nil, err
		}
	}
	if opts.KeepYears {
		if err := s.affordKeeping(); err != nil {
			return nil, err
		}
	}
	results, shared := make([]simulate.Result, 0, len(books)), newMemo()
	for len(books) > 0 {
		plans, err := s.simulateNext(ctx, books)
		if errors.Is(err, simulate.ErrSkipPass) {
			books = books[len(plans):]
			continue
		}
		if err != nil {
			return nil, err
		}
		batch, err := s.evaluateAll(ctx, books, plans, shared)
		if err != nil {
			return nil, err
		}
		results = append(results, batch...)
		books = books[len(plans):]
	}
	return results, nil
}

// evaluateAll evaluates the planned books in order, while the next one's years are being prepared.
func (s *sampler) evaluateAll(ctx context.Context, books []*book, plans []plan, shared *memo) ([]simulate.Result, error) {
	results := make([]simulate.Result, len(plans))
	var ready *evaluation
	for i := 0; i <= len(plans); i++ {
		current := ready
		err := years.Parallel(ctx, s.opts, 2, func(task int) (err error) {
			switch {
			case task == 0 && current != nil:
				results[i-1], err = current.evaluate(ctx)
				if err == nil && s.opts.KeepYears {
					results[i-1].Years, err = s.yearLosses(ctx, current.book, current.history)
				}
			case task == 1 && i < len(plans):
				if ready = (&evaluation{book: books[i], opts: s.opts, memo: shared, views: map[*subject]*view{}}); plans[i].gross != nil {
					ready.history, err = s.history(ctx, books[i], plans[i])
				}
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return results, nil
}

// afford refuses a book that would keep or draw too much.
func (s *sampler) afford(b *book) error {
	if !b.samples() {
		return nil
	}
	draws := 0.0
	for _, l := range b.lines {
		draws += s.generator(b, l).drawsPerYear()
	}
	return years.Afford(b.years(), 12*len(b.lines)+6*len(b.covers)+14, draws)
}

// simulateNext simulates as many of the first books as share a number of years and fit in memory
// together. It returns their plans, which are empty for those that sample nothing.
func (s *sampler) simulateNext(ctx context.Context, books []*book) ([]plan, error) {
	s.forget()
	var plans []plan
	n := books[0].years()
	for _, b := range books {
		if b.years() != n || s.figuresPerYear()*n > sharedFigures {
			break
		}
		if plans = append(plans, plan{}); b.samples() {
			plans[len(plans)-1] = s.plan(b)
		}
	}
	if err := s.simulate(ctx, n, s.opts.Delegate); err != nil {
		return plans, err
	}
	return plans, ctx.Err()
}

// evaluation turns one book into figures.
type evaluation struct {
	*book
	opts simulate.Options
	memo *memo
	// history is nil if nothing is sampled.
	history *history
	views   map[*subject]*view
}

func (e *evaluation) evaluate(ctx context.Context) (simulate.Result, error) {
	distinct := e.newViews(ctx)
	err := years.Parallel(ctx, e.opts, 2*len(distinct), func(i int) error {
		v := distinct[i/2]
		if i%2 == 0 {
			v.figures()
		} else if slices.ContainsFunc(e.subjects, func(s *subject) bool { return s.occurs && e.views[s] == v }) {
			v.occurrence()
		}
		return nil
	})
	if err != nil {
		return simulate.Result{}, err
	}
	r := simulate.Result{Warnings: e.warnings()}
	for _, s := range e.subjects {
		v := e.views[s]
		figures, curves := v.figures(), []simulate.CurvePoint(nil)
		if s.occurs {
			curves = v.occurrence()
		}
		for _, m := range figures.Metrics {
			m.Subject = s.Subject
			r.Metrics = append(r.Metrics, m)
		}
		for _, c := range slices.Concat(figures.Curves, curves) {
			c.Subject = s.Subject
			r.Curves = append(r.Curves, c)
		}
	}
	prices := make([]price, len(e.covers))
	for i, c := range e.covers {
		prices[i] = e.quote(&r, c)
		if c.ceded.sampled && e.Method != "" && !e.Method.Samples() {
			r.Warnings = append(r.Warnings, c.Name+": "+string(e.Method)+" cannot follow its terms, so its years are simulated")
		}
	}
	if err := e.addCapital(ctx, &r, prices); err != nil {
		return r, err
	}
	for _, v := range distinct {
		if v.year != nil && v.year.Err() != nil {
			return r, v.year.Err()
		}
	}
	return r, ctx.Err()
}
