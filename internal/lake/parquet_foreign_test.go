package lake

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"

	"github.com/tailrace/tailrace/internal/table"
)

// foreignFile holds one row of required columns, in types that the lake never writes.
func foreignFile(tb testing.TB) []byte {
	tb.Helper()
	type row struct {
		Spark    parquet.Int96
		Unsigned uint32
		Gap      float32
		Cents    int64 `parquet:"logical=decimal, logical.precision=12, logical.scale=2"`
		Nanos    int64 `parquet:"logical=timestamp, logical.unit=nanos"`
	}
	layout, err := schema.NewSchemaFromStruct(row{})
	if err != nil {
		tb.Fatal(err)
	}
	var out bytes.Buffer
	w := file.NewParquetWriter(&out, layout.Root())
	group := w.AppendRowGroup()
	const noon = uint64(12 * time.Hour)
	for _, values := range []any{
		[]parquet.Int96{parquet.NewInt96([3]uint32{uint32(noon & math.MaxUint32), uint32(noon >> 32), 2_451_545})},
		[]int32{-1}, []float32{float32(math.NaN())}, []int64{-12345}, []int64{-1},
	} {
		chunk, err := group.NextColumn()
		if err != nil {
			tb.Fatal(err)
		}
		if err := errors.Join(writeIf[parquet.Int96](chunk, values), writeIf[int32](chunk, values), writeIf[float32](chunk, values), writeIf[int64](chunk, values)); err != nil {
			tb.Fatal(err)
		}
	}
	if err := errors.Join(group.Close(), w.Close()); err != nil {
		tb.Fatal(err)
	}
	return out.Bytes()
}

func writeIf[T any](chunk file.ColumnChunkWriter, values any) (err error) {
	w, fits := chunk.(interface {
		WriteBatch([]T, []int16, []int16) (int64, error)
	})
	if typed, ok := values.([]T); ok && fits {
		_, err = w.WriteBatch(typed, nil, nil)
	}
	return err
}

func firstForeignRow(t *testing.T, content []byte) (string, error) {
	path := filepath.Join(t.TempDir(), "foreign.parquet")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	var cells []string
	err := StreamForeign(path, []int{0, 1, 2, 3, 4}, func(_ int, batch *table.Table) error {
		for _, c := range batch.Columns {
			cells = append(cells, c.Format(0))
		}
		return nil
	})
	return strings.Join(cells, "|"), err
}

func TestForeignTypes(t *testing.T) {
	const want = "2000-01-01T12:00:00Z|4294967295||-123.45|1969-12-31T23:59:59.999999Z"
	if got, err := firstForeignRow(t, foreignFile(t)); err != nil || got != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestTruncatedForeignFilesFail(t *testing.T) {
	whole := foreignFile(t)
	for end := 0; end < len(whole); end += 7 {
		if _, err := firstForeignRow(t, whole[:end]); err == nil {
			t.Errorf("%d of %d bytes passed", end, len(whole))
		}
	}
}
