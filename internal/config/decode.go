package config

import (
	"encoding"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tailrace/tailrace/internal/suggest"
)

// Decode fills the settings that target points to from the tree at path, and returns every fault.
// The struct tags that it reads are listed at field. With a nil resolver, no value may refer to a
// fit or a table.
func Decode[T any](n *Node, path string, target T, resolver Resolver) Outcome {
	d := decoder{resolver: resolver}
	d.value(n, path, reflect.ValueOf(target).Elem())
	return d.Outcome
}

// Outcome is what Decode found.
type Outcome struct {
	Problems []Problem
	// Pending lists the paths whose values the resolver does not have yet.
	Pending []string
}

type decoder struct {
	Outcome
	resolver Resolver
}

func (d *decoder) refuse(line int, path, format string, args ...any) {
	d.Problems = append(d.Problems, Problem{Line: line, Path: path, Message: fmt.Sprintf(format, args...)})
}

func (d *decoder) expect(n *Node, path string, kind Kind, want string) bool {
	if n.Kind == kind {
		return true
	}
	found := [...]string{Null: "nothing", Scalar: strconv.Quote(n.Text), List: "a list", Map: "a map"}[n.Kind]
	d.refuse(n.Line, path, "expected %s, found %s", want, found)
	return false
}

func (d *decoder) value(n *Node, path string, v reflect.Value) {
	if v.Type() == reflect.TypeFor[*Node]() {
		v.Set(reflect.ValueOf(n))
		return
	}
	if text, ok := v.Addr().Interface().(encoding.TextUnmarshaler); ok && (n.Kind != Map || v.Kind() != reflect.Struct || len(fieldsOf(v.Type())) == 0) {
		if d.expect(n, path, Scalar, "a single value") {
			if err := text.UnmarshalText([]byte(n.Text)); err != nil {
				d.refuse(n.Line, path, "%v", err)
			}
		}
		return
	}
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		d.value(n, path, v.Elem())
	case reflect.Struct:
		d.structure(n, path, v)
	case reflect.Slice:
		d.slice(n, path, v)
	case reflect.String:
		if d.expect(n, path, Scalar, "a single value") {
			v.SetString(n.Text)
		}
	case reflect.Bool:
		if d.expect(n, path, Scalar, "true or false") {
			v.SetBool(strings.EqualFold(n.Text, "true"))
			if !v.Bool() && !strings.EqualFold(n.Text, "false") {
				d.refuse(n.Line, path, "expected true or false, found %q", n.Text)
			}
		}
	case reflect.Float64:
		if n.Get("fit") != nil && d.resolver != nil {
			v.SetFloat(d.parameter(n, path))
		} else {
			v.SetFloat(d.number(n, path))
		}
	default:
		v.SetInt(d.integer(n, path))
	}
}

