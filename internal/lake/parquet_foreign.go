package lake

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/big"
	"os"
	"strconv"
	"unicode/utf8"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"

	"github.com/tailrace/tailrace/internal/table"
)

// ForeignFields returns the top-level columns of a Parquet file that any program wrote.
// A column that no table can hold, such as a list, has no type.
func ForeignFields(path string) (fields []table.Field, err error) {
	err = withForeign(path, func(_ *file.Reader, columns []foreignColumn) error {
		for _, c := range columns {
			fields = append(fields, c.Field)
		}
		return nil
	})
	return fields, err
}

// StreamForeign sends the columns at the given positions of ForeignFields to emit, in batches that
// it reuses. With no positions, a batch has only a number of rows. An error from emit is returned as it is.
func StreamForeign(path string, positions []int, emit func(rows int, batch *table.Table) error) error {
	return withForeign(path, func(r *file.Reader, columns []foreignColumn) error {
		batch := &table.Table{}
		for _, position := range positions {
			if columns[position].Type == "" {
				return fmt.Errorf("column %q is nested or of a kind that no table holds", columns[position].Name)
			}
			batch.Columns = append(batch.Columns, &table.Column{Field: columns[position].Field})
		}
		chunks, levels := make([]file.ColumnChunkReader, len(positions)), make([]int16, sliceRows)
		var done int64
		for g := range r.NumRowGroups() {
			group := r.RowGroup(g)
			if group.NumRows() == 0 {
				continue
			}
			for i, position := range positions {
				var err error
				if chunks[i], err = group.Column(columns[position].leaf); err != nil {
					return unreadable(err)
				}
			}
			for left := group.NumRows(); left > 0; left -= sliceRows {
				rows := min(left, sliceRows)
				batch.Reset()
				for i, c := range batch.Columns {
					if err := columns[positions[i]].decode(c, chunks[i], levels[:rows]); err != nil {
						return fmt.Errorf("row %d: column %q: %w", done+int64(c.Len())+1, c.Name, err)
					}
				}
				if err := emit(int(rows), batch); err != nil {
					return err
				}
				done += rows
			}
		}
		if done != r.NumRows() {
			return unreadable(fmt.Errorf("%d rows of %d", done, r.NumRows()))
		}
		return nil
	})
}

func unreadable(cause error) error {
	return fmt.Errorf("not a readable Parquet file (%w); fetch it again, or write it with Snappy and the version 1 encodings", cause)
}

func withForeign(path string, use func(*file.Reader, []foreignColumn) error) (err error) {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() {
		// Arrow panics on some kinds of damage.
		if cause := recover(); cause != nil {
			err = unreadable(fmt.Errorf("%v", cause))
		}
		if closeErr := f.Close(); err == nil {
			err = closeErr
		}
	}()
	// Without a buffered stream, Arrow holds a whole row group of any size.
	properties := parquet.NewReaderProperties(nil)
	properties.BufferedStreamEnabled = true
	r, err := file.NewParquetReader(f, file.WithReadProps(properties))
	if err != nil {
		return unreadable(err)
	}
	layout := r.MetaData().Schema
	columns := make([]foreignColumn, layout.Root().NumFields())
	for i := range columns {
		columns[i].Name = layout.Root().Field(i).Name()
	}
	for leaf := range layout.NumColumns() {
		for i := range columns {
			if node := layout.Root().Field(i); node == layout.ColumnRoot(leaf) && node.Type() == schema.Primitive && node.RepetitionType() != parquet.Repetitions.Repeated {
				columns[i].leaf = leaf
				columns[i].plan(layout.Column(leaf))
			}
		}
	}
	return use(r, columns)
}

// foreignColumn says how the stored values of one column become cells.
type foreignColumn struct {
	table.Field
	leaf int
	// decode appends one cell for each element of levels, which is its scratch space.
	decode decodeFunc
}

type decodeFunc func(c *table.Column, chunk file.ColumnChunkReader, levels []int16) error

// decoding returns the decodeFunc that passes each value that is not null to put.
func decoding[T any](put func(*table.Column, T) error) decodeFunc {
	var values []T
	return func(c *table.Column, chunk file.ColumnChunkReader, levels []int16) error {
		reader, ok := chunk.(interface {
			ReadBatch(int64, []T, []int16, []int16) (int64, int, error)
		})
		if !ok {
			return unreadable(errors.New("a column changes its type"))
		}
		rows := int64(len(levels))
		values = sized(values, rows)
		got, present, err := reader.ReadBatch(rows, values, levels, nil)
		if err = errors.Join(err, chunk.Err()); err != nil {
			return unreadable(err)
		}
		if got != rows {
			return unreadable(errors.New("the column ends early"))
		}
		next, optional := values[:present:present], chunk.Descriptor().MaxDefinitionLevel() > 0
		for _, level := range levels {
			if optional && level == 0 {
				c.AppendNull()
				continue
			}
			if err := put(c, next[0]); err != nil {
				return err
			}
			next = next[1:]
		}
		return nil
	}
}

