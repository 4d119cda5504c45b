package ingest

import (
	"strings"
	"testing"
)

func TestNamesAndStems(t *testing.T) {
	for _, c := range []struct{ path, name, stem string }{
		{"prices/a.csv.gz", "prices/a.csv.gz", "a"},
		{"BRK.B.csv", "BRK.B.csv", "BRK.B"},
		{"BRK.B.zip", "BRK.B.zip", "BRK.B"},
		{"a%20b?.csv", "a%20b?.csv", "a%20b?"},
		{"https://u:p@ss@example.org/x@y/a%20b.CSV.GZ?key=a/b.c#top", "https://example.org/x@y/a%20b.CSV.GZ", "a b"},
	} {
		if f := (File{Name: PublicName(c.path)}); f.Name != c.name || f.stem() != c.stem {
			t.Errorf("%s: got %q and %q, want %q and %q", c.path, f.Name, f.stem(), c.name, c.stem)
		}
	}
}

func TestDownloadSettings(t *testing.T) {
	for want, d := range map[string]Download{
		"timeout: ":       {Timeout: "30"},
		"retries: ":       {Retries: new(11)},
		"headers.Range: ": {Headers: []RequestHeader{{"Range", "bytes=0-9"}}},
		"headers.X-Key: ": {Headers: []RequestHeader{{"X-Key", "a\n"}}},
	} {
		if err := (Source{Path: "http://127.0.0.1/a.csv", Download: d}).Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
