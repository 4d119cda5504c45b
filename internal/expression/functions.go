package expression

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"

	"github.com/tailrace/tailrace/internal/suggest"
	"github.com/tailrace/tailrace/internal/table"
)

// function builds a call's term from between least and most arguments.
type function struct {
	usage       string
	least, most int
	build       func(args []*term) (*term, error)
}

var functions = map[string]function{
	"log":       {"log(x)", 1, 1, realFunction(math.Log)},
	"exp":       {"exp(x)", 1, 1, realFunction(math.Exp)},
	"sqrt":      {"sqrt(x)", 1, 1, realFunction(math.Sqrt)},
	"abs":       {"abs(x)", 1, 1, absolute},
	"floor":     {"floor(x)", 1, 1, wholeFunction(math.Floor)},
	"ceil":      {"ceil(x)", 1, 1, wholeFunction(math.Ceil)},
	"round":     {"round(x) or round(x, decimals)", 1, 2, rounded},
	"min":       {"min(a, b, ...)", 2, math.MaxInt, extreme(-1)},
	"max":       {"max(a, b, ...)", 2, math.MaxInt, extreme(1)},
	"year_of":   {"year_of(date)", 1, 1, datePart(time.Time.Year)},
	"month_of":  {"month_of(date)", 1, 1, datePart(func(t time.Time) int { return int(t.Month()) })},
	"day_of":    {"day_of(date)", 1, 1, datePart(time.Time.Day)},
	"make_date": {"make_date(year, month, day)", 3, 3, makeDate},
	"lower":     {"lower(text)", 1, 1, textFunction(bytes.ToLower)},
	"upper":     {"upper(text)", 1, 1, textFunction(bytes.ToUpper)},
	"trim":      {"trim(text)", 1, 1, textFunction(bytes.TrimSpace)},
	"len":       {"len(text)", 1, 1, length},
}

func (c *compiler) call(name string, nodes []ast.Node) (*term, error) {
	f, ok := functions[name]
	if !ok {
		if _, ok := functions[name+"_of"]; ok {
			return nil, fmt.Errorf("no function %q; did you mean %q?", name, name+"_of")
		}
		return nil, fmt.Errorf("no function %q; %s", name, suggest.Hint(name, slices.Sorted(maps.Keys(functions))))
	}
	if len(nodes) < f.least || len(nodes) > f.most {
		return nil, fmt.Errorf("%s has the wrong number of arguments; write %s", name, f.usage)
	}
	args, err := c.compileAll(nodes...)
	if err != nil {
		return nil, err
	}
	return f.build(args)
}

func numbers(args []*term) error {
	for _, x := range args {
		if !x.Type.Numeric() {
			return x.wrongType("a number")
		}
	}
	return nil
}

func realFunction(f func(float64) float64) func([]*term) (*term, error) {
	return func(args []*term) (*term, error) {
		return strict(table.Number, func(out *table.Column, a []*table.Column, row int) string {
			return appendFinite(out, f(a[0].Float(row)))
		}, args...), numbers(args)
	}
}

func absolute(args []*term) (*term, error) {
	if args[0].Type != table.Integer {
		return realFunction(math.Abs)(args)
	}
	return strict(table.Integer, func(out *table.Column, a []*table.Column, row int) string {
		v := a[0].Ints[row]
		out.AppendInt(max(v, -v))
		return unless(v != math.MinInt64, overflows)
	}, args...), nil
}

func wholeFunction(f func(float64) float64) func([]*term) (*term, error) {
	return func(args []*term) (*term, error) {
		if args[0].Type == table.Integer {
			return args[0], nil
		}
		return strict(table.Integer, func(out *table.Column, a []*table.Column, row int) string {
			v := f(a[0].Floats[row])
			out.AppendInt(int64(v))
			return unless(v >= -(1<<63) && v < 1<<63, overflows)
		}, args...), numbers(args)
	}
}

// rounded rounds halves away from zero.
func rounded(args []*term) (*term, error) {
	if len(args) == 1 {
		return wholeFunction(math.Round)(args)
	}
	if args[1].Type != table.Integer {
		return nil, args[1].wrongType("an integer")
	}
	return strict(table.Number, func(out *table.Column, a []*table.Column, row int) string {
		decimals := a[1].Ints[row]
		if decimals < -22 || decimals > 22 {
			return "needs between -22 and 22 decimals"
		}
		v := a[0].Float(row)
		if scaled := shiftPoint(v, decimals); math.Abs(scaled) < 1<<53 {
			v = shiftPoint(math.Round(scaled), -decimals)
		}
		return appendFinite(out, v)
	}, args...), numbers(args)
}

// shiftPoint multiplies v by 10^places in its shortest decimal form. In binary, 1.005 × 100 falls
// just short of 100.5 and would round down.
func shiftPoint(v float64, places int64) float64 {
	var buffer [32]byte
	text := append(strconv.AppendFloat(buffer[:0], v, 'f', -1, 64), 'e')
	shifted, err := strconv.ParseFloat(string(strconv.AppendInt(text, places, 10)), 64)
	if err != nil {
		return math.Inf(1)
	}
	return shifted
}

// extreme is min if sign is -1 and max if it is 1.
func extreme(sign int) func([]*term) (*term, error) {
	return func(args []*term) (*term, error) {
		args, err := unify(args...)
		if err != nil {
			return nil, err
		}
		if kind := args[0].Type; !kind.Numeric() && !kind.Temporal() {
			return nil, args[0].wrongType("a number")
		}
		return strict(args[0].Type, func(out *table.Column, a []*table.Column, row int) string {
			best := a[0]
			for _, c := range a[1:] {
				if order(c, best, row) == sign {
					best = c
				}
			}
			out.AppendCell(best, row)
			return ""
		}, args...), nil
	}
}

func datePart(part func(time.Time) int) func([]*term) (*term, error) {
	return func(args []*term) (*term, error) {
		if !args[0].Type.Temporal() {
			return nil, args[0].wrongType("a date")
		}
		return strict(table.Integer, func(out *table.Column, a []*table.Column, row int) string {
			out.AppendInt(int64(part(a[0].Time(row))))
			return ""
		}, args...), nil
	}
}

func makeDate(args []*term) (*term, error) {
	return strict(table.Date, func(out *table.Column, a []*table.Column, row int) string {
		var parts [3]int64
		for i, c := range a {
			v := c.Float(row)
			if v != math.Trunc(v) || math.Abs(v) > table.MaxYear {
				return noSuchDate
			}
			parts[i] = int64(v)
		}
		day, ok := table.MakeDate(parts[0], parts[1], parts[2])
		out.AppendInt(day)
		return unless(ok, noSuchDate)
	}, args...), numbers(args)
}

func textFunction(f func([]byte) []byte) func([]*term) (*term, error) {
	return func(args []*term) (*term, error) {
		if args[0].Type != table.Text {
			return nil, args[0].wrongType("text")
		}
		return strict(table.Text, func(out *table.Column, a []*table.Column, row int) string {
			out.AppendText(f(a[0].Text(row)))
			return ""
		}, args...), nil
	}
}

func length(args []*term) (*term, error) {
	if args[0].Type != table.Text {
		return nil, args[0].wrongType("text")
	}
	return strict(table.Integer, func(out *table.Column, a []*table.Column, row int) string {
		out.AppendInt(int64(utf8.RuneCount(a[0].Text(row))))
		return ""
	}, args...), nil
}