// plan sets the type and the decoder, unless the column is of a kind that no table holds.
func (f *foreignColumn) plan(column *schema.Column) {
	switch column.PhysicalType() {
	case parquet.Types.Boolean:
		f.Type, f.decode = table.Boolean, decoding(func(c *table.Column, v bool) error { c.AppendBool(v); return nil })
	case parquet.Types.Double:
		f.Type, f.decode = table.Number, decoding(func(c *table.Column, v float64) error { c.AppendFloat(v); return nil })
	case parquet.Types.Float:
		f.Type, f.decode = table.Number, decoding(func(c *table.Column, v float32) error { c.AppendFloat(float64(v)); return nil })
	case parquet.Types.Int96:
		f.Type, f.decode = table.Timestamp, decoding(putInt96)
	case parquet.Types.Int64:
		kind, put := fromInteger(column.LogicalType(), 64)
		f.Type, f.decode = kind, decoding(put)
	case parquet.Types.Int32:
		kind, put := fromInteger(column.LogicalType(), 32)
		f.Type, f.decode = kind, decoding(func(c *table.Column, v int32) error { return put(c, int64(v)) })
	case parquet.Types.ByteArray:
		kind, put := fromBytes(column.LogicalType())
		f.Type, f.decode = kind, decoding(func(c *table.Column, v parquet.ByteArray) error { return put(c, v) })
	case parquet.Types.FixedLenByteArray:
		kind, put := fromBytes(column.LogicalType())
		f.Type, f.decode = kind, decoding(func(c *table.Column, v parquet.FixedLenByteArray) error { return put(c, v) })
	}
}

// maxDay is 31 December 9999.
const maxDay = 2_932_896

var errCalendar = errors.New("the date is beyond the year 9999; correct it, or leave the column out")

func putInteger(c *table.Column, v int64) error { c.AppendInt(v); return nil }

// putTicks appends v times scale to a column in which a day is perDay.
func putTicks(c *table.Column, v, scale, perDay int64) error {
	if day := v / (perDay / scale); day > maxDay || day < -maxDay {
		return errCalendar
	}
	return putInteger(c, v*scale)
}

// putInt96 reads the nanoseconds of the day and the Julian day that Spark and Impala write.
func putInt96(c *table.Column, v parquet.Int96) error {
	const julian1970 = 2_440_588
	day := int64(binary.LittleEndian.Uint32(v[8:])) - julian1970
	if day > maxDay {
		return errCalendar
	}
	return putInteger(c, day*table.MicrosPerDay+int64(binary.LittleEndian.Uint64(v[:8]))/1000)
}

func fromInteger(logical schema.LogicalType, bits int) (table.Type, func(*table.Column, int64) error) {
	switch logical := logical.(type) {
	case nil, schema.NoLogicalType, schema.NullLogicalType:
		return table.Integer, putInteger
	case *schema.IntLogicalType:
		return table.Integer, func(c *table.Column, v int64) error {
			switch {
			case v >= 0 || logical.IsSigned():
				return putInteger(c, v)
			case bits == 32:
				return putInteger(c, int64(uint32(v)))
			}
			return fmt.Errorf("%d is too large for an integer; write the column as text or as doubles", uint64(v))
		}
	case *schema.DecimalLogicalType:
		return decimalType(logical), func(c *table.Column, v int64) error { return putDecimal(c, v, logical.Scale()) }
	case schema.DateLogicalType:
		return table.Date, func(c *table.Column, v int64) error { return putTicks(c, v, 1, 1) }
	case *schema.TimestampLogicalType:
		unit := logical.TimeUnit()
		return table.Timestamp, func(c *table.Column, v int64) error {
			switch unit {
			case schema.TimeUnitMillis:
				return putTicks(c, v, 1000, table.MicrosPerDay)
			case schema.TimeUnitMicros:
				return putTicks(c, v, 1, table.MicrosPerDay)
			}
			// Nanoseconds round down, also before 1970.
			if v%1000 < 0 {
				return putInteger(c, v/1000-1)
			}
			return putInteger(c, v/1000)
		}
	}
	return "", nil
}

func fromBytes(logical schema.LogicalType) (table.Type, func(*table.Column, []byte) error) {
	switch logical := logical.(type) {
	case nil, schema.NoLogicalType, schema.StringLogicalType, schema.EnumLogicalType, schema.JSONLogicalType:
		return table.Text, func(c *table.Column, v []byte) error {
			if !utf8.Valid(v) {
				return errors.New("the value is not UTF-8 text; leave the column out")
			}
			c.AppendText(v)
			return nil
		}
	case schema.UUIDLogicalType:
		return table.Text, func(c *table.Column, v []byte) error {
			c.AppendText(fmt.Appendf(nil, "%x-%x-%x-%x-%x", v[:4], v[4:6], v[6:8], v[8:10], v[10:]))
			return nil
		}
	case *schema.DecimalLogicalType:
		return decimalType(logical), func(c *table.Column, v []byte) error {
			unscaled := new(big.Int).SetBytes(v)
			if len(v) > 0 && v[0] >= 0x80 { // two's complement
				unscaled.Sub(unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(v))))
			}
			if unscaled.IsInt64() {
				return putDecimal(c, unscaled.Int64(), logical.Scale())
			}
			return putDigits(c, unscaled.String(), logical.Scale())
		}
	}
	return "", nil
}

// decimalType keeps a decimal without a fraction whole, since it may be an identifier.
func decimalType(decimal *schema.DecimalLogicalType) table.Type {
	if decimal.Scale() == 0 {
		return table.Integer
	}
	return table.Number
}

func putDecimal(c *table.Column, unscaled int64, scale int32) error {
	switch {
	case c.Type == table.Integer:
		return putInteger(c, unscaled)
	case unscaled > 1<<53 || unscaled < -1<<53 || scale > 22:
		return putDigits(c, strconv.FormatInt(unscaled, 10), scale)
	}
	// Both operands are exact, so the quotient is correctly rounded.
	c.AppendFloat(float64(unscaled) / math.Pow10(int(scale)))
	return nil
}

func putDigits(c *table.Column, digits string, scale int32) error {
	v, err := strconv.ParseFloat(digits+"e"+strconv.Itoa(-int(scale)), 64)
	if err != nil || c.Type == table.Integer {
		return fmt.Errorf("%s is too large for its type; write the column as text or as doubles", digits)
	}
	c.AppendFloat(v)
	return nil
}
