package reports

import (
	"reflect"
	"strings"
	"time"

	"github.com/tailrace/tailrace/internal/table"
)

func tagName(f reflect.StructField) string {
	name, _, _ := strings.Cut(f.Tag.Get("json"), ",")
	return name
}

// TableNames lists the result tables.
func TableNames() []string {
	var names []string
	for f := range reflect.TypeFor[Rows]().Fields() {
		names = append(names, tagName(f))
	}
	return names
}

// Append adds another set's rows to each table.
func (r *Rows) Append(other Rows) {
	to, from := reflect.ValueOf(r).Elem(), reflect.ValueOf(other)
	for i := range to.NumField() {
		to.Field(i).Set(reflect.AppendSlice(to.Field(i), from.Field(i)))
	}
}

// Tables returns every result table of a run, the empty ones too.
func (r *Rows) Tables(runID string) []*table.Table {
	var tables []*table.Table
	for f, rows := range reflect.ValueOf(r).Elem().Fields() {
		t := tabulate(tagName(f), rows)
		id := &table.Column{Field: table.Field{Name: "run_id", Type: table.Text}}
		for range rows.Len() {
			id.AppendText([]byte(runID))
		}
		t.Columns = append([]*table.Column{id}, t.Columns...)
		tables = append(tables, t)
	}
	return tables
}

// Tabulate returns a table with one column for each field of the row type, named by its JSON tag.
func Tabulate[Row any](name string, rows []Row) *table.Table {
	return tabulate(name, reflect.ValueOf(rows))
}

func tabulate(name string, rows reflect.Value) *table.Table {
	t := &table.Table{Name: name}
	for f := range rows.Type().Elem().Fields() {
		c := &table.Column{Field: table.Field{Name: tagName(f), Type: columnType(f)}}
		for i := range rows.Len() {
			appendValue(c, rows.Index(i).FieldByIndex(f.Index))
		}
		t.Columns = append(t.Columns, c)
	}
	return t
}

func columnType(f reflect.StructField) table.Type {
	switch f.Type.Kind() {
	case reflect.String:
		return table.Text
	case reflect.Float64:
		return table.Number
	case reflect.Bool:
		return table.Boolean
	case reflect.Struct:
		if f.Tag.Get("type") == "date" {
			return table.Date
		}
		return table.Timestamp
	default:
		return table.Integer
	}
}

func appendValue(c *table.Column, v reflect.Value) {
	switch c.Type {
	case table.Text:
		c.AppendText([]byte(strings.ToValidUTF8(v.String(), "\uFFFD")))
	case table.Number:
		c.AppendFloat(v.Float())
	case table.Boolean:
		c.AppendBool(v.Bool())
	case table.Integer:
		c.AppendInt(v.Int())
	default:
		if t, _ := reflect.TypeAssert[time.Time](v); t.IsZero() {
			c.AppendNull()
		} else {
			c.AppendTime(t)
		}
	}
}
