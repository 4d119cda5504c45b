// Package table holds typed columns in Arrow's memory layout, so that they pass to and from Arrow
// without copying. It knows no file format and no insurance model.
package table

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/internal/suggest"
)

// Type is a column's type, under the name that project files use.
type Type string

// The column types.
const (
	Text      Type = "text"
	Integer   Type = "integer"
	Number    Type = "number"
	Boolean   Type = "boolean"
	Date      Type = "date"
	Timestamp Type = "timestamp"
)

// Numeric reports whether values of the type take part in arithmetic.
func (t Type) Numeric() bool { return t == Integer || t == Number }

// Temporal reports whether the type is a date or a timestamp.
func (t Type) Temporal() bool { return t == Date || t == Timestamp }

// Field names and types a column.
type Field struct {
	Name string `json:"name"`
	Type Type   `json:"type"`
	// OddCell is set on a text column that mixes words into numbers or dates. It locates and
	// quotes the first such cell, as in `claims.csv:2048: column "paid": "tbc" is not a number`.
	OddCell string `json:"odd_cell,omitempty"`
}

// ErrOddCell marks a type error that is the fault of a cell in a file, not of the project.
var ErrOddCell = errors.New("correct the cell, list it under the source's missing, or declare the column's type and set max_rejects")

// WrongType returns the error for using the field where want, such as "a number", is needed.
func (f Field) WrongType(want string) error {
	if f.OddCell != "" {
		return fmt.Errorf("column %q is needed as %s, but %s; %w", f.Name, want, f.OddCell, ErrOddCell)
	}
	return fmt.Errorf("column %q is of type %s, but %s is needed; name another column or declare its type", f.Name, f.Type, want)
}

// Table is a set of equally long columns: a whole table, or one batch of a stream.
type Table struct {
	// Name is the stage that made the table. It appears in errors.
	Name    string
	Columns []*Column
}

// Sink receives a table in batches. Begin is called once, before any Write.
// A batch may be reused as soon as Write returns.
type Sink interface {
	Begin(fields []Field) error
	Write(batch *Table) error
}

// New returns a table with no rows.
func New(name string, fields []Field) *Table {
	t := &Table{Name: name, Columns: make([]*Column, len(fields))}
	for i, f := range fields {
		t.Columns[i] = &Column{Field: f}
	}
	return t
}

// Begin makes the table an empty one with these fields, so that a table can serve as a Sink.
func (t *Table) Begin(fields []Field) error {
	*t = *New(t.Name, fields)
	return nil
}

// Write appends a batch with the same fields.
func (t *Table) Write(batch *Table) error {
	for i, c := range t.Columns {
		c.AppendColumn(batch.Columns[i])
	}
	return nil
}

// Len returns the number of rows.
func (t *Table) Len() int {
	if len(t.Columns) == 0 {
		return 0
	}
	return t.Columns[0].Len()
}

// Fields returns the table's schema.
func (t *Table) Fields() []Field {
	fields := make([]Field, len(t.Columns))
	for i, c := range t.Columns {
		fields[i] = c.Field
	}
	return fields
}

// Names returns the column names in order.
func (t *Table) Names() []string {
	names := make([]string, len(t.Columns))
	for i, c := range t.Columns {
		names[i] = c.Name
	}
	return names
}

// Index returns the position of the named column, or -1.
func (t *Table) Index(name string) int {
	return slices.IndexFunc(t.Columns, func(c *Column) bool { return c.Name == name })
}

// Column returns the named column, or an error that suggests the nearest name.
func (t *Table) Column(name string) (*Column, error) {
	if i := t.Index(name); i >= 0 {
		return t.Columns[i], nil
	}
	return nil, fmt.Errorf("no column %q in table %s; %s", name, t.Name, suggest.Hint(name, t.Names()))
}

// NumericColumn returns the named column if it holds integers or numbers.
func (t *Table) NumericColumn(name string) (*Column, error) {
	c, err := t.Column(name)
	if err == nil && !c.Type.Numeric() {
		return nil, c.WrongType("a number")
	}
	return c, err
}

// TemporalColumn returns the named column if it holds dates or timestamps.
func (t *Table) TemporalColumn(name string) (*Column, error) {
	c, err := t.Column(name)
	if err == nil && !c.Type.Temporal() {
		return nil, c.WrongType("a date")
	}
	return c, err
}

// Take returns a copy of the listed rows.
func (t *Table) Take(rows []int) *Table {
	out := New(t.Name, t.Fields())
	for i, c := range out.Columns {
		c.AppendRows(t.Columns[i], rows)
	}
	return out
}

// Reset empties the table and keeps its memory.
func (t *Table) Reset() {
	for _, c := range t.Columns {
		c.Reset()
	}
}
