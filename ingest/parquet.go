package ingest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/table"
)

// parquetSource is a source whose files are Parquet, and so already typed.
type parquetSource struct {
	parts   []*part
	columns []table.Field
	missing []string
}

// openParquet finds the source's columns in each file and settles their types.
func (s Source) openParquet(files []File) (*parquetSource, error) {
	p := &parquetSource{missing: s.Missing}
	for _, c := range s.Columns {
		p.columns = append(p.columns, table.Field{Name: c.Name, Type: c.Type})
	}
	for _, f := range files {
		stored, err := lake.ForeignFields(f.Path)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.Name, err)
		}
		next := &part{File: f}
		next.header, next.headerLine = table.New("", stored).Names(), 1
		p.parts = append(p.parts, next)
		if len(s.Columns) > 0 {
			err = next.bind(s.Columns)
		} else {
			err = next.bindLike(p.parts[0])
		}
		if err != nil {
			return nil, err
		}
		if p.columns == nil {
			for _, name := range next.names() {
				p.columns = append(p.columns, table.Field{Name: name})
			}
		}
		for i, position := range next.positions {
			kind := table.Text
			if position != fileNamePosition {
				kind = stored[position].Type
			}
			if err := settleStored(&p.columns[i], kind, len(s.Columns) > 0 && s.Columns[i].Type != ""); err != nil {
				return nil, fmt.Errorf("%s: column %q %w", f.Name, next.label(position), err)
			}
		}
	}
	return p, nil
}

// settleStored widens an undeclared field to hold one more file's stored type, or checks a declared one.
func settleStored(f *table.Field, stored table.Type, declared bool) error {
	related := stored == f.Type || stored.Numeric() && f.Type.Numeric() || stored.Temporal() && f.Type.Temporal()
	switch {
	case stored == "":
		return errors.New("is nested or of a kind that no table holds; list the others under columns")
	case declared:
		if !related && f.Type != table.Text && stored != table.Text && (stored != table.Integer || f.Type != table.Boolean) {
			return fmt.Errorf("is stored as %s, which cannot be read as %s; change its type under columns", stored, f.Type)
		}
	case f.Type == "", related && (stored == table.Number || stored == table.Timestamp):
		f.Type = stored
	case !related:
		return fmt.Errorf("is stored as %s, but as %s in an earlier file; declare its type under columns", stored, f.Type)
	}
	return nil
}

func (p *parquetSource) fields() []table.Field { return slices.Clone(p.columns) }

// read sends the rows to emit in batches that it reuses. Rows count from 1 in each file.
func (p *parquetSource) read(ctx context.Context, emit func(file File, firstRow int, batch *table.Table) error) error {
	out := table.New("", p.columns)
	for _, from := range p.parts {
		positions := slices.DeleteFunc(slices.Clone(from.positions), func(position int) bool { return position == fileNamePosition })
		firstRow := 1
		// located already names its file, unlike an error of the lake's.
		var located error
		err := lake.StreamForeign(from.Path, positions, func(rows int, stored *table.Table) error {
			if located = ctx.Err(); located == nil {
				located = p.convert(out, from, stored.Columns, firstRow, rows)
			}
			if located == nil {
				located = emit(from.File, firstRow, out)
			}
			firstRow += rows
			return located
		})
		if located != nil {
			return located
		}
		if err != nil {
			return fmt.Errorf("%s: %w", from.Name, err)
		}
	}
	return nil
}

func (p *parquetSource) convert(out *table.Table, from *part, stored []*table.Column, firstRow, rows int) error {
	out.Reset()
	for i, c := range out.Columns {
		source := &table.Column{Field: table.Field{Type: table.Text}}
		if from.positions[i] == fileNamePosition {
			stem := []byte(from.stem())
			for range rows {
				source.AppendText(stem)
			}
		} else {
			source, stored = stored[0], stored[1:]
		}
		if source.Type == c.Type && len(p.missing) == 0 {
			c.AppendColumn(source)
			continue
		}
		for row := range rows {
			if !source.Valid[row] || len(p.missing) > 0 && slices.Contains(p.missing, source.Format(row)) {
				c.AppendNull()
			} else if !castStored(c, source, row) {
				return fmt.Errorf("%s: row %d: column %q: %q cannot be read exactly as %s; list it under missing, or declare another type",
					from.Name, firstRow+row, from.label(from.positions[i]), source.Format(row), c.Type)
			}
		}
	}
	return nil
}

// castStored appends a cell under another type, and reports false if that would change its value.
func castStored(c, from *table.Column, row int) bool {
	switch {
	case c.Type == from.Type:
		c.AppendCell(from, row)
	case c.Type == table.Text:
		c.AppendText([]byte(from.Format(row)))
	case from.Type == table.Text:
		return castStoredText(c, strings.TrimSpace(from.Format(row)))
	case c.Type == table.Date:
		c.AppendInt(table.DayOf(from.Ints[row]))
	case c.Type == table.Timestamp:
		c.AppendInt(from.Micros(row))
	case c.Type == table.Boolean:
		c.AppendInt(from.Ints[row])
		return from.Ints[row] == 0 || from.Ints[row] == 1
	case c.Type == table.Number:
		v := from.Float(row)
		c.AppendFloat(v)
		return v < 1<<63 && int64(v) == from.Ints[row]
	default:
		v := from.Floats[row]
		c.AppendInt(int64(v))
		return v == math.Trunc(v) && math.Abs(v) < 1<<63
	}
	return true
}

// castStoredText reads only what programs write: plain numbers, true and false, and ISO dates.
func castStoredText(c *table.Column, text string) bool {
	switch {
	case text == "":
		c.AppendNull()
		return true
	case c.Type == table.Integer:
		v, err := strconv.ParseInt(text, 10, 64)
		c.AppendInt(v)
		return err == nil
	case c.Type == table.Number:
		v, err := strconv.ParseFloat(text, 64)
		c.AppendFloat(v)
		return err == nil && strings.Trim(text, "0123456789+-.eE") == ""
	case c.Type == table.Boolean:
		v, err := strconv.ParseBool(text)
		c.AppendBool(v)
		return err == nil
	}
	moment, ok := table.ParseISO([]byte(text))
	if c.Type == table.Date {
		c.AppendInt(moment.Day)
	} else {
		c.AppendInt(moment.Micros)
	}
	return ok
}
