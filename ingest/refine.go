package ingest

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/internal/expression"
	"github.com/tailrace/tailrace/internal/table"
)

// Derived is a column computed from the columns before it.
type Derived struct {
	Name       string `yaml:",key"`
	Expression string `yaml:",scalar" doc:"The expression that gives the column's value in each row."`
}

// Refinement is the last step of every source and transform: Derive adds columns, then Where filters.
type Refinement struct {
	Derive []Derived `yaml:"derive" doc:"Columns to add to the result, each computed by an expression."`
	Where  string    `yaml:"where" doc:"An expression that a row of the result must satisfy to be kept."`
}

// validate checks the syntax, and the new names against those known to be taken.
func (r Refinement) validate(taken []string) error {
	var errs []error
	for _, d := range r.Derive {
		errs = append(errs, blame("derive."+d.Name, checkName(d.Name, taken)), blame("derive."+d.Name, expression.Syntax(d.Expression)))
		taken = append(slices.Clip(taken), d.Name)
	}
	if r.Where != "" {
		errs = append(errs, blame("where", expression.Syntax(r.Where)))
	}
	return errors.Join(errs...)
}

// refiner is a Refinement checked against its input's fields. It is safe for concurrent use.
type refiner struct {
	fields  []table.Field
	derived []*expression.Expression
	where   *expression.Expression
	// early counts the derived columns up to the last that where reads. The rest are computed after
	// it, so that a row it drops cannot fail them.
	early int
}

// refinerScratch is memory that one caller reuses from batch to batch.
type refinerScratch struct {
	rows []int
	kept *table.Table
}

func (r Refinement) compile(name string, fields []table.Field) (*refiner, error) {
	schema, out := table.New(name, fields), &refiner{}
	for _, d := range r.Derive {
		e, err := expression.Compile(d.Expression, schema)
		if err == nil {
			err = checkName(d.Name, schema.Names())
		}
		if err != nil {
			return nil, blame("derive."+d.Name, err)
		}
		out.derived, schema.Columns = append(out.derived, e), append(schema.Columns, &table.Column{Field: e.Field(d.Name)})
	}
	out.fields = schema.Fields()
	if r.Where == "" {
		return out, nil
	}
	var err error
	if out.where, err = expression.CompileCondition(r.Where, schema); err != nil {
		return nil, blame("where", err)
	}
	for i, d := range r.Derive {
		if out.where.Uses(d.Name) {
			out.early = i + 1
		}
	}
	return out, nil
}

// apply returns in's refined rows, which share memory with in and scratch.
// If a row of in has no value under some key, locate words the error.
func (r *refiner) apply(in *table.Table, scratch *refinerScratch, locate func(key string, fault *expression.RowError) error) (*table.Table, error) {
	out := &table.Table{Name: in.Name, Columns: slices.Clone(in.Columns)}
	filtered := false
	failure := func(key string, err error) error {
		var fault *expression.RowError
		if !errors.As(err, &fault) {
			return err
		}
		if filtered {
			fault.Row = scratch.rows[fault.Row]
		}
		return locate(key, fault)
	}
	derive := func(expressions []*expression.Expression) error {
		for _, e := range expressions {
			field := r.fields[len(out.Columns)]
			values, err := e.Evaluate(out)
			if err != nil {
				return failure("derive."+field.Name, err)
			}
			named := *values
			named.Field = field
			out.Columns = append(out.Columns, &named)
		}
		return nil
	}
	err := derive(r.derived[:r.early])
	if err != nil {
		return nil, err
	}
	if r.where != nil {
		if scratch.rows, err = r.where.AppendMatches(scratch.rows[:0], out); err != nil {
			return nil, failure("where", err)
		}
		if filtered = len(scratch.rows) < out.Len(); filtered {
			scratch.keep(out)
		}
	}
	if err := derive(r.derived[r.early:]); err != nil {
		return nil, err
	}
	return out, nil
}

// keep replaces t's columns with copies that hold only the matching rows.
func (s *refinerScratch) keep(t *table.Table) {
	if s.kept == nil {
		s.kept = table.New(t.Name, t.Fields())
	}
	s.kept.Reset()
	for i, c := range s.kept.Columns {
		c.AppendRows(t.Columns[i], s.rows)
		t.Columns[i] = c
	}
}

// finish refines the whole result of a transform.
func (r Refinement) finish(t *table.Table) (*table.Table, error) {
	compiled, err := r.compile(t.Name, t.Fields())
	if err != nil {
		return nil, err
	}
	return compiled.apply(t, &refinerScratch{}, func(key string, fault *expression.RowError) error {
		return fmt.Errorf("in row %d of the result, %s: %s", fault.Row+1, key, fault.Problem)
	})
}

// Check validates a transform's derive and where, given the names of its other columns.
func (r Refinement) Check(taken []string) error { return r.validate(taken) }

// Refine applies derive and where to the whole result of a transform.
func (r Refinement) Refine(t *table.Table) (*table.Table, error) { return r.finish(t) }
