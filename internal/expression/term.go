package expression

import (
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/internal/table"
)

// untyped is the type of nil, until its neighbours give it theirs.
const untyped table.Type = ""

// evaluator computes a term for all rows of t. Only the cells where needed is true have a meaning,
// and only they can fail, so that a guard such as x > 0 ? log(x) : nil protects its branch.
type evaluator func(t *table.Table, needed []bool) (*table.Column, error)

// term is a type-checked part of a formula.
type term struct {
	// Name is set if the term is a bare column.
	table.Field
	// source is the term as errors quote it.
	source string
	// quoted holds the text of a quoted literal, which can stand for a date.
	quoted *string
	// test marks comparisons and their combinations, whose null means "undecided".
	test bool
	eval evaluator
}

func (x *term) wrongType(want string) error {
	if x.Name != "" {
		return x.WrongType(want)
	}
	if x.Type == untyped {
		return fmt.Errorf("nil stands where %s is needed; test for a missing value with == nil or != nil", want)
	}
	return fmt.Errorf("%s is of type %s, but %s is needed", x.source, x.Type, want)
}

// nulls returns a column of n nulls.
func nulls(kind table.Type, n int) *table.Column {
	c := &table.Column{Field: table.Field{Type: kind}, Valid: make([]bool, n)}
	switch kind {
	case table.Text:
		c.Offsets = make([]int64, n+1)
	case table.Number:
		c.Floats = make([]float64, n)
	default:
		c.Ints = make([]int64, n)
	}
	return c
}

func null(kind table.Type) *term {
	return &term{Field: table.Field{Type: kind}, source: "nil", eval: func(t *table.Table, _ []bool) (*table.Column, error) {
		return nulls(kind, t.Len()), nil
	}}
}

// constant repeats the one cell that fill appends.
func constant(kind table.Type, fill func(*table.Column)) *term {
	cell := &table.Column{Field: table.Field{Type: kind}}
	fill(cell)
	return &term{Field: cell.Field, eval: func(t *table.Table, _ []bool) (*table.Column, error) {
		n := t.Len()
		c := &table.Column{Field: cell.Field, Valid: slices.Repeat(cell.Valid, n),
			Ints: slices.Repeat(cell.Ints, n), Floats: slices.Repeat(cell.Floats, n), Bytes: slices.Repeat(cell.Bytes, n)}
		if kind == table.Text {
			c.Offsets = make([]int64, n+1)
			for i := range c.Offsets {
				c.Offsets[i] = int64(i * len(cell.Bytes))
			}
		}
		return c, nil
	}}
}

// cellFunc appends one row's result to out, or returns why it has none. No argument is null.
type cellFunc func(out *table.Column, args []*table.Column, row int) (problem string)

// strict returns a term that is null wherever an operand is, and computed by cell elsewhere.
func strict(kind table.Type, cell cellFunc, operands ...*term) *term {
	x := &term{Field: table.Field{Type: kind}}
	x.eval = func(t *table.Table, needed []bool) (*table.Column, error) {
		args, live := make([]*table.Column, len(operands)), slices.Clone(needed)
		for i, operand := range operands {
			var err error
			if args[i], err = operand.eval(t, needed); err != nil {
				return nil, err
			}
			for row, ok := range args[i].Valid {
				live[row] = live[row] && ok
			}
		}
		out := nulls(kind, len(live))
		out.Reset()
		for row, ok := range live {
			if !ok {
				out.AppendNull()
			} else if problem := cell(out, args, row); problem != "" {
				return nil, x.fault(problem, operands, args, row)
			}
		}
		return out, nil
	}
	return x
}

func (x *term) fault(problem string, operands []*term, args []*table.Column, row int) error {
	values, joint := "", " when "
	for i, operand := range operands {
		if value := args[i].Format(row); value != operand.source {
			values, joint = values+joint+operand.source+" is "+value, " and "
		}
	}
	return &RowError{Row: row, Problem: fmt.Sprintf("%s %s%s; correct the data, or guard it as in: condition ? value : nil", x.source, problem, values)}
}

// unify converts terms to one type: integers widen to numbers, dates to timestamps, quoted literals
// beside a date become dates, and nil takes any type.
func unify(terms ...*term) ([]*term, error) {
	lead := terms[0]
	for _, x := range terms {
		if lead.Type == untyped || lead.quoted != nil && x.quoted == nil && x.Type != untyped {
			lead = x
		}
	}
	out, kind := slices.Clone(terms), lead.Type
	for i, x := range out {
		if x.quoted != nil && lead.Type.Temporal() {
			var err error
			if x, err = moment(*x.quoted); err != nil {
				return nil, err
			}
			out[i] = x
		}
		switch {
		case x.Type == kind, x.Type == untyped:
		case x.Type.Numeric() && kind.Numeric():
			kind = table.Number
		case x.Type.Temporal() && kind.Temporal():
			kind = table.Timestamp
		default:
			return nil, mismatch(lead, x)
		}
	}
	for i, x := range out {
		out[i] = widen(x, kind)
	}
	return out, nil
}

// mismatch blames the text column if there is one, since an odd cell may have made it text.
func mismatch(a, b *term) error {
	if b.Type == table.Text && b.Name != "" {
		a, b = b, a
	}
	if a.Type == table.Text && a.Name != "" {
		return a.wrongType(noun(b.Type))
	}
	hint := ""
	if a.Type.Temporal() || b.Type.Temporal() {
		hint = `; quote a date as in "2020-01-31", or take its year with year_of`
	}
	return fmt.Errorf("%s is %s, but %s is %s%s", a.source, noun(a.Type), b.source, noun(b.Type), hint)
}

func noun(kind table.Type) string {
	switch kind {
	case table.Text:
		return "text"
	case table.Integer:
		return "a number"
	default:
		return "a " + string(kind)
	}
}

func moment(text string) (*term, error) {
	m, ok := table.ParseISO([]byte(text))
	if !ok {
		return nil, fmt.Errorf(`%q is not a date; write "2020-01-31" or "2020-01-31 14:30:00"`, text)
	}
	kind, v := table.Date, m.Day
	if m.HasTime {
		kind, v = table.Timestamp, m.Micros
	}
	x := constant(kind, func(c *table.Column) { c.AppendInt(v) })
	x.source = text
	return x, nil
}

func widen(x *term, kind table.Type) *term {
	var wide *term
	switch {
	case x.Type == kind:
		return x
	case x.Type == untyped:
		return null(kind)
	case kind == table.Number:
		wide = strict(kind, func(out *table.Column, a []*table.Column, row int) string {
			out.AppendFloat(float64(a[0].Ints[row]))
			return ""
		}, x)
	default:
		wide = strict(kind, func(out *table.Column, a []*table.Column, row int) string {
			out.AppendInt(a[0].Micros(row))
			return ""
		}, x)
	}
	wide.source = x.source
	return wide
}