var decimal = regexp.MustCompile(`^[-+]?(\d+(_\d{3})*\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

func (d *decoder) number(n *Node, path string) float64 {
	if !d.expect(n, path, Scalar, "a number") {
		return 0
	}
	x, err := strconv.ParseFloat(strings.ReplaceAll(n.Text, "_", ""), 64)
	if err != nil || !decimal.MatchString(n.Text) {
		d.refuse(n.Line, path, "%q is not a number; write it like 0.25, 1500000 or 1.5e6", n.Text)
		return 0
	}
	return x
}

func (d *decoder) integer(n *Node, path string) int64 {
	if i, err := strconv.ParseInt(n.Text, 10, 64); err == nil {
		return i
	}
	x := d.number(n, path)
	if x != math.Trunc(x) || math.Abs(x) > 1<<53 {
		d.refuse(n.Line, path, "%s is not a whole number in range; write it like 1000", n.Text)
		return 0
	}
	return int64(x)
}

func (d *decoder) slice(n *Node, path string, v reflect.Value) {
	element := v.Type().Elem()
	if element.Kind() == reflect.Struct {
		if name, named := fieldsOf(element).with("key"); named {
			if d.expect(n, path, Map, "a map of names") {
				v.Set(reflect.MakeSlice(v.Type(), len(n.Entries), len(n.Entries)))
				for i, e := range n.Entries {
					v.Index(i).FieldByIndex(name.index).SetString(e.Key)
					d.structure(atLine(e.Value, e.Line), Join(path, e.Key), v.Index(i))
				}
			}
			return
		}
	}
	if n.Kind != List {
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		d.value(n, path, v.Index(0))
		return
	}
	v.Set(reflect.MakeSlice(v.Type(), len(n.Items), len(n.Items)))
	for i, item := range n.Items {
		d.value(item, Join(path, strconv.Itoa(i)), v.Index(i))
	}
}

// atLine places a map at the line of its name, where a missing key is best reported.
func atLine(n *Node, line int) *Node {
	out := *n
	out.Line = line
	return &out
}

func (d *decoder) structure(n *Node, path string, v reflect.Value) {
	all := fieldsOf(v.Type())
	shorthand, short := all.with("scalar")
	if list, ok := all.with("list"); ok && n.Kind == List {
		d.value(n, path, v.FieldByIndex(list.index))
		return
	}
	kindField, hasKind := all.with("kind")
	fitted := n.Get("fit") != nil && d.resolver != nil
	if short && (n.Kind == Scalar || n.Kind == List || fitted && !hasKind) {
		d.field(n, path, v, shorthand)
		return
	}
	if n.Kind != Null && !d.expect(n, path, Map, "a map of keys") {
		return
	}
	if fitted && hasKind && kindField.key == "model" {
		if n = d.law(n, path, kindField); n == nil {
			return
		}
	}
	kind := ""
	if hasKind {
		named := n.Get(kindField.key)
		if named != nil {
			kind = named.Text
		} else if kindField.has("required") {
			d.refuse(n.Line, path, "needs the key %q; choose from %s", kindField.key, strings.Join(kindField.enum, ", "))
			return
		}
		if named != nil && !d.allowed(named, Join(path, kindField.key), kindField) {
			return
		}
	}
	applicable := slices.DeleteFunc(slices.Clone(all), func(f field) bool { return f.key == "" || !f.appliesTo(kind) })
	d.entries(n, path, v, applicable, kind)
}

func (d *decoder) entries(n *Node, path string, v reflect.Value, applicable fields, kind string) {
	var keys []string
	for _, f := range applicable {
		keys = append(keys, f.key)
	}
	if _, tabular := applicable.with("column"); tabular && d.resolver != nil {
		keys = append(keys, "table", "where")
		if n.Get("table") != nil {
			n, applicable = d.columns(n, path, v, applicable)
		}
	}
	misspelt := false
	for _, e := range n.Entries {
		i := slices.IndexFunc(applicable, func(f field) bool { return f.key == e.Key })
		switch {
		case i >= 0 && e.Value.Kind == Map:
			d.field(atLine(e.Value, e.Line), Join(path, e.Key), v, applicable[i])
		case i >= 0 && e.Value.Kind != Null:
			d.field(e.Value, Join(path, e.Key), v, applicable[i])
		case i < 0 && kind != "" && e.Value.Kind == Null: // a scenario may clear the keys of another kind
		case i < 0 && kind != "":
			misspelt = true
			d.refuse(e.Line, path, "%s takes no key %q; %s", kind, e.Key, suggest.Hint(e.Key, keys))
		case i < 0:
			misspelt = true
			d.refuse(e.Line, path, "unknown key %q; %s", e.Key, suggest.Hint(e.Key, keys))
		}
	}
	for _, f := range applicable {
		if f.has("required") && n.Get(f.key) == nil && !misspelt {
			d.refuse(n.Line, path, "needs the key %q", f.key)
		}
	}
}

func (d *decoder) field(n *Node, path string, v reflect.Value, f field) {
	if d.allowed(n, path, f) {
		d.value(n, path, v.FieldByIndex(f.index))
	}
}

func (d *decoder) allowed(n *Node, path string, f field) bool {
	if len(f.enum) == 0 || n.Kind == List {
		return true
	}
	if !d.expect(n, path, Scalar, "one of "+strings.Join(f.enum, ", ")) {
		return false
	}
	if !slices.Contains(f.enum, n.Text) {
		d.refuse(n.Line, path, "unknown %s %q; %s", f.key, n.Text, suggest.Hint(n.Text, f.enum))
		return false
	}
	return true
}
