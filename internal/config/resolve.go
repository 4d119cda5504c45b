package config

import (
	"reflect"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/table"
)

// Resolver supplies the values that settings take from other stages.
type Resolver interface {
	// Law returns the map that stands for {fit: name, group: group}.
	Law(fit, group string) (*Node, error)
	// Parameter returns the number that stands for {fit: name, group: group, parameter: parameter}.
	Parameter(fit, group, parameter string) (float64, error)
	// Rows returns the rows of a table where the condition holds, or nil while its columns are unknown.
	Rows(name, where string) (*table.Table, error)
	// Final is false while the values are only stand-ins for those of stages that have not run.
	Final() bool
}

type fitReference struct {
	Fit   string `yaml:"fit,required" doc:"The fit that supplies the value."`
	Group string `yaml:"group" doc:"One group of a fit that has a by."`
}

type parameterReference struct {
	fitReference `yaml:",inline"`
	Parameter    string `yaml:"parameter,required" doc:"The name of the estimate."`
}

type tableReference struct {
	Table string `yaml:"table,required" doc:"The source or transform whose columns the other keys name."`
	Where string `yaml:"where" doc:"An expression that keeps the rows for which it is true."`
}

// reference decodes the listed keys of n, or all if none is listed, and reports whether they are sound.
func reference[T any](d *decoder, n *Node, path string, keys ...string) (T, bool) {
	var ref T
	part := *n
	if len(keys) > 0 {
		part.Entries = slices.DeleteFunc(slices.Clone(n.Entries), func(e Entry) bool { return !slices.Contains(keys, e.Key) })
	}
	problems := Decode(&part, path, &ref, nil).Problems
	d.Problems = append(d.Problems, problems...)
	return ref, len(problems) == 0
}

func (d *decoder) pending(path string) {
	if !d.resolver.Final() {
		d.Pending = append(d.Pending, path)
	}
}

func (d *decoder) parameter(n *Node, path string) float64 {
	ref, ok := reference[parameterReference](d, n, path)
	if !ok {
		return 0
	}
	d.pending(path)
	x, err := d.resolver.Parameter(ref.Fit, ref.Group, ref.Parameter)
	if err != nil {
		d.refuse(n.Line, path, "%v", err)
	}
	return x
}

// law returns the fitted law with the keys that stand beside fit laid over it, or nil.
func (d *decoder) law(n *Node, path string, model field) *Node {
	ref, ok := reference[fitReference](d, n, path, "fit", "group")
	if !ok {
		return nil
	}
	fitted, err := d.resolver.Law(ref.Fit, ref.Group)
	if err != nil {
		d.refuse(n.Line, path, "%v", err)
		return nil
	}
	if name := fitted.Get("model").Text; !slices.Contains(model.enum, name) {
		d.refuse(n.Line, path, "the fit %s is a %s, which cannot serve here; choose from %s", ref.Fit, name, strings.Join(model.enum, ", "))
		return nil
	}
	out := n.Without("fit", "group")
	for _, e := range fitted.Entries {
		if !slices.ContainsFunc(n.Entries, func(own Entry) bool { return own.Key == e.Key }) {
			out.Entries = append(out.Entries, Entry{Key: e.Key, Line: n.Line, Value: atLine(e.Value, n.Line)})
		}
	}
	return out
}

// columns fills the column fields from the table that n names, and returns the keys and fields that remain.
func (d *decoder) columns(n *Node, path string, v reflect.Value, applicable fields) (*Node, fields) {
	var rows *table.Table
	if ref, ok := reference[tableReference](d, n, path, "table", "where"); ok {
		var err error
		if rows, err = d.resolver.Rows(ref.Table, ref.Where); err != nil {
			d.refuse(n.LineOf("table"), path, "%v", err)
		}
	}
	d.pending(path)
	var remaining fields
	for _, f := range applicable {
		name := n.Get(f.key)
		if !f.has("column") || name == nil {
			remaining = append(remaining, f)
			continue
		}
		n = n.Without(f.key)
		if d.expect(name, Join(path, f.key), Scalar, "the name of a column") && rows != nil {
			d.column(rows, name, Join(path, f.key), v.FieldByIndex(f.index))
		}
	}
	return n.Without("table", "where"), remaining
}

func (d *decoder) column(rows *table.Table, name *Node, path string, v reflect.Value) {
	text := v.Type().Elem().Kind() == reflect.String
	c, err := rows.NumericColumn(name.Text)
	if text {
		c, err = rows.Column(name.Text)
	}
	if err != nil {
		d.refuse(name.Line, path, "%v", err)
		return
	}
	if row := slices.Index(c.Valid, false); row >= 0 {
		d.refuse(name.Line, path, "row %d of table %s has no %s; fill it, or add where: %s != nil", row+1, rows.Name, c.Name, c.Name)
		return
	}
	v.Set(reflect.MakeSlice(v.Type(), c.Len(), c.Len()))
	for row := range c.Len() {
		if text {
			v.Index(row).SetString(c.Format(row))
		} else {
			v.Index(row).SetFloat(c.Float(row))
		}
	}
}
