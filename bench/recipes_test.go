//go:build linux

package bench

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestManualsQueries runs the SQL of docs/tables.md on two runs of the starter.
func TestManualsQueries(t *testing.T) {
	duckDB(t, "select 1") // skips before anything is built
	page, err := os.ReadFile("../docs/tables.md")
	if err != nil {
		t.Fatal(err)
	}
	program, dir := binary(t), t.TempDir()
	project := filepath.Join(dir, "tailrace.yaml")
	measure(t, program, "init", dir)
	text, err := os.ReadFile(project)
	if err == nil {
		text = bytes.ReplaceAll(text, []byte("uncertainty: {draws: 100}"), nil)
		err = os.WriteFile(project, bytes.ReplaceAll(text, []byte("model: portfolio"), []byte("model: portfolio\n    keep_years: true")), 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	query := func(sql string) string {
		return duckDB(t, strings.ReplaceAll(sql, "'lake/", "'"+dir+"/lake/")).stdout
	}
	queries := regexp.MustCompile("(?s)```sql\n(.*?)```").FindAllStringSubmatch(string(page), -1)
	if len(queries) < 2 {
		t.Fatal("the page has lost its queries")
	}
	measure(t, program, "run", "--config", project)
	var first []int
	for _, q := range queries {
		rows := query(q[1])
		if first = append(first, strings.Count(rows, "\n")+1); rows == "" {
			t.Errorf("no rows from\n%s", q[1])
		}
	}
	measure(t, program, "run", "--config", project, "--var", "retention=17")
	for i, q := range queries {
		want := first[i]
		if strings.Contains(q[1], "lake/runs/") {
			want *= 2
		}
		if got := strings.Count(query(q[1]), "\n") + 1; got != want {
			t.Errorf("%d rows after two runs, want %d, from\n%s", got, want, q[1])
		}
	}

	var exact, sampled, standardError float64
	answer := query(`select (select value from 'lake/latest/metrics.parquet' where scenario = 'base' and subject = 'layer' and metric = 'mean'),
		avg(loss), stddev(loss) / sqrt(count(*)) from 'lake/latest/fire_book_years.parquet' where scenario = 'base' and subject = 'layer'`)
	if _, err := fmt.Sscanf(answer, "%g|%g|%g", &exact, &sampled, &standardError); err != nil || math.Abs(exact-sampled) > 4*standardError {
		t.Errorf("the exact mean, the years' mean and its error are %q (%v)", answer, err)
	}
}
