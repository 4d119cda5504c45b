// Package expression evaluates the formulas of where and derive over typed columns.
// It knows no file format and no insurance model.
//
// Nulls follow SQL: arithmetic on a null is null, and neither a comparison with a null nor its
// negation holds. A value that does not exist, such as 1/0, is an error and never a null.
package expression

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"

	"github.com/tailrace/tailrace/internal/table"
)

// Expression is a formula checked against a schema. It is safe for concurrent use.
type Expression struct {
	root    *term
	columns []string
}

// RowError reports a row for which a formula has no value.
type RowError struct {
	// Row is the row's position in the evaluated table, from 0.
	Row int
	// Problem quotes the values and says what to do.
	Problem string
}

func (e *RowError) Error() string { return fmt.Sprintf("row %d: %s", e.Row+1, e.Problem) }

// Syntax reports whether source is well formed, whatever columns it names.
func Syntax(source string) error {
	_, err := parse(source)
	return err
}

func parse(source string) (ast.Node, error) {
	if strings.TrimSpace(source) == "" {
		return nil, errors.New("the expression is empty; write one such as loss > 10")
	}
	tree, err := parser.Parse(source)
	if err == nil {
		return tree.Node, nil
	}
	var located *file.Error
	if !errors.As(err, &located) {
		return nil, fmt.Errorf("cannot read %q: %w", source, err)
	}
	hint := ""
	if strings.Contains(located.Message, `"="`) {
		hint = "; compare with =="
	}
	return nil, fmt.Errorf("cannot read %q at character %d: %s%s", source, located.Column+1, located.Message, hint)
}

// Compile checks source against the columns of schema, whose rows it does not read.
func Compile(source string, schema *table.Table) (*Expression, error) {
	node, err := parse(source)
	if err != nil {
		return nil, err
	}
	c := compiler{schema: schema}
	root, err := c.compile(node)
	if err != nil {
		return nil, err
	}
	if root.Type == untyped {
		return nil, fmt.Errorf("%q is always nil, so it has no type", source)
	}
	return &Expression{root: root, columns: c.columns}, nil
}

// CompileCondition is Compile for a formula that must be true or false.
func CompileCondition(source string, schema *table.Table) (*Expression, error) {
	e, err := Compile(source, schema)
	if err == nil && e.root.Type != table.Boolean {
		return nil, e.root.wrongType("a condition (such as x > 0)")
	}
	return e, err
}

// Field returns the field of the formula's result under the given name.
func (e *Expression) Field(name string) table.Field {
	return table.Field{Name: name, Type: e.root.Type, OddCell: e.root.OddCell}
}

// Uses reports whether the formula reads the named column.
func (e *Expression) Uses(column string) bool { return slices.Contains(e.columns, column) }

// Evaluate returns the formula's value in each row of t, whose columns start with those of the
// schema. The result may be one of t's own columns. Any error is a *RowError.
func (e *Expression) Evaluate(t *table.Table) (*table.Column, error) {
	out, err := e.root.eval(t, slices.Repeat([]bool{true}, t.Len()))
	if err != nil || !e.root.test {
		return out, err
	}
	// An undecided comparison is stored as false, the zero that its null already holds.
	return &table.Column{Field: out.Field, Ints: out.Ints, Valid: slices.Repeat([]bool{true}, t.Len())}, nil
}

// AppendMatches appends to rows the positions in t where a condition holds.
func (e *Expression) AppendMatches(rows []int, t *table.Table) ([]int, error) {
	holds, err := e.Evaluate(t)
	if err != nil {
		return nil, err
	}
	for row, v := range holds.Ints {
		if v != 0 {
			rows = append(rows, row)
		}
	}
	return rows, nil
}

// Filter returns the rows of t where source holds. An empty source holds everywhere.
func Filter(source string, t *table.Table) ([]int, error) {
	if source == "" {
		source = "true"
	}
	e, err := CompileCondition(source, t)
	if err != nil {
		return nil, err
	}
	return e.AppendMatches(make([]int, 0, t.Len()), t)
}
