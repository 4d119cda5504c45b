package lake

import (
	"errors"
	"fmt"
	"os"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"

	"github.com/tailrace/tailrace/internal/suggest"
	"github.com/tailrace/tailrace/internal/table"
)

// ReadFields returns the columns of a file that ParquetWriter wrote.
func ReadFields(path string) (fields []table.Field, err error) {
	err = withParquet(path, func(_ *file.Reader, all []table.Field) error {
		fields = all
		return nil
	})
	return fields, err
}

// ReadTable reads the listed columns of a file, or all if none is listed, into a table called name.
func ReadTable(path, name string, columns ...string) (*table.Table, error) {
	t := &table.Table{Name: name}
	if err := StreamTable(path, t, columns...); err != nil {
		return nil, err
	}
	return t, nil
}

// StreamTable sends the listed columns of a file, or all if none is listed, to sink in batches.
// An error from the sink is returned as it is.
func StreamTable(path string, sink table.Sink, columns ...string) error {
	return withParquet(path, func(r *file.Reader, all []table.Field) error {
		whole, wanted := table.New("", all), columns
		if len(wanted) == 0 {
			wanted = whole.Names()
		}
		positions, fields := make([]int, len(wanted)), make([]table.Field, len(wanted))
		for i, name := range wanted {
			if positions[i] = whole.Index(name); positions[i] < 0 {
				return fmt.Errorf("%s: no column %q; %s", path, name, suggest.Hint(name, whole.Names()))
			}
			fields[i] = all[positions[i]]
		}
		if err := sink.Begin(fields); err != nil {
			return err
		}
		batch := table.New("", fields)
		chunks := make([]file.ColumnChunkReader, len(fields))
		var decoder columnDecoder
		for g := range r.NumRowGroups() {
			group := r.RowGroup(g)
			for i, position := range positions {
				var err error
				if chunks[i], err = group.Column(position); err != nil {
					return damaged(path, err)
				}
			}
			for left := group.NumRows(); left > 0; left -= sliceRows {
				batch.Reset()
				for i, c := range batch.Columns {
					if err := decoder.decode(c, chunks[i], min(left, sliceRows)); err != nil {
						return damaged(path, err)
					}
				}
				if err := sink.Write(batch); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

func damaged(path string, cause error) error {
	return fmt.Errorf("%s is not a readable Parquet table: %w", path, cause)
}

// withParquet opens a file for the length of a call to use.
func withParquet(path string, use func(*file.Reader, []table.Field) error) (err error) {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() {
		// Arrow panics on some kinds of damage.
		if cause := recover(); cause != nil {
			err = damaged(path, fmt.Errorf("%v", cause))
		}
		if closeErr := f.Close(); err == nil {
			err = closeErr
		}
	}()
	r, err := file.NewParquetReader(f)
	if err != nil {
		return damaged(path, err)
	}
	meta := r.MetaData()
	fields := make([]table.Field, meta.Schema.NumColumns())
	for i := range fields {
		column := meta.Schema.Column(i)
		kind, ok := columnType(column)
		if !ok {
			return damaged(path, fmt.Errorf("column %q is of a kind that the lake never holds", column.Path()))
		}
		fields[i] = table.Field{Name: column.Name(), Type: kind}
		if odd := meta.KeyValueMetadata().FindValue(oddCellKey + column.Name()); odd != nil {
			fields[i].OddCell = *odd
		}
	}
	return use(r, fields)
}

// columnType inverts parquetNode.
func columnType(column *schema.Column) (table.Type, bool) {
	if column.MaxDefinitionLevel() != 1 || column.MaxRepetitionLevel() != 0 {
		return "", false
	}
	for _, kind := range []table.Type{table.Text, table.Integer, table.Number, table.Boolean, table.Date, table.Timestamp} {
		node, err := parquetNode(table.Field{Type: kind})
		if want, ok := node.(*schema.PrimitiveNode); ok && err == nil &&
			want.PhysicalType() == column.PhysicalType() && want.ConvertedType() == column.ConvertedType() {
			return kind, true
		}
	}
	return "", false
}

// columnDecoder holds the buffers into which Arrow decodes.
type columnDecoder struct {
	levels []int16
	ints   []int64
	days   []int32
	floats []float64
	bools  []bool
	texts  []parquet.ByteArray
}

// decode appends the next rows cells of chunk to c.
func (d *columnDecoder) decode(c *table.Column, chunk file.ColumnChunkReader, rows int64) error {
	d.levels = sized(d.levels, rows)
	switch chunk := chunk.(type) {
	case *file.Int64ColumnChunkReader:
		return decodeCells(c, chunk.ReadBatch, d.levels, &d.ints, c.AppendInt)
	case *file.Float64ColumnChunkReader:
		return decodeCells(c, chunk.ReadBatch, d.levels, &d.floats, c.AppendFloat)
	case *file.BooleanColumnChunkReader:
		return decodeCells(c, chunk.ReadBatch, d.levels, &d.bools, c.AppendBool)
	case *file.Int32ColumnChunkReader:
		return decodeCells(c, chunk.ReadBatch, d.levels, &d.days, func(day int32) { c.AppendInt(int64(day)) })
	case *file.ByteArrayColumnChunkReader:
		return decodeCells(c, chunk.ReadBatch, d.levels, &d.texts, func(text parquet.ByteArray) { c.AppendText(text) })
	}
	return errors.New("unknown column type")
}

func decodeCells[T any](c *table.Column, read func(int64, []T, []int16, []int16) (int64, int, error), levels []int16, buffer *[]T, appendValue func(T)) error {
	rows := int64(len(levels))
	*buffer = sized(*buffer, rows)
	values := *buffer
	got, _, err := read(rows, values, levels, nil)
	if err != nil {
		return err
	}
	if got != rows {
		return fmt.Errorf("column %q ends early", c.Name)
	}
	for _, level := range levels {
		if level == 0 {
			c.AppendNull()
			continue
		}
		appendValue(values[0])
		values = values[1:]
	}
	return nil
}

func sized[T any](buffer []T, n int64) []T {
	if int64(cap(buffer)) < n {
		return make([]T, n)
	}
	return buffer[:n]
}
