package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/xitongsys/parquet-go-source/local"
	"github.com/xitongsys/parquet-go/reader"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/table"
)

var runIDs = regexp.MustCompile(`\d{8}T\d{6}Z-[0-9a-f]{4}`)

func TestJobsChangeNoBit(t *testing.T) {
	project := quickStarter(t)
	results := func(jobs string) (all string) {
		dir := t.TempDir()
		tailrace(t, "run", "--config", project, "--lake", dir, "--jobs", jobs,
			"--set", "simulations.life_cover.method=monte_carlo", "--set", "simulations.fire_book.method=monte_carlo", "--set", "simulations.fire_book.years=20000")
		for _, name := range []string{"weeks", "parameters", "diagnostics", "metrics", "curves", "series"} {
			all += tailrace(t, "show", name, "--lake", dir, "--format", "csv")
		}
		return runIDs.ReplaceAllString(all, "")
	}
	if one, four := results("1"), results("4"); one != four || !strings.Contains(one, "monte_carlo") {
		t.Errorf("--jobs 1 and --jobs 4 differ, or nothing was sampled")
	}
}

func latestRun(t *testing.T, dir string) *lake.Run {
	t.Helper()
	store, err := lake.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	run, err := store.Run(lake.Latest)
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func TestSecondReaderFindsTheSameValues(t *testing.T) {
	dir := t.TempDir()
	tailrace(t, "run", "--config", quickStarter(t), "--lake", dir)
	run := latestRun(t, dir)
	if len(run.Outputs) < 18 {
		t.Fatalf("only %d files were published", len(run.Outputs))
	}
	for _, file := range run.Outputs {
		name, isTable := strings.CutSuffix(file.Name, ".parquet")
		if !isTable {
			continue
		}
		want, err := csv.NewReader(strings.NewReader(tailrace(t, "show", name, "--lake", dir, "--format", "csv"))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		source, err := local.NewLocalFileReader(filepath.Join(run.Dir, file.Name))
		if err != nil {
			t.Fatal(err)
		}
		second, err := reader.NewParquetColumnReader(source, 1)
		if err != nil || second.GetNumRows() != file.Rows || int64(len(want)) != file.Rows+1 {
			t.Fatalf("%s: the row counts differ: %v", name, err)
		}
		for column := 0; column < len(want[0]) && file.Rows > 0; column++ {
			values, _, _, err := second.ReadColumnByIndex(int64(column), file.Rows)
			if err != nil || int64(len(values)) != file.Rows {
				t.Fatalf("%s: column %d has %d values: %v", name, column, len(values), err)
			}
			annotation := second.Footer.Schema[column+1].GetLogicalType()
			for row, value := range values {
				got := fmt.Sprint(value)
				switch v := value.(type) {
				case nil:
					got = ""
				case float64:
					got = table.FormatFloat(v)
				case int32:
					got = time.Unix(int64(v)*86400, 0).UTC().Format(time.DateOnly)
				case int64:
					if annotation != nil && annotation.IsSetTIMESTAMP() {
						got = time.UnixMicro(v).UTC().Format(time.RFC3339Nano)
					}
				}
				if got != want[row+1][column] {
					t.Fatalf("%s row %d %s: %q, want %q", name, row, want[0][column], got, want[row+1][column])
				}
			}
		}
		if err := source.Close(); err != nil {
			t.Fatal(err)
		}
	}
}

// requireWhole checks that latest is one published run, and that each of its files matches its hash.
func requireWhole(t *testing.T, dir string) {
	t.Helper()
	for _, file := range latestRun(t, dir).Outputs {
		if sum, err := lake.HashFile(filepath.Join(dir, lake.Latest, file.Name)); err != nil || sum != file.SHA256 {
			t.Fatalf("%s does not match the manifest: %v", file.Name, err)
		}
	}
}

func TestProgressIsABarOnlyOnATerminal(t *testing.T) {
	for _, terminal := range []bool{false, true} {
		var out bytes.Buffer
		d, clock := newDisplay(&out, []string{"book"}), time.Now()
		d.terminal, d.now = terminal, func() time.Time { return clock }
		for done := range int64(4) {
			d.progress("book", done, 4)
			clock = clock.Add(6 * time.Second)
		}
		if terminal != strings.Contains(out.String(), "\r") || !terminal && out.String() != "running    book  50%\n" {
			t.Errorf("terminal %v: printed %q", terminal, &out)
		}
	}
}
