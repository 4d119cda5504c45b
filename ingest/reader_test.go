package ingest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tailrace/tailrace/internal/table"
)

// load saves texts in dir as a.csv, b.csv and so on, and reads them.
func load(dir string, s Source, opts Options, texts ...string) (*table.Table, Report, error) {
	for i, text := range texts {
		if err := os.WriteFile(filepath.Join(dir, string(rune('a'+i))+".csv"), []byte(text), 0o600); err != nil {
			return nil, Report{}, err
		}
	}
	s.Path = "*.csv"
	files, err := s.Files(context.Background(), dir, "")
	if err != nil {
		return nil, Report{}, err
	}
	r, err := s.Open(context.Background(), "t", files, opts)
	if err != nil {
		return nil, Report{}, err
	}
	out := &table.Table{Name: "t"}
	report, err := r.Read(context.Background(), out, nil)
	return out, report, err
}

// render returns "name:type=cell|cell" for each column, with ∅ for a null.
func render(t *table.Table) string {
	columns := make([]string, len(t.Columns))
	for i, c := range t.Columns {
		cells := make([]string, c.Len())
		for row := range cells {
			if cells[row] = c.Format(row); !c.Valid[row] {
				cells[row] = "∅"
			}
		}
		columns[i] = fmt.Sprintf("%s:%s=%s", c.Name, c.Type, strings.Join(cells, "|"))
	}
	return strings.Join(columns, " ")
}

