package lake

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/metadata"
	"github.com/apache/arrow/go/v15/parquet/schema"
	"golang.org/x/sync/errgroup"

	"github.com/tailrace/tailrace/internal/table"
)

const (
	// pageBytes keeps a page in the processor's cache until it is compressed.
	pageBytes = 64 << 10
	// sliceRows is the most rows that are encoded or decoded at once.
	sliceRows = 16 << 10
	// A row group is held in memory until it reaches groupRows rows or groupBytes of values.
	groupRows  = 256 << 10
	groupBytes = 32 << 20
	// oddCellKey, followed by a column's name, is the metadata key of its table.Field.OddCell.
	oddCellKey = "tailrace.odd_cell."
)

// ParquetWriter is a table.Sink that writes one Parquet file. The same batches give the same bytes
// with any number of jobs.
type ParquetWriter struct {
	out      stickyWriter
	jobs     int
	fields   []table.Field
	encoders []columnEncoder
	file     *file.Writer
	group    file.BufferedRowGroupWriter
	rows     int64

	heldRows, heldBytes int
}

// NewParquetWriter returns a writer to w that encodes up to jobs columns at once.
func NewParquetWriter(w io.Writer, jobs int) *ParquetWriter {
	return &ParquetWriter{out: stickyWriter{w: w}, jobs: max(jobs, 1)}
}

// Begin sets the file's columns.
func (w *ParquetWriter) Begin(fields []table.Field) error {
	if len(fields) == 0 {
		return errors.New("a Parquet file needs at least one column")
	}
	w.fields, w.encoders = fields, make([]columnEncoder, len(fields))
	return nil
}

// Rows returns the number of rows written.
func (w *ParquetWriter) Rows() int64 { return w.rows }

// Write appends a batch that has the fields given to Begin.
func (w *ParquetWriter) Write(batch *table.Table) error {
	if len(batch.Columns) != len(w.fields) {
		return fmt.Errorf("a batch has %d columns, but the file has %d", len(batch.Columns), len(w.fields))
	}
	for i, c := range batch.Columns {
		if c.Type != w.fields[i].Type || c.Len() != batch.Len() {
			return fmt.Errorf("column %q has %d cells of type %s, not %d of type %s", c.Name, c.Len(), c.Type, batch.Len(), w.fields[i].Type)
		}
	}
	for from := 0; from < batch.Len(); from += sliceRows {
		if err := w.writeSlice(batch, from, min(from+sliceRows, batch.Len())); err != nil {
			return err
		}
	}
	return nil
}

// Close finishes the file. It does not close the underlying writer.
func (w *ParquetWriter) Close() error {
	if w.fields == nil {
		return errors.New("a Parquet file was closed before its columns were set")
	}
	if w.file == nil {
		if err := w.start(table.New("", w.fields)); err != nil {
			return err
		}
	}
	return errors.Join(w.closeGroup(), w.file.Close(), w.out.err)
}

func (w *ParquetWriter) writeSlice(batch *table.Table, from, to int) error {
	if w.file == nil {
		if err := w.start(batch); err != nil {
			return err
		}
	}
	if w.group == nil {
		w.group = w.file.AppendBufferedRowGroup()
	}
	var encoding errgroup.Group
	encoding.SetLimit(w.jobs)
	for i, c := range batch.Columns {
		encoding.Go(func() error {
			chunk, err := w.group.Column(i)
			if err != nil {
				return err
			}
			return w.encoders[i].encode(chunk, c, from, to)
		})
		w.heldBytes += 8 * (to - from)
		if c.Type == table.Text {
			w.heldBytes += int(c.Offsets[to] - c.Offsets[from])
		}
	}
	if err := encoding.Wait(); err != nil {
		return err
	}
	w.rows += int64(to - from)
	w.heldRows += to - from
	if w.heldRows >= groupRows || w.heldBytes >= groupBytes {
		return errors.Join(w.closeGroup(), w.out.err)
	}
	return nil
}

func (w *ParquetWriter) closeGroup() error {
	group := w.group
	if group == nil {
		return nil
	}
	w.group, w.heldRows, w.heldBytes = nil, 0, 0
	return group.Close()
}

