package expression

import (
	"math"

	"github.com/tailrace/tailrace/internal/table"
)

const (
	overflows  = "overflows a 64-bit integer"
	notFinite  = "has no finite value"
	noSuchDate = "is not a date"
)

func arithmetic(op string, a, b *term) (*term, error) {
	switch {
	case op == "+" && a.Type == table.Text && b.Type == table.Text:
		return concatenation(a, b)
	case op == "+" && a.Type == table.Integer && b.Type == table.Date:
		return shiftedDate(op, b, a), nil
	case (op == "+" || op == "-") && a.Type == table.Date && b.Type == table.Integer:
		return shiftedDate(op, a, b), nil
	case op == "-" && (a.Type.Temporal() || b.Type.Temporal()):
		return daysBetween(a, b)
	}
	for _, x := range []*term{a, b} {
		if !x.Type.Numeric() {
			return nil, x.wrongType("a number")
		}
	}
	if f := integerOperator(op); f != nil && a.Type == table.Integer && b.Type == table.Integer {
		return strict(table.Integer, func(out *table.Column, args []*table.Column, row int) string {
			v, problem := f(args[0].Ints[row], args[1].Ints[row])
			out.AppendInt(v)
			return problem
		}, a, b), nil
	}
	f := numberOperator(op)
	return strict(table.Number, func(out *table.Column, args []*table.Column, row int) string {
		return appendFinite(out, f(args[0].Float(row), args[1].Float(row)))
	}, a, b), nil
}

func appendFinite(out *table.Column, v float64) (problem string) {
	out.AppendFloat(v)
	return unless(out.Valid[out.Len()-1], notFinite)
}

func unless(ok bool, problem string) string {
	if ok {
		return ""
	}
	return problem
}

// integerOperator returns nil for the operators whose result is a number.
func integerOperator(op string) func(a, b int64) (int64, string) {
	switch op {
	case "+":
		return func(a, b int64) (int64, string) { return a + b, unless((a+b > a) == (b > 0), overflows) }
	case "-":
		return func(a, b int64) (int64, string) { return a - b, unless((a-b < a) == (b > 0), overflows) }
	case "*":
		return func(a, b int64) (int64, string) {
			return a * b, unless(a == 0 || a*b/a == b && (a != -1 || b != math.MinInt64), overflows)
		}
	case "%":
		return func(a, b int64) (int64, string) {
			if b == 0 {
				return 0, notFinite
			}
			return a % b, ""
		}
	}
	return nil
}

func numberOperator(op string) func(a, b float64) float64 {
	switch op {
	case "+":
		return func(a, b float64) float64 { return a + b }
	case "-":
		return func(a, b float64) float64 { return a - b }
	case "*":
		return func(a, b float64) float64 { return a * b }
	case "/":
		return func(a, b float64) float64 { return a / b }
	case "%":
		return math.Mod
	}
	return math.Pow
}

// concatenation refuses two columns that are text only through an odd cell: their + was meant as a sum.
func concatenation(a, b *term) (*term, error) {
	if a.OddCell != "" && b.OddCell != "" {
		return nil, a.wrongType("a number")
	}
	return strict(table.Text, func(out *table.Column, args []*table.Column, row int) string {
		out.AppendText(args[0].Text(row))
		out.Bytes = append(out.Bytes, args[1].Text(row)...)
		out.Offsets[out.Len()] = int64(len(out.Bytes))
		return ""
	}, a, b), nil
}

func shiftedDate(op string, date, days *term) *term {
	shift := integerOperator(op)
	first, _ := table.MakeDate(-table.MaxYear, 1, 1)
	last, _ := table.MakeDate(table.MaxYear, 12, 31)
	return strict(table.Date, func(out *table.Column, args []*table.Column, row int) string {
		day, problem := shift(args[0].Ints[row], args[1].Ints[row])
		out.AppendInt(day)
		return unless(problem == "" && first <= day && day <= last, noSuchDate)
	}, date, days)
}

// daysBetween counts whole days between dates, and fractional days between timestamps.
func daysBetween(a, b *term) (*term, error) {
	sides, err := unify(a, b)
	if err != nil {
		return nil, err
	}
	if sides[0].Type == table.Date {
		return strict(table.Integer, func(out *table.Column, args []*table.Column, row int) string {
			out.AppendInt(args[0].Ints[row] - args[1].Ints[row])
			return ""
		}, sides...), nil
	}
	return strict(table.Number, func(out *table.Column, args []*table.Column, row int) string {
		return appendFinite(out, float64(args[0].Ints[row]-args[1].Ints[row])/table.MicrosPerDay)
	}, sides...), nil
}
