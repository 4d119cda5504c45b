package expression

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"

	"github.com/tailrace/tailrace/internal/table"
)

// predicate returns a test that is undecided wherever an operand is null.
func predicate(holds func(args []*table.Column, row int) bool, operands ...*term) *term {
	x := strict(table.Boolean, func(out *table.Column, args []*table.Column, row int) string {
		out.AppendBool(holds(args, row))
		return ""
	}, operands...)
	x.test = true
	return x
}

func comparison(op string, a, b *term) (*term, error) {
	if a.Type == untyped || b.Type == untyped {
		if op != "==" && op != "!=" {
			return nil, fmt.Errorf("nothing is %s nil; test for a missing value with == nil or != nil", op)
		}
		if a.Type == untyped {
			a = b
		}
		return presence(a, op == "!="), nil
	}
	// A column that is text through an odd cell would be ordered by spelling: "9" > "10".
	if op != "==" && op != "!=" && a.OddCell+b.OddCell != "" && a.Type == b.Type {
		if a.OddCell == "" {
			a = b
		}
		return nil, a.wrongType("a number or a date")
	}
	// An integer beside a number is not widened, which would round it above 2^53.
	if !a.Type.Numeric() || !b.Type.Numeric() {
		sides, err := unify(a, b)
		if err != nil {
			return nil, err
		}
		a, b = sides[0], sides[1]
	}
	// The outcomes for less, equal and greater.
	outcome := [3]bool{op == "<" || op == "<=" || op == "!=", op == "==" || op == "<=" || op == ">=", op == ">" || op == ">=" || op == "!="}
	return predicate(func(args []*table.Column, row int) bool { return outcome[1+order(args[0], args[1], row)] }, a, b), nil
}

// order returns -1, 0 or 1 as a's cell is below, at or above b's.
func order(a, b *table.Column, row int) int {
	switch {
	case a.Type == table.Text:
		return bytes.Compare(a.Text(row), b.Text(row))
	case a.Type == table.Number && b.Type == table.Number:
		return cmp.Compare(a.Floats[row], b.Floats[row])
	case a.Type == table.Number:
		return -orderMixed(b.Ints[row], a.Floats[row])
	case b.Type == table.Number:
		return orderMixed(a.Ints[row], b.Floats[row])
	}
	return cmp.Compare(a.Ints[row], b.Ints[row])
}

func orderMixed(i int64, f float64) int {
	switch {
	case float64(i) != f:
		return cmp.Compare(float64(i), f)
	case f >= 1<<63:
		return -1
	}
	return cmp.Compare(i, int64(f))
}

// presence tests whether x has a value, or whether it has none.
func presence(x *term, present bool) *term {
	return &term{Field: table.Field{Type: table.Boolean}, test: true, eval: func(t *table.Table, needed []bool) (*table.Column, error) {
		c, err := x.eval(t, needed)
		if err != nil {
			return nil, err
		}
		out := nulls(table.Boolean, len(needed))
		out.Reset()
		for _, valid := range c.Valid {
			out.AppendBool(valid == present)
		}
		return out, nil
	}}
}

func membership(x *term, list []*term) (*term, error) {
	var found *term
	for _, item := range list {
		equal, err := comparison("==", x, item)
		if err == nil && found != nil {
			equal, err = connective(1, found, equal)
		}
		if err != nil {
			return nil, err
		}
		found = equal
	}
	return found, nil
}

func textTest(op string, a, b *term) (*term, error) {
	for _, x := range []*term{a, b} {
		if x.Type != table.Text {
			return nil, x.wrongType("text")
		}
	}
	holds := bytes.Contains
	switch op {
	case "startsWith":
		holds = bytes.HasPrefix
	case "endsWith":
		holds = bytes.HasSuffix
	case "matches":
		if b.quoted == nil {
			return nil, fmt.Errorf("matches needs a quoted pattern, not %s", b.source)
		}
		pattern, err := regexp.Compile(*b.quoted)
		if err != nil {
			return nil, err
		}
		holds = func(text, _ []byte) bool { return pattern.Match(text) }
	}
	return predicate(func(args []*table.Column, row int) bool { return holds(args[0].Text(row), args[1].Text(row)) }, a, b), nil
}

func conditions(terms ...*term) error {
	for _, x := range terms {
		if x.Type != table.Boolean {
			return x.wrongType("a condition (such as x > 0)")
		}
	}
	return nil
}

func negation(x *term) (*term, error) {
	if err := conditions(x); err != nil {
		return nil, err
	}
	negated := predicate(func(args []*table.Column, row int) bool { return args[0].Ints[row] == 0 }, x)
	negated.test = x.test
	return negated, nil
}

// connective is "or" if decisive is 1 and "and" if it is 0, in three-valued logic.
// The right side is needed only where the left is not decisive.
func connective(decisive int64, a, b *term) (*term, error) {
	if err := conditions(a, b); err != nil {
		return nil, err
	}
	return &term{Field: table.Field{Type: table.Boolean}, test: a.test || b.test, eval: func(t *table.Table, needed []bool) (*table.Column, error) {
		left, err := a.eval(t, needed)
		if err != nil {
			return nil, err
		}
		open := make([]bool, len(needed))
		for row := range open {
			open[row] = needed[row] && (!left.Valid[row] || left.Ints[row] != decisive)
		}
		right, err := b.eval(t, open)
		if err != nil {
			return nil, err
		}
		out := nulls(table.Boolean, len(needed))
		for row := range open {
			switch {
			case !open[row], right.Valid[row] && right.Ints[row] == decisive:
				out.Ints[row], out.Valid[row] = decisive, true
			case left.Valid[row] && right.Valid[row]:
				out.Ints[row], out.Valid[row] = 1-decisive, true
			}
		}
		return out, nil
	}}, nil
}

func coalesce(a, b *term) (*term, error) { return choice(presence(a, true), a, b) }

// choice is condition ? a : b. An undecided condition takes b, like SQL's CASE.
func choice(condition, a, b *term) (*term, error) {
	if err := conditions(condition); err != nil {
		return nil, err
	}
	branches, err := unify(a, b)
	if err != nil {
		return nil, err
	}
	field := table.Field{Type: branches[0].Type}
	return &term{Field: field, eval: func(t *table.Table, needed []bool) (*table.Column, error) {
		holds, err := condition.eval(t, needed)
		if err != nil {
			return nil, err
		}
		var values [2]*table.Column
		for i, branch := range branches {
			taken := make([]bool, len(needed))
			for row := range taken {
				taken[row] = needed[row] && holds.Ints[row] == int64(1-i)
			}
			if values[i], err = branch.eval(t, taken); err != nil {
				return nil, err
			}
		}
		out := &table.Column{Field: field}
		for row, v := range holds.Ints {
			out.AppendCell(values[1-v], row)
		}
		return out, nil
	}}, nil
}
