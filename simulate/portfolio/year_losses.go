package portfolio

import (
	"context"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/years"
)

// affordKeeping refuses year-loss tables that cannot be held together, beside the work on one book.
func (s *sampler) affordKeeping() error {
	figures, n, draws := 0, 0, 0.0
	for _, b := range s.books {
		own := 0.0
		for _, l := range b.lines {
			own += s.generator(b, l).drawsPerYear()
		}
		figures, n, draws = figures+2*len(b.subjects), max(n, b.years()), max(draws, own)
	}
	return years.Afford(n, figures+12*len(s.books[0].lines)+6*len(s.books[0].covers)+14, draws)
}

// yearLosses returns the years behind a book's figures. A book that needed none has them drawn apart,
// so that its figures stay exact.
func (s *sampler) yearLosses(ctx context.Context, b *book, h *history) ([]simulate.YearLosses, error) {
	if h == nil {
		apart := &sampler{opts: s.opts, books: s.books, generators: map[string]*generator{}}
		apart.forget()
		p := apart.plan(b)
		err := apart.simulate(ctx, b.years(), nil)
		if err == nil {
			h, err = apart.history(ctx, b, p)
		}
		if err != nil {
			return nil, err
		}
	}
	kept := make([]simulate.YearLosses, len(b.subjects))
	for i, subject := range b.subjects {
		l := h.ledgers[subject.Subject]
		if kept[i] = (simulate.YearLosses{Subject: subject.Subject, Sum: l.sum}); subject.occurs {
			kept[i].Largest = l.largest
		}
	}
	return kept, nil
}
