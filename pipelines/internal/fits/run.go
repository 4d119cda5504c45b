package fits

import (
	"context"
	"errors"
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

// Run fits every group of the fit called name. If one group is neither fitted nor skipped, there is no result.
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
				fitted[i], errs[i] = p.fitGroup(spec.selection(), groups[i])
			}
		})
	}
	workers.Wait()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	result, err := p.collect(name, spec, groups, fitted, errs)
	if err != nil {
		return nil, err
	}
	if ungrouped > 0 {
		result.diagnose(name, "", "rows_left_out", float64(ungrouped))
	}
	return result, nil
}

// collect joins the groups' outcomes, leaving out those that are skipped.
func (p *plan) collect(name string, spec Spec, groups []*rowGroup, fitted []*calibrate.Fit, errs []error) (*Result, error) {
	result := &Result{Name: name}
	var kept []*calibrate.Fit
	for i, g := range groups {
		if spec.selection().skips(errs[i]) {
			result.Warnings = append(result.Warnings, g.prefix()+"skipped: "+errs[i].Error())
			errs[i] = nil
			continue
		}
		if errs[i] != nil {
			continue
		}
		fit := fitted[i]
		group := Group{Name: g.name, Law: spec.law(fit), Threshold: fit.Threshold, Move: moveOf(spec, fit)}
		if move := p.counted.move(g.name); move != nil {
			group.Law, group.Follows = move.thickened(group.Law), true
		}
		result.add(name, g, group, fit)
		kept = append(kept, fit)
	}
	if err := firstFailure(groups, errs); err != nil {
		return nil, err
	}
	if len(kept) == 0 {
		return nil, fmt.Errorf("nothing is left to fit (%s); lower min_rows or add data", result.Warnings[0])
	}
	result.Summary = summarise(kept, len(p.by) > 0)
	if skipped := len(groups) - len(kept); skipped > 0 {
		result.Summary += fmt.Sprintf(", %d skipped", skipped)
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

func (p *plan) fitGroup(s *Selection, g *rowGroup) (*calibrate.Fit, error) {
	if err := p.counted.skipped(g.name); err != nil {
		return nil, err
	}
	var weights []float64
	if p.weight != nil {
		weights = gather(p.weight, g.rows)
		if i := slices.IndexFunc(weights, func(w float64) bool { return w < 0 }); i >= 0 {
			return nil, fmt.Errorf("column %q holds the negative weight %s; a weight counts observations, so correct the row or leave it out with where", p.weight.Name, p.weight.Format(g.rows[i]))
		}
	}
	if err := s.checkSize(len(g.rows), weights, func(i int) bool { return p.uses == nil || p.uses(g.rows[i]) }); err != nil {
		return nil, err
	}
	fit, err := p.fit(g.rows, weights)
	if err != nil {
		return nil, err
	}
	p.counted.annotate(g, fit)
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
			if len(groups) > 1 && errors.Is(err, calibrate.ErrTooFew) {
				first = fmt.Errorf("%w; min_rows skips such groups", first)
			}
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
