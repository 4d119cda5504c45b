package main

import (
	"strings"
	"testing"
)

// sample has synthetic figures.
const sample = `goos: linux
BenchmarkLayer
BenchmarkLayer/0.5/fft
BenchmarkLayer/0.5/fft-2   	       3	    612345 ns/op	         0.07000 peer-ms	         0.1143 times-faster
BenchmarkMainJob-2   	       3	 940000000 ns/op	         0.8800 cold-s
BenchmarkNew   	       3	2500000000 ns/op	      1241.4 widgets
    duckdb_test.go:21: needs DuckDB
--- SKIP: BenchmarkIngest/100MB
PASS
`

func TestTable(t *testing.T) {
	const want = `
| Benchmark | Figure | Value |
| --- | --- | ---: |
| Layer/0.5/fft | Time, ms | 0.612 |
| Layer/0.5/fft | Peer, ms | 0.07 |
| Layer/0.5/fft | Times faster than the peer | 0.114 |
| MainJob | Into an empty lake, s | 0.88 |
| New | Time, s | 2.5 |
| New | widgets | 1241 |
| Ingest/100MB | | skipped |
`
	var got strings.Builder
	if err := tabulate(strings.NewReader(sample), &got); err != nil || got.String() != want {
		t.Errorf("got%s(%v)\nwant%s", &got, err, want)
	}
}

func TestFailures(t *testing.T) {
	for input, want := range map[string]string{
		"PASS\n": "no benchmark ran",
		sample + "    --- FAIL: BenchmarkGPD/evd\n": "GPD/evd failed",
		sample + "BenchmarkCut-2 3 5 ns/op 7\n":     "not pairs",
	} {
		if err := tabulate(strings.NewReader(input), new(strings.Builder)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