func TestRead(t *testing.T) {
	const plain = "a:integer=1|3 b:number=2.5|4"
	for _, c := range []struct {
		name   string
		source Source
		texts  []string
		want   string
	}{
		{"mark and quoted header", Source{}, []string{"\ufeff\"A\",\"B\"\r\n1,2.5\r\n3,4"}, plain},
		{"semicolons, CR and blanks", Source{}, []string{"a;b\r\r1; 2.5 \r;\r3;4\r"}, plain},
		{"tabs below comments", Source{}, []string{"# it's \"raw, data\n# x\ty\na\tb\n1\t2.5\n3\t4\n"}, plain},
		{"pipes below a title", Source{}, []string{"Claims, 2020\n\na|b\n1|2.5\n3|4\n"}, plain},
		{"title as wide as the table", Source{}, []string{"Claims, by year\na,b\n1,2.5\n3,4\n"}, plain},
		{"padded title", Source{}, []string{"Claims,\n,\na,b\n1,2.5\n3,4\n"}, plain},
		{"glob in another order", Source{}, []string{"a,b\n1,2.5\n", "B;A\n4;3\n"}, plain},
		{"declared header", Source{Header: new(2)}, []string{"x,y\na,b\n1,2.5\n3,4\n"}, plain},
		{"no header", Source{Header: new(0)}, []string{"1,2\n3,4\n"}, "column_1:integer=1|3 column_2:integer=2|4"},
		{"years as headers", Source{}, []string{"line,1,2,3\nfire,7,8,9\n"}, "line:text=fire x1:integer=7 x2:integer=8 x3:integer=9"},
		{"one column", Source{}, []string{"loss\n1\n2\n"}, "loss:integer=1|2"},
		{"no rows", Source{}, []string{"a,b\n"}, "a:text= b:text="},
		{"declared point", Source{Notation: Notation{Decimal: "."}}, []string{"a;b\n1.234;x\n"}, "a:number=1.234 b:text=x"},
		{"quotes", Source{}, []string{"a,b\n\"x,\"\"y\"\"\nz\",5\" pipe\n"}, "a:text=x,\"y\"\nz b:text=5\" pipe"},
		{"types", Source{}, []string{"zip,id,ok,on,at\n007,99999999999999999999,TRUE,2020-01-31,2020-01-31\n12,1,false,NA,2020-01-31T01:00+01:00\n"},
			"zip:text=007|12 id:text=99999999999999999999|1 ok:boolean=true|false on:date=2020-01-31|∅ at:timestamp=2020-01-31T00:00:00Z|2020-01-31T00:00:00Z"},
		{"missing", Source{Missing: []string{"-99"}}, []string{"n,country\n.,NA\n-99,N/A\n.5,SE\n"}, "n:number=∅|∅|0.5 country:text=NA|∅|SE"},
		{"columns", Source{Columns: []Column{{Name: "f", From: "_file"}, {Name: "d", From: "1", Type: table.Date}, {Name: "adj_close"}, {Name: "n", From: "N", Type: table.Integer}}},
			[]string{",Adj Close,n,other\n2020-01-01 00:30+01:00,1.5,1e+05,x\n"}, "f:text=a d:date=2020-01-01 adj_close:number=1.5 n:integer=100000"},
		{"derive and where", Source{Derive: []Derived{{"c", "a * 2"}, {"d", "8 / c"}, {"e", "a"}}, Where: "c > 0"}, []string{"a\n0\n2\n"}, "a:integer=2 c:integer=4 d:number=2 e:integer=2"},
	} {
		got, _, err := load(t.TempDir(), c.source, Options{}, c.texts...)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if render(got) != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.name, render(got), c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		source Source
		texts  []string
		want   string
	}{
		{Source{}, []string{""}, "a.csv is empty"},
		{Source{}, []string{"1,2\n3,4\n"}, "a.csv:1: \"1,2\" looks like data"},
		{Source{}, []string{"fire,2\nhail,4\n"}, "looks like data"},
		{Source{}, []string{"a,b\nx,y,z\nu,v,w\n"}, "a.csv:2: the row has 3 cells, but line 1 has 2"},
		{Source{}, []string{"a;b\n1.234;x\n"}, `a.csv:2: column "a": "1.234" may have a decimal mark or a thousands separator`},
		{Source{Columns: []Column{{Name: "a", Type: table.Number}}}, []string{"a;b\n1.234;x\n"}, "thousands separator"},
		{Source{}, []string{"a,b\n\"x\ny\",2\n1,234,5\n"}, `a.csv:4: the row that starts with "1" has 3 cells`},
		{Source{}, []string{"a,b\n1,2\n3,\"x\n5,6\n"}, `a.csv:3: column "b": a quote opens`},
		{Source{}, []string{"a,b\n1,2\n3,\"x\n" + strings.Repeat("5,6\n", 5<<20)}, `a.csv:3: a quote opens`},
		{Source{}, []string{"a,b\n1,2\n", "a,c\n1,2\n"}, `b.csv:1: no column "b"`},
		{Source{}, []string{"a,b\n1,2\n", "a,b,c\n1,2,3\n"}, `b.csv:1: column "c" is not in a.csv`},
		{Source{}, []string{"Loss,Loss %\n1,2\n", "Loss %,Loss\n1,2\n"}, "several read like"},
		{Source{Columns: []Column{{Name: "los"}}}, []string{"loss,b\n1,2\n"}, `did you mean "loss"?`},
		{Source{Columns: []Column{{Name: "a"}}}, []string{"a,a\n1,2\n"}, "columns 1 and 2"},
		{Source{Columns: []Column{{Name: "a", From: "1"}}}, []string{"year,1\n1,2\n"}, "both a position and a header"},
		{Source{Columns: []Column{{Name: "a", Type: table.Integer}, {Name: "b", Type: table.Date}}}, []string{"a,b\n1,2021-02-29\n1.5,\n"}, `a.csv:2: column "b": "2021-02-29" is not a date`},
		{Source{Where: "a > 0", Derive: []Derived{{"l", "log(b)"}}}, []string{"a,b\n0,0\n1,1\n1,-1\n"}, "a.csv:4: derive.l: log(b) has no finite value when b is -1"},
		{Source{Columns: []Column{{Name: "a", Type: "numbr"}}}, []string{"a\n1\n"}, `columns.a.type: no type "numbr"; did you mean "number"?`},
	} {
		if _, _, err := load(t.TempDir(), c.source, Options{}, c.texts...); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestWholeColumnDecides(t *testing.T) {
	text := "n,paid\n" + strings.Repeat("1,2\n", 300_000) + "1.5,tbc\n"
	var done, total int64
	got, report, err := load(t.TempDir(), Source{Where: "n > 1"}, Options{Jobs: 3, Progress: func(d, t int64) { done, total = d, t }}, text)
	if err != nil {
		t.Fatal(err)
	}
	const odd = `a.csv:300002: column "paid": "tbc" is not a number`
	if render(got) != "n:number=1.5 paid:text=tbc" || got.Columns[1].OddCell != odd || len(report.Warnings) != 1 {
		t.Errorf("got %s, %+v", render(got), report)
	}
	if report.Read != 300_001 || report.Kept != 1 || report.Filtered != 300_000 || done != total || total != 2*int64(len(text)) {
		t.Errorf("got %+v after %d of %d bytes", report, done, total)
	}
}

func TestBlame(t *testing.T) {
	for where, wantSetting := range map[string]bool{"los > 1": true, "paid > 1": false} {
		_, _, err := load(t.TempDir(), Source{Where: where}, Options{}, "paid\n1\ntbc\n")
		var setting *SettingError
		if err == nil || errors.As(err, &setting) != wantSetting || !strings.HasPrefix(err.Error(), "where: ") {
			t.Errorf("%s: got %v", where, err)
		}
	}
}

func TestFiles(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "book [1]")
	if err := os.MkdirAll(filepath.Join(dir, "data"), 0o700); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"fires.csv", "cars.csv", ".~lock.csv"} {
		if err := os.WriteFile(filepath.Join(dir, "data", name), []byte("a\n"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	files, err := Source{Path: "d*/*.csv"}.Files(t.Context(), dir, "")
	if err != nil || len(files) != 2 || files[0] != (File{Name: filepath.Join("data", "cars.csv"), Path: filepath.Join(dir, "data", "cars.csv"), Size: 2}) {
		t.Errorf("got %v, %v", files, err)
	}
	for path, want := range map[string]string{"data/fire.csv": `did you mean "fires.csv"?`, "dat/*.csv": `did you mean "data"?`, "data": "is a folder"} {
		if _, err := (Source{Path: path}).Files(t.Context(), dir, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", path, err)
		}
	}
}

func TestNames(t *testing.T) {
	got := layout{header: []string{"Adj Close", "K", "ClaimTimes", "DGS10", "", "Paid", "paid", "paid_2", "Mkt-RF", "CPIAdjusted", "2019", "Skadeår"}}.names()
	want := []string{"adj_close", "k", "claim_times", "dgs10", "column_5", "paid", "paid_3", "paid_2", "mkt_rf", "cpi_adjusted", "x2019", "skadeår"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

// However a table is saved and cut into chunks, it reads back the same, and a bad row is found on its line.
func TestAnySpellingReadsBack(t *testing.T) {
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		separator := rapid.SampledFrom([]string{",", ";", "\t", "|"}).Draw(t, "separator")
		ending := rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "ending")
		want := table.New("t", []table.Field{{Name: "note", Type: table.Text}, {Name: "n", Type: table.Integer}})
		text := "note" + separator + "n" + ending
		for range rapid.IntRange(1, 20).Draw(t, "rows") {
			note, n := rapid.StringMatching(`(x|"x)[",;|\r\n é]{0,6}[x"]`).Draw(t, "note"), rapid.Int64().Draw(t, "n")
			want.Columns[0].AppendText([]byte(note))
			want.Columns[1].AppendInt(n)
			if note[0] == '"' || strings.ContainsAny(note, ",;|\r\n") || rapid.Bool().Draw(t, "quoted") {
				note = ` "` + strings.ReplaceAll(note, `"`, `""`) + `"`
			}
			text += note + separator + strconv.FormatInt(n, 10) + strings.Repeat(ending, rapid.IntRange(1, 2).Draw(t, "endings"))
		}
		opts := Options{Jobs: rapid.IntRange(1, 4).Draw(t, "jobs"), chunkBytes: rapid.IntRange(1, 200).Draw(t, "chunk")}
		got, _, err := load(dir, Source{}, opts, text)
		if err != nil {
			t.Fatal(err)
		}
		if render(got) != render(want) {
			t.Fatalf("got %q, want %q", render(got), render(want))
		}
		line := 1 + strings.Count(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), "\n")
		if _, _, err := load(dir, Source{}, opts, text+"7"); err == nil || !strings.HasPrefix(err.Error(), fmt.Sprintf("a.csv:%d:", line)) {
			t.Fatalf("got %v, want line %d", err, line)
		}
	})
}

func TestNoTextPanics(t *testing.T) {
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringOf(rapid.SampledFrom([]rune("a1.,,;\t\"# \r\n\n"))).Draw(t, "text")
		if got, report, err := load(dir, Source{}, Options{chunkBytes: 3}, text); err == nil && report.Read != int64(got.Len()) {
			t.Fatalf("read %d rows, kept %d", report.Read, got.Len())
		}
	})
}

