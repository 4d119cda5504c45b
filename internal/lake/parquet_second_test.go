package lake

import (
	"path/filepath"
	"testing"

	"github.com/tailrace/tailrace/internal/table"
)

func TestReadTwice(t *testing.T) {
	alike := everyType(3, 10, 0.2)
	alike.Columns[0].Name, alike.Columns[1].Name, alike.Columns[2].Name = "a", "A", "é.x y"
	for _, want := range []*table.Table{everyType(2, 0, 0), everyType(2, 50, 1), everyType(2, 150_000, 0.2), alike} {
		path := filepath.Join(t.TempDir(), "t.parquet")
		roundTrip(t, path, want, 7001)
		if err := readTwice(path, int64(want.Len())); err != nil {
			t.Error(err)
		}
		if want.Len() < 100 && readTwice(path, int64(want.Len())+1) == nil {
			t.Error("a wrong row count passed")
		}
	}
}
