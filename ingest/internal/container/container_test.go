package container

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(errs ...error) { must(0, errors.Join(errs...)) }

func read(t *testing.T, content string, opts Options) (string, error) {
	path := filepath.Join(t.TempDir(), "data")
	check(os.WriteFile(path, []byte(content), 0o600))
	f, err := Detect(t.Context(), path, "f", opts)
	if err != nil {
		return "", err
	}
	s, err := f.Open()
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(s)
	return string(text), errors.Join(err, s.Close())
}

func gzipped(content string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	must(io.WriteString(w, content))
	check(w.Close())
	return out.String()
}

func zipped(names ...string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, name := range names {
		must(io.WriteString(must(w.Create(name)), "in "+name))
	}
	check(w.Close())
	return out.String()
}

func workbook(date1904 bool, formula string) string {
	book := excelize.NewFile()
	must(book.NewSheet("Claims"))
	check(book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904}),
		book.SetCellStr("Claims", "A1", "a,\nb"), book.SetCellBool("Claims", "B1", true))
	for i, code := range []string{"dd/mm/yy", "d mmm yyyy hh:mm", "00000", `#,##0 "days"`, "[h]:mm"} {
		cell := string(rune('A'+i)) + "3"
		check(book.SetCellFloat("Claims", cell, []float64{43861, 43861.75, 501, 1234.56789, 1.5}[i], -1, 64),
			book.SetCellStyle("Claims", cell, cell, must(book.NewStyle(&excelize.Style{CustomNumFmt: &code}))))
	}
	if formula != "" {
		check(book.SetCellFormula("Claims", "C1", formula))
	}
	return must(book.WriteToBuffer()).String()
}

var long = strings.Repeat("1,2\n", blockBytes/4)

var readable = []struct {
	content, want string
	opts          Options
}{
	{content: "", want: ""},
	{content: "\xef\xbb\xbf\"é\"", want: `"é"`},
	{content: "PAR1,b", want: "PAR1,b"},
	{content: "\xff\xfea\x00\xe9\x00\x3d\xd8\x00\xde", want: "aé😀"},
	{content: "a\x00,\x00\xe9\x00", want: "a,é"},
	{content: "\x00a\x00,\x00\xe9", want: "a,é"},
	{content: "\xff\xfe\x00\x00a\x00\x00\x00", want: "a"},
	{content: long + "Z\xfcrich \x80", want: long + "Zürich €"},
	{content: long[1:] + "€", want: long[1:] + "€"},
	{content: "\xcc\xee\xf1\xea\xe2\xe0", want: "Москва", opts: Options{Encoding: "windows-1251"}},
	{content: gzipped("a\xe9,") + gzipped("b"), want: "aé,b"},
	{content: zipped("d/a.csv", "__MACOSX/d/._a.csv"), want: "in d/a.csv"},
	{content: zipped("a", "b"), want: "in b", opts: Options{Member: "b"}},
	{content: workbook(false, ""), want: "\"a, b\",true,,,\n,,,,\n2020-01-31,2020-01-31T18:00:00,00501,1234.56789,36:00:00\n"},
	{content: gzipped(workbook(true, "")), want: "\"a, b\",true,,,\n,,,,\n2024-02-01,2024-02-01T18:00:00,00501,1234.56789,36:00:00\n"},
}

func TestReadsAsUTF8(t *testing.T) {
	for i, c := range readable {
		if got, err := read(t, c.content, c.opts); err != nil || got != c.want {
			t.Errorf("case %d: got %.200q, %v; want %.200q", i, got, err, c.want)
		}
	}
}

func TestRefusesWithTheCause(t *testing.T) {
	for _, c := range []struct {
		content, want string
		opts          Options
	}{
		{content: "é\r\nb\r\n\xe9,", want: "f:3: the text is not valid UTF-8, though line 1"},
		{content: "a\n\xcc\xee\xf1\xea\xe2\xe0", want: "f:2: the text is neither"},
		{content: "Wroc\xb3aw", want: "set encoding"},
		{content: "\xff\xfea\x00\n\x00b", want: "f:2: the text is cut off"},
		{content: long + "\x00", want: "NUL byte"},
		{content: "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", want: "binary"},
		{content: "\n<!DOCTYPE html>", want: "HTML"},
		{content: "\xd0\xcf\x11\xe0", want: ".xls"},
		{content: zipped("a", "b"), want: "set member"},
		{content: gzipped(strings.Repeat("0", ratioFreeBytes+1)), want: "limit"},
		{content: workbook(false, "C3+1"), want: "cell C1"},
		{content: workbook(false, ""), want: `"Claims"`, opts: Options{Sheet: "Claim"}},
		{content: "a,b", want: "not a workbook", opts: Options{Sheet: "x"}},
	} {
		if _, err := read(t, c.content, c.opts); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v; want %q", err, c.want)
		}
	}
}

func TestTruncatedArchivesNeverPass(t *testing.T) {
	for _, whole := range []string{gzipped("a,b\n1,2\n"), zipped("a.csv")} {
		for end := len(zipMagic); end < len(whole); end++ {
			if text, err := read(t, whole[:end], Options{}); err == nil || errors.Is(err, io.EOF) {
				t.Errorf("%d of %d bytes gave %q, %v", end, len(whole), text, err)
			}
		}
	}
}

func FuzzTextIsUTF8(f *testing.F) {
	for _, c := range readable {
		f.Add(c.content[:min(len(c.content), 16<<10)])
	}
	f.Fuzz(func(t *testing.T, content string) {
		if text, err := read(t, content, Options{}); err == nil && !utf8.ValidString(text) {
			t.Errorf("%q gave %q", content, text)
		}
	})
}
