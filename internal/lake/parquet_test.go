package lake

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xitongsys/parquet-go-source/local"
	"github.com/xitongsys/parquet-go/reader"
	"pgregory.net/rapid"

	"github.com/tailrace/tailrace/internal/table"
)

// everyType returns a table with a column of each type, whose cells are null with probability nulls.
func everyType(seed uint64, rows int, nulls float64) *table.Table {
	random := rand.New(rand.NewPCG(seed, 1))
	t := table.New("t", []table.Field{
		{Name: "id", Type: table.Text, OddCell: `a.csv:2: column "id": "x" is not a number`},
		{Name: "line", Type: table.Text}, {Name: "count", Type: table.Integer}, {Name: "paid", Type: table.Number},
		{Name: "open", Type: table.Boolean}, {Name: "day", Type: table.Date}, {Name: "at", Type: table.Timestamp},
	})
	for range rows {
		for _, c := range t.Columns {
			switch {
			case random.Float64() < nulls:
				c.AppendNull()
			case c.Name == "id":
				c.AppendText(fmt.Appendf(nil, "skade-ø-%d", random.Int64()))
			case c.Name == "line":
				c.AppendText([]byte([]string{"", "fire", "motor"}[random.IntN(3)]))
			case c.Type == table.Number:
				c.AppendFloat(random.NormFloat64())
			case c.Type == table.Boolean:
				c.AppendInt(random.Int64N(2))
			case c.Type == table.Date:
				c.AppendInt(random.Int64N(100_000) - 50_000)
			default:
				c.AppendInt(int64(random.Uint64()))
			}
		}
	}
	return t
}

// encodeInBatches writes t through one reused batch, as a stream does.
func encodeInBatches(t *table.Table, batchRows, jobs int) ([]byte, error) {
	var out bytes.Buffer
	w := NewParquetWriter(&out, jobs)
	err := w.Begin(t.Fields())
	batch := table.New("", t.Fields())
	for row := 0; row < t.Len() && err == nil; row++ {
		for i, c := range batch.Columns {
			c.AppendCell(t.Columns[i], row)
		}
		if batch.Len() == batchRows || row == t.Len()-1 {
			err = w.Write(batch)
			batch.Reset()
		}
	}
	err = errors.Join(err, w.Close())
	return out.Bytes(), err
}

func roundTrip(t rapid.TB, path string, want *table.Table, batchRows int) {
	one, errOne := encodeInBatches(want, batchRows, 1)
	four, errFour := encodeInBatches(want, batchRows, 4)
	if err := errors.Join(errOne, errFour, os.WriteFile(path, one, 0o600)); err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(one, four) {
		t.Fatal("the bytes depend on the number of jobs")
	}
	got, err := ReadTable(path, "t")
	if err != nil {
		t.Fatal(err)
	}
	for i, w := range want.Columns {
		g := got.Columns[i]
		if g.Field != w.Field || !slices.Equal(g.Valid, w.Valid) || !slices.Equal(g.Ints, w.Ints) ||
			!slices.Equal(g.Floats, w.Floats) || !slices.Equal(g.Offsets, w.Offsets) || !bytes.Equal(g.Bytes, w.Bytes) {
			t.Fatalf("column %s changed", w.Name)
		}
	}
}

func TestParquetRoundTrip(t *testing.T) {
	path := filepath.Join(t.TempDir(), "t.parquet")
	roundTrip(t, path, everyType(1, 0, 0), 1)
	roundTrip(t, path, everyType(1, groupRows+20_001, 0.1), 17_003)
	rapid.Check(t, func(t *rapid.T) {
		nulls := rapid.SampledFrom([]float64{0, 0.3, 0.99, 1}).Draw(t, "nulls")
		want := everyType(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(0, 300).Draw(t, "rows"), nulls)
		roundTrip(t, path, want, rapid.IntRange(1, 300).Draw(t, "batch"))
	})
}

func TestParquetInSecondReader(t *testing.T) {
	for _, want := range []*table.Table{everyType(2, 0, 0), everyType(2, 50, 1), everyType(2, 20_000, 0.2)} {
		path := filepath.Join(t.TempDir(), "t.parquet")
		roundTrip(t, path, want, 7001)
		f, err := local.NewLocalFileReader(path)
		if err != nil {
			t.Fatal(err)
		}
		r, err := reader.NewParquetColumnReader(f, 1)
		if err != nil || r.GetNumRows() != int64(want.Len()) {
			t.Fatalf("opening %d rows: %v", want.Len(), err)
		}
		for i, c := range want.Columns {
			if want.Len() == 0 {
				break
			}
			values, _, _, err := r.ReadColumnByIndex(int64(i), int64(want.Len()))
			if err != nil || len(values) != want.Len() {
				t.Fatalf("column %s: %d values, %v", c.Name, len(values), err)
			}
			for row, v := range values {
				var cell string
				switch {
				case !c.Valid[row]:
					cell = "<nil>"
				case c.Type.Temporal():
					cell = fmt.Sprint(c.Ints[row])
				case c.Type == table.Number:
					cell = fmt.Sprint(c.Floats[row])
				default:
					cell = c.Format(row)
				}
				if fmt.Sprint(v) != cell {
					t.Fatalf("column %s, row %d: got %v, want %s", c.Name, row, v, cell)
				}
			}
		}
		r.ReadStop()
		if err := f.Close(); err != nil {
			t.Fatal(err)
		}
	}
}

func TestParquetColumnsAndDamage(t *testing.T) {
	path := filepath.Join(t.TempDir(), "t.parquet")
	want := everyType(3, 10, 0)
	roundTrip(t, path, want, 10)
	got, err := ReadTable(path, "t", "paid", "id")
	if err != nil || !slices.Equal(got.Names(), []string{"paid", "id"}) || !slices.Equal(got.Columns[0].Floats, want.Columns[3].Floats) {
		t.Fatalf("got %v, %v", got, err)
	}
	if _, err := ReadTable(path, "t", "payd"); err == nil || !strings.Contains(err.Error(), `did you mean "paid"`) {
		t.Errorf("a wrong column gave %v", err)
	}
	if err := os.Truncate(path, 100); err != nil {
		t.Fatal(err)
	}
	if _, err := ReadFields(path); err == nil {
		t.Error("a cut-off file was read")
	}
}

type fullDisk struct{}

var errFullDisk = errors.New("no space left")

func (fullDisk) Write([]byte) (int, error) { return 0, errFullDisk }

func TestParquetReportsFailedWrite(t *testing.T) {
	w, batch := NewParquetWriter(fullDisk{}, 1), everyType(4, 10, 0)
	if err := errors.Join(w.Begin(batch.Fields()), w.Write(batch), w.Close()); !errors.Is(err, errFullDisk) {
		t.Errorf("got %v", err)
	}
}
