package reports

import (
	"strings"
	"testing"
)

func TestFigure(t *testing.T) {
	for _, c := range []struct {
		value, err Number
		want       string
	}{
		{85_234_567, 200_000, "85.2M"}, {54.18992, 0, "54.19"}, {54.18992, 0.4, "54.2"}, {-123456, 0, "-123,500"},
		{999_999.9, 0, "1M"}, {0.000123, 0.00001, "0.00012"}, {3.598e13, 0, "35.98T"}, {Null(), 0, "–"}, {5, 90, "5"},
	} {
		if got := Figure(c.value, c.err); got != c.want {
			t.Errorf("Figure(%v, %v) = %q, want %q", c.value, c.err, got, c.want)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	type row struct {
		Name string `json:"name"`
	}
	rows := Tabulate("t", []row{{"=1+1"}, {"-5"}, {""}, {"\x1b[2J"}})
	for format, want := range map[string]string{
		"csv":   "name\n'=1+1\n-5\n\"\"\n\x1b[2J\n",
		"table": "name\n=1+1\n-5\n\n\\x1b[2J\n",
		"json":  "[\n{\"name\":\"=1+1\"},\n{\"name\":\"-5\"},\n{\"name\":\"\"},\n{\"name\":\"\\u001b[2J\"}\n]\n",
	} {
		var out strings.Builder
		printer, _ := NewPrinter(&out, format)
		if err := Print(printer, rows); err != nil || out.String() != want {
			t.Errorf("%s: got %q, want %q (%v)", format, &out, want, err)
		}
	}
}
