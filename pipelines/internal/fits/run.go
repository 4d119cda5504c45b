package fits

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tailrace/tailrace/calibrate"
	"github.com/tailrace/tailrace/internal/table"
)

// Check reports the wrong columns, types and expressions of a fit, for which a table without rows
// is enough. Each joined error starts with the key at fault.
func Check(spec Spec, in Input) error {
	_, err := newPlan(spec, in)
	return err
}

// Run fits every group of the fit called name. If one group cannot be fitted, there is no result.
func Run(ctx context.Context, name string, spec Spec, in Input) (*Result, error) {
	p, err := newPlan(spec, in)
	if err != nil {
		return nil, err
	}
	groups, ungrouped, err := p.groups()
	if err != nil {
		return nil, err
	}
	if err := p.checkRows(groups, ungrouped, in.Table); err != nil {
		return nil, err
	}

	fitted, errs := make([]*calibrate.Fit, len(groups)), make([]error, len(groups))
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(max(in.Jobs, 1), len(groups)) {
		workers.Go(func() {
			for i := next.Add(1) - 1; i < int64(len(groups)) && ctx.Err() == nil; i = next.Add(1) - 1 {
				fitted[i], errs[i] = p.fitGroup(groups[i])
			}
		})
	}
	workers.Wait()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if err := firstFailure(groups, errs); err != nil {
		return nil, err
	}

	result := &Result{Summary: summarise(fitted, len(p.by) > 0)}
	for i, g := range groups {
		result.add(name, g, spec.law(fitted[i]), fitted[i])
	}
	if ungrouped > 0 {
		result.diagnose(name, "", "rows_left_out", float64(ungrouped))
	}
	return result, nil
}

// checkRows explains a fit that is left with no row at all.
func (p *plan) checkRows(groups []*rowGroup, leftOut int, t *table.Table) error {
	for _, g := range groups {
		if len(g.rows) > 0 {
			return nil
		}
		leftOut += g.leftOut
	}
	switch {
	case t.Len() == 0:
		return fmt.Errorf("table %s has no rows; check its files and its where", t.Name)
	case leftOut > 0:
		return fmt.Errorf("all %d rows have a null in a column that the fit needs; check the columns of table %s", leftOut, t.Name)
	default:
		return fmt.Errorf("where keeps no row of table %s for the fit; widen it", t.Name)
	}
}

func (p *plan) fitGroup(g *rowGroup) (*calibrate.Fit, error) {
	var weights []float64
	if p.weight != nil {
		weights = gather(p.weight, g.rows)
		if i := slices.IndexFunc(weights, func(w float64) bool { return w < 0 }); i >= 0 {
			return nil, fmt.Errorf("column %q holds the negative weight %s; a weight counts observations, so correct the row or leave it out with where", p.weight.Name, p.weight.Format(g.rows[i]))
		}
	}
	fit, err := p.fit(g.rows, weights)
	if err != nil {
		return nil, err
	}
	return fit, fit.Profile()
}

// firstFailure returns the error of the first group that failed, with the number that did.
func firstFailure(groups []*rowGroup, errs []error) error {
	var first error
	failed := 0
	for i, err := range errs {
		if err == nil {
			continue
		}
		if failed++; failed == 1 {
			first = fmt.Errorf("%s%w", groups[i].prefix(), err)
		}
	}
	if failed > 1 {
		return fmt.Errorf("%w (%d of %d groups fail)", first, failed, len(groups))
	}
	return first
}

// prefix starts a message about the group.
func (g *rowGroup) prefix() string {
	if g.name == "" {
		return ""
	}
	return "group " + g.name + ": "
}
