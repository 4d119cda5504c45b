//go:build linux

package bench

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/table"
)

// duckDB runs sql. The time is that of the query alone, and stdout holds its rows.
func duckDB(tb testing.TB, sql string) usage {
	tb.Helper()
	if _, err := os.Stat("duckdb/node_modules"); err != nil {
		tb.Skip("needs DuckDB: make bench/duckdb/node_modules")
	}
	u := measure(tb, "node", "duckdb/query.js", sql)
	seconds, rows, _ := strings.Cut(u.stdout, "\n")
	var err error
	if u.seconds, err = strconv.ParseFloat(seconds, 64); err != nil {
		tb.Fatal(err)
	}
	u.stdout = strings.TrimSpace(rows)
	return u
}

// TestParquetRoundTripThroughDuckDB reads what DuckDB writes, writes it again, and has DuckDB
// compare the types and every value.
func TestParquetRoundTripThroughDuckDB(t *testing.T) {
	const rows = `select i, (i % 100 - 50)::tinyint a, (4e9 + i)::uinteger b, nullif(i % 7, 0) / 3 c, i % 3 = 0 d,
		case when i % 5 > 0 then 'é' || i end e, 'k' || i % 9 f, date '1960-01-01' + (i % 30000)::int g,
		make_timestamp(i * 1000003 - 99999999) h, make_timestamp(i * 1000)::timestamp_ms j, make_timestamp(i)::timestamp_ns k,
		((i - 500) * 0.01)::decimal(9, 2) l, ((i - 500) * 0.01)::decimal(30, 4) m, (i / 4)::float n, nullif(i % 3, 1) = 0 o from range(150000) t(i)`
	const types = "BIGINT BIGINT BIGINT DOUBLE BOOLEAN VARCHAR VARCHAR DATE TIMESTAMPTZ TIMESTAMPTZ TIMESTAMPTZ DOUBLE DOUBLE DOUBLE BOOLEAN"
	for _, options := range []string{"compression snappy", "compression zstd", "compression gzip", "compression uncompressed"} {
		t.Run(options, func(t *testing.T) {
			theirs, ours := filepath.Join(t.TempDir(), "theirs.parquet"), filepath.Join(t.TempDir(), "ours.parquet")
			duckDB(t, fmt.Sprintf("copy (select *, [i] nested from (%s)) to '%s' (%s)", rows, theirs, options))
			if err := copyFlatColumns(theirs, ours); err != nil {
				t.Fatal(err)
			}
			got := duckDB(t, fmt.Sprintf(`select (select string_agg(replace(column_type, ' WITH TIME ZONE', 'TZ'), ' ') from (describe from '%s')),
				(select count(*) from ((select * replace (epoch_us(h) as h, epoch_us(j) as j, epoch_us(k) as k) from '%[1]s') intersect all
				(select * replace (epoch_us(h) as h, epoch_us(j) as j, epoch_us(k) as k, l::text::double as l, m::text::double as m) from (%s))))`, ours, rows))
			if want := types + "|150000"; got.stdout != want {
				t.Errorf("got %s\nwant %s", got.stdout, want)
			}
		})
	}
}

func copyFlatColumns(from, to string) error {
	fields, err := lake.ForeignFields(from)
	if err != nil {
		return err
	}
	var flat []table.Field
	var positions []int
	for i, f := range fields {
		if f.Type != "" {
			flat, positions = append(flat, f), append(positions, i)
		}
	}
	out, err := os.Create(to)
	if err != nil {
		return err
	}
	w := lake.NewParquetWriter(out, 2)
	return errors.Join(w.Begin(flat), lake.StreamForeign(from, positions, func(_ int, batch *table.Table) error { return w.Write(batch) }), w.Close(), out.Close())
}
