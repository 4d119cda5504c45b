package ingest

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/table"
)

func paidParquet(t *testing.T, name string, kind table.Type, paid string) File {
	t.Helper()
	rows := table.New("", []table.Field{{Name: "Paid Loss", Type: kind}})
	castStoredText(rows.Columns[0], paid)
	rows.Columns[0].AppendNull()
	var content bytes.Buffer
	w, path := lake.NewParquetWriter(&content, 1), filepath.Join(t.TempDir(), name)
	if err := errors.Join(w.Begin(rows.Fields()), w.Write(rows), w.Close(), os.WriteFile(path, content.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	return File{Name: name, Path: path}
}

func TestParquetSourceWidensAndCasts(t *testing.T) {
	files := []File{paidParquet(t, "a.parquet", table.Integer, "7"), paidParquet(t, "b.parquet", table.Number, "2.5")}
	for _, c := range []struct {
		columns []Column
		want    string
	}{
		{nil, "paid_loss=7 paid_loss= paid_loss=2.5 paid_loss= "},
		{[]Column{{Name: "f", From: "_file"}}, "f=a f=a f=b f=b "},
		{[]Column{{Name: "p", From: "1", Type: table.Integer}}, `p=7 p= b.parquet: row 1: column "Paid Loss": "2.5" cannot`},
		{[]Column{{Name: "paid_loss", Type: table.Date}}, `a.parquet: column "Paid Loss" is stored as integer`},
	} {
		got := ""
		p, err := Source{Columns: c.columns}.openParquet(files)
		if err == nil {
			err = p.read(t.Context(), func(_ File, _ int, batch *table.Table) error {
				for row := range batch.Len() {
					got += p.fields()[0].Name + "=" + batch.Columns[0].Format(row) + " "
				}
				return nil
			})
		}
		if err != nil {
			got += err.Error()
		}
		if !strings.HasPrefix(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