func TestNumbersAgreeWithStrconv(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`[-+]?([0-9]{1,22}(\.[0-9]{0,22})?|\.[0-9]{1,22})([eE][-+]?[0-9]{1,2})?`).Draw(t, "text")
		want, err := strconv.ParseFloat(text, 64)
		if got, ok := (&style{}).number([]byte(text)); err != nil || !ok || math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("got %v, want %v", got, want)
		}
		whole, err := strconv.ParseInt(text, 10, 64)
		if got, ok := (&style{}).integer([]byte(text)); err == nil && (!ok || got != whole) || ok && float64(got) != want {
			t.Fatalf("got %d, %v", got, ok)
		}
	})
}

type discard struct{}

func (discard) Begin([]table.Field) error { return nil }
func (discard) Write(*table.Table) error  { return nil }

func BenchmarkBothPasses(b *testing.B) {
	const rows = 500_000
	text := "id,date,line,paid,reserve,state\n" + strings.Repeat("1234567,2020-01-31,motor liability,12345.67,890.1,\"Ohio, US\"\n", rows)
	file := File{Name: "a.csv", Path: filepath.Join(b.TempDir(), "a.csv"), Size: int64(len(text))}
	if err := os.WriteFile(file.Path, []byte(text), 0o600); err != nil {
		b.Fatal(err)
	}
	b.ReportAllocs()
	for b.Loop() {
		r, err := Source{Path: file.Name}.Open(b.Context(), "t", []File{file}, Options{Jobs: 2})
		if err != nil {
			b.Fatal(err)
		}
		if _, err := r.Read(b.Context(), discard{}, nil); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(6*rows*float64(b.N)/b.Elapsed().Seconds(), "cells/s")
}
