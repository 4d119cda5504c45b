package reports

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/table"
)

// ReadRows reads the named result tables of a published run, or all if none is named. A table that
// the run lacks is left empty, and a column that it lacks is null.
func ReadRows(run *lake.Run, tables ...string) (*Rows, error) {
	for _, name := range tables {
		if !slices.Contains(TableNames(), name) {
			return nil, fmt.Errorf("%q is no result table", name)
		}
	}
	rows := &Rows{}
	for f, into := range reflect.ValueOf(rows).Elem().Fields() {
		name := tagName(f)
		if len(tables) > 0 && !slices.Contains(tables, name) {
			continue
		}
		path, absent := run.TablePath(name)
		if absent != nil {
			continue
		}
		t, err := lake.ReadTable(path, name)
		if err == nil {
			err = fillRows(into, t)
		}
		if err != nil {
			return nil, fmt.Errorf("cannot read %s of run %s: %w", name, run.Run.ID, err)
		}
	}
	return rows, nil
}

func fillRows(rows reflect.Value, t *table.Table) error {
	rows.Set(reflect.MakeSlice(rows.Type(), t.Len(), t.Len()))
	for f := range rows.Type().Elem().Fields() {
		var c *table.Column
		if i := t.Index(tagName(f)); i >= 0 {
			if c = t.Columns[i]; c.Type != columnType(f) {
				return fmt.Errorf("the column %s is %s, not %s; restore the run from a backup", c.Name, c.Type, columnType(f))
			}
		}
		for i := range rows.Len() {
			cell := rows.Index(i).FieldByIndex(f.Index)
			if c != nil && c.Valid[i] {
				setValue(cell, c, i)
			} else if cell.CanFloat() {
				cell.SetFloat(float64(Null()))
			}
		}
	}
	return nil
}

func setValue(cell reflect.Value, c *table.Column, row int) {
	switch c.Type {
	case table.Text:
		cell.SetString(string(c.Text(row)))
	case table.Number:
		cell.SetFloat(c.Floats[row])
	case table.Boolean:
		cell.SetBool(c.Ints[row] != 0)
	case table.Integer:
		cell.SetInt(c.Ints[row])
	default:
		cell.Set(reflect.ValueOf(c.Time(row)))
	}
}