// start opens the file. The first batch decides which text columns get a dictionary.
func (w *ParquetWriter) start(first *table.Table) error {
	properties := []parquet.WriterProperty{
		parquet.WithCompression(compress.Codecs.Snappy),
		parquet.WithDataPageSize(pageBytes),
		parquet.WithDictionaryDefault(false),
		// A chunk that falls back to plain pages lists its encodings in map order, which varies
		// from run to run. The size of a row group already bounds the dictionary.
		parquet.WithDictionaryPageSizeLimit(math.MaxInt32),
	}
	nodes := make(schema.FieldList, len(w.fields))
	oddCells := metadata.NewKeyValueMetadata()
	for i, f := range w.fields {
		node, err := parquetNode(f)
		if err != nil {
			return err
		}
		nodes[i] = node
		if f.Type == table.Text {
			// Arrow's text statistics point into the batch, which its owner reuses.
			properties = append(properties, parquet.WithStatsFor(f.Name, false), parquet.WithDictionaryFor(f.Name, repetitive(first.Columns[i])))
		}
		if f.OddCell != "" {
			if err := oddCells.Append(oddCellKey+f.Name, f.OddCell); err != nil {
				return err
			}
		}
	}
	root, err := schema.NewGroupNode("schema", parquet.Repetitions.Required, nodes, -1)
	if err != nil {
		return err
	}
	w.file = file.NewParquetWriter(&w.out, root, file.WithWriterProps(parquet.NewWriterProperties(properties...)), file.WithWriteMetadata(oddCells))
	return nil
}

func parquetNode(f table.Field) (schema.Node, error) {
	var logical schema.LogicalType = schema.NoLogicalType{}
	var physical parquet.Type
	switch f.Type {
	case table.Text:
		physical, logical = parquet.Types.ByteArray, schema.StringLogicalType{}
	case table.Integer:
		physical = parquet.Types.Int64
	case table.Number:
		physical = parquet.Types.Double
	case table.Boolean:
		physical = parquet.Types.Boolean
	case table.Date:
		physical, logical = parquet.Types.Int32, schema.DateLogicalType{}
	case table.Timestamp:
		physical, logical = parquet.Types.Int64, schema.NewTimestampLogicalType(true, schema.TimeUnitMicros)
	default:
		return nil, fmt.Errorf("column %q has the unknown type %q", f.Name, f.Type)
	}
	return schema.NewPrimitiveNodeLogical(f.Name, parquet.Repetitions.Optional, logical, physical, -1, -1)
}

// repetitive reports whether under half of a text column's first cells are distinct.
func repetitive(c *table.Column) bool {
	rows := min(c.Len(), 4096)
	seen := make(map[string]bool)
	for row := range rows {
		seen[string(c.Text(row))] = true
	}
	return 2*len(seen) < rows
}

// columnEncoder holds the buffers in which one column takes Parquet's shape: a definition level
// for each cell, and the values without their nulls.
type columnEncoder struct {
	levels []int16
	ints   []int64
	days   []int32
	floats []float64
	bools  []bool
	texts  []parquet.ByteArray
}

func (e *columnEncoder) encode(chunk file.ColumnChunkWriter, c *table.Column, from, to int) (err error) {
	valid := c.Valid[from:to]
	e.levels = e.levels[:0]
	for _, ok := range valid {
		var level int16
		if ok {
			level = 1
		}
		e.levels = append(e.levels, level)
	}
	switch chunk := chunk.(type) {
	case *file.Int64ColumnChunkWriter:
		e.ints = withoutNulls(e.ints[:0], c.Ints[from:to], valid)
		_, err = chunk.WriteBatch(e.ints, e.levels, nil)
	case *file.Float64ColumnChunkWriter:
		e.floats = withoutNulls(e.floats[:0], c.Floats[from:to], valid)
		_, err = chunk.WriteBatch(e.floats, e.levels, nil)
	case *file.Int32ColumnChunkWriter:
		e.ints, e.days = withoutNulls(e.ints[:0], c.Ints[from:to], valid), e.days[:0]
		for _, day := range e.ints {
			if day != int64(int32(day)) {
				return fmt.Errorf("column %q: day %d is beyond Parquet's dates", c.Name, day)
			}
			e.days = append(e.days, int32(day))
		}
		_, err = chunk.WriteBatch(e.days, e.levels, nil)
	case *file.BooleanColumnChunkWriter:
		e.ints, e.bools = withoutNulls(e.ints[:0], c.Ints[from:to], valid), e.bools[:0]
		for _, v := range e.ints {
			e.bools = append(e.bools, v != 0)
		}
		_, err = chunk.WriteBatch(e.bools, e.levels, nil)
	case *file.ByteArrayColumnChunkWriter:
		e.texts = e.texts[:0]
		for i, ok := range valid {
			if ok {
				e.texts = append(e.texts, c.Text(from+i))
			}
		}
		_, err = chunk.WriteBatch(e.texts, e.levels, nil)
	}
	return err
}

func withoutNulls[T int64 | float64](dst, values []T, valid []bool) []T {
	for i, ok := range valid {
		if ok {
			dst = append(dst, values[i])
		}
	}
	return dst
}

// stickyWriter keeps the first error for ParquetWriter to report and hides it from Arrow, which
// panics on some failed writes and ignores others. It also hides the Close method of w.
type stickyWriter struct {
	w   io.Writer
	err error
}

func (s *stickyWriter) Write(p []byte) (int, error) {
	if s.err == nil {
		_, s.err = s.w.Write(p)
	}
	return len(p), nil
}
