package fits

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/internal/expression"
	"github.com/tailrace/tailrace/internal/table"
)

// binder looks up a model's columns, and gathers them and the errors.
type binder struct {
	table *table.Table
	// needed lists the columns in which a null leaves a row out.
	needed []*table.Column
	errs   []error
}

// fail records err, if there is one, against a key of the settings.
func (b *binder) fail(key string, err error) {
	if err != nil {
		b.errs = append(b.errs, fmt.Errorf("%s: %w", key, err))
	}
}

// need records the outcome of looking up the column that key names.
func (b *binder) need(key string, c *table.Column, err error) *table.Column {
	if b.fail(key, err); err == nil {
		b.needed = append(b.needed, c)
	}
	return c
}

func (b *binder) number(key, name string) *table.Column {
	c, err := b.table.NumericColumn(name)
	return b.need(key, c, err)
}

// plan is a fit bound to its table.
type plan struct {
	estimator
	// rows are those that pass where, in order.
	rows   []int
	by     []*table.Column
	weight *table.Column
	needed []*table.Column
	// parent is the plan of the fit that of names, or nil.
	parent *plan
	// counted is what that fit found, or nil.
	counted *counted
}

// newPlan binds a fit. A fit with of starts from the other fit's rows, groups and weights.
func newPlan(spec Spec, in Input) (*plan, error) {
	if in.Table == nil {
		return nil, errors.New("table: the fit has no table to read")
	}
	s, b, p := spec.selection(), &binder{table: in.Table}, &plan{}
	var err error
	p.rows, err = expression.Filter(s.Where, in.Table)
	b.fail("where", err)
	for _, name := range s.By {
		c, err := in.Table.Column(name)
		b.fail("by", err)
		p.by = append(p.by, c)
	}
	if s.Weight != "" {
		p.weight = b.number("weight", s.Weight)
	}
	p.estimator = spec.bind(b, in)
	p.needed = b.needed
	if spec.Of() != "" {
		b.fail("of", p.follow(spec.Of(), in))
	}
	return p, errors.Join(b.errs...)
}

// follow makes the plan inherit from the fit called name.
func (p *plan) follow(name string, in Input) error {
	switch {
	case in.Of == nil:
		return fmt.Errorf("%q is not a fit; name the fit whose rows are counted", name)
	case in.Of.Of() != "":
		return fmt.Errorf("fit %s itself counts the rows of %s; name that fit instead", name, in.Of.Of())
	}
	parent, err := newPlan(in.Of, Input{Table: in.Table, AsOf: in.AsOf})
	if err != nil {
		// Checking the other fit reports its faults, at their own lines.
		return fmt.Errorf("fit %s has errors; correct them first", name)
	}
	p.parent, p.by, p.weight, p.counted = parent, parent.by, parent.weight, newCounted(name, in)
	return nil
}

// complete reports whether the row has a value in every needed column.
func (p *plan) complete(row int) bool {
	return !slices.ContainsFunc(p.needed, func(c *table.Column) bool { return !c.Valid[row] })
}

// gather returns the listed cells of a numeric column.
func gather(c *table.Column, rows []int) []float64 {
	values := make([]float64, len(rows))
	for i, row := range rows {
		values[i] = c.Float(row)
	}
	return values
}
