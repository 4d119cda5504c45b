package lake

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/xitongsys/parquet-go-source/local"
	"github.com/xitongsys/parquet-go/reader"
	"github.com/xitongsys/parquet-go/schema"

	"github.com/tailrace/tailrace/internal/table"
)

// secondReader is a sink that compares Arrow's batches with what xitongsys/parquet-go reads.
type secondReader struct {
	file  *reader.ParquetReader
	names []string
	rows  int64
}

// readTwice checks that both readers find the same cells, and that many rows.
func readTwice(path string, rows int64) (err error) {
	source, err := local.NewLocalFileReader(path)
	if err != nil {
		return err
	}
	file := &reader.ParquetReader{NP: 1, PFile: source, ColumnBuffers: map[string]*reader.ColumnBufferType{}}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the second reader cannot read it: %v", cause)
		}
		file.ReadStop()
		err = errors.Join(err, source.Close())
	}()
	if err := file.ReadFooter(); err != nil {
		return fmt.Errorf("the second reader cannot read it: %w", err)
	}
	// The library turns names into Go identifiers, which makes "a" and "A" one column, so they are numbered.
	second := &secondReader{file: file}
	for i, column := range file.Footer.Schema[1:] {
		second.names, column.Name = append(second.names, column.Name), "C"+strconv.Itoa(i)
		for _, group := range file.Footer.RowGroups {
			group.Columns[i].MetaData.PathInSchema = []string{column.Name}
		}
	}
	file.SchemaHandler = schema.NewSchemaHandlerFromSchemaList(file.Footer.Schema)
	file.RenameSchema()
	if err := StreamTable(path, second); err != nil {
		return err
	}
	if second.rows != rows || file.GetNumRows() != rows {
		return fmt.Errorf("the manifest says %d rows, and the two readers find %d and %d", rows, second.rows, file.GetNumRows())
	}
	return nil
}

func (s *secondReader) Begin(fields []table.Field) error {
	if len(fields) != len(s.names) {
		return fmt.Errorf("the two readers find %d and %d columns", len(fields), len(s.names))
	}
	for i, f := range fields {
		if f.Name != s.names[i] {
			return fmt.Errorf("the two readers name a column %q and %q", f.Name, s.names[i])
		}
	}
	return nil
}

func (s *secondReader) Write(batch *table.Table) error {
	for i, c := range batch.Columns {
		values, _, _, err := s.file.ReadColumnByIndex(int64(i), int64(c.Len()))
		if err != nil {
			return fmt.Errorf("the second reader cannot read column %q: %w", c.Name, err)
		}
		if len(values) != c.Len() {
			return fmt.Errorf("the second reader finds column %q short", c.Name)
		}
		for row, value := range values {
			if !sameCell(c, row, value) {
				return fmt.Errorf("row %d, column %q: the two readers find %q and %v", s.rows+int64(row)+1, c.Name, c.Format(row), value)
			}
		}
	}
	s.rows += int64(batch.Len())
	return nil
}

func sameCell(c *table.Column, row int, value any) bool {
	if value == nil || !c.Valid[row] {
		return value == nil && !c.Valid[row]
	}
	switch v := value.(type) {
	case string:
		return c.Type == table.Text && v == string(c.Text(row))
	case float64:
		return c.Type == table.Number && math.Float64bits(v) == math.Float64bits(c.Floats[row])
	case bool:
		return c.Type == table.Boolean && v == (c.Ints[row] != 0)
	case int32:
		return c.Type == table.Date && int64(v) == c.Ints[row]
	case int64:
		return (c.Type == table.Integer || c.Type == table.Timestamp) && v == c.Ints[row]
	}
	return false
}
