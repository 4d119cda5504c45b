package portfolio

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tailrace/tailrace/simulate/internal/years"
)

func (l *line) expensesVary() bool {
	return slices.ContainsFunc(l.Expenses, func(e Expense) bool { return e.SD > 0 })
}

func (b *book) expensesVary() bool { return slices.ContainsFunc(b.lines, (*line).expensesVary) }

// drawExpenses returns each year's expenses of a line less their mean. Each is an independent lognormal.
func (s *sampler) drawExpenses(ctx context.Context, b *book, l *line) (ledger, error) {
	premium := l.premium()
	if !l.expensesVary() || math.IsInf(premium, 1) {
		return ledger{}, nil
	}
	key := fmt.Sprint(l.Name, l.Expenses, premium)
	if drawn, ok := s.expenses[key]; ok {
		return drawn, nil
	}
	if len(s.expenses) >= 2*len(b.lines) { // a sweep of the premium would otherwise keep them all
		clear(s.expenses)
	}
	drawn, quiet := ledger{key: key, sum: make([]float64, b.years())}, s.opts
	quiet.Progress = nil
	s.expenses[key] = drawn
	return drawn, years.InBlocks(ctx, quiet, b.years(), func(from, to int) {
		for _, e := range l.Expenses {
			if e.SD == 0 {
				continue
			}
			r := years.NewStream().Start(years.NewKey(s.opts, "expenses", l.Name, e.Name), from)
			sigma := math.Sqrt(math.Log1p(e.SD * e.SD / (e.Rate * e.Rate)))
			for year := from; year < to; year++ {
				drawn.sum[year] += e.Rate * premium * math.Expm1(sigma*(r.NormFloat64()-sigma/2))
			}
		}
	})
}
