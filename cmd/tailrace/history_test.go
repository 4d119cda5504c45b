package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tailrace/tailrace/internal/lake"
)

// tinyLake is a copy of the synthetic project in testdata/format1, with a lake of its own.
type tinyLake struct {
	*testing.T
	config, data, dir string
}

func newTinyLake(t *testing.T) tinyLake {
	t.Helper()
	home := t.TempDir()
	for _, name := range []string{"tailrace.yaml", "losses.csv"} {
		text, err := os.ReadFile(filepath.Join("testdata", "format1", name))
		mustDo(t, err)
		mustDo(t, os.WriteFile(filepath.Join(home, name), text, 0o600))
	}
	return tinyLake{t, filepath.Join(home, "tailrace.yaml"), filepath.Join(home, "losses.csv"), filepath.Join(home, "lake")}
}

func mustDo(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// expect runs a command, and requires its exit code and a phrase in what it prints.
func (l tinyLake) expect(code int, phrase string, args ...string) string {
	l.Helper()
	var out bytes.Buffer
	if got := execute(l.Context(), append(args, "--config", l.config), &out, &out); got != code || !strings.Contains(out.String(), phrase) {
		l.Fatalf("%v exited %d, want %d and %q:\n%s", args, got, code, phrase, &out)
	}
	return out.String()
}

func (l tinyLake) night(limit int) string {
	l.Helper()
	l.expect(0, "published", "run", "--var", fmt.Sprint("limit=", limit))
	return latestRun(l.T, l.dir).ID()
}

func (l tinyLake) stored() []string {
	l.Helper()
	store, err := lake.Open(l.dir)
	mustDo(l.T, err)
	ids, err := store.StoredIDs()
	mustDo(l.T, err)
	return ids
}

// overwrite changes a stored file in place, and so in every run that links it.
func (l tinyLake) overwrite(path, old, replacement string) {
	l.Helper()
	text, err := os.ReadFile(path)
	mustDo(l.T, err)
	mustDo(l.T, os.Chmod(path, 0o600))
	mustDo(l.T, os.WriteFile(path, bytes.ReplaceAll(text, []byte(old), []byte(replacement)), 0o600))
}

func TestRollbackPinAndGC(t *testing.T) {
	l := newTinyLake(t)
	l.expect(1, "no run has been published", "gc", "--keep", "1")
	ids := []string{l.night(1), l.night(2), l.night(3), l.night(4)}
	backfill := runIDs.FindString(l.expect(0, "", "run", "--as-of", "2022-12-31"))
	failed := runIDs.FindString(l.expect(1, "", "run", "--set", "sources.losses.path=gone.csv"))
	l.expect(1, "backfill", "rollback", backfill)
	l.expect(2, "failed", "rollback", failed)
	l.expect(2, "no published run", "rollback", "../runs")
	l.expect(0, ids[1], "rollback", ids[1])
	l.expect(0, ids[0], "pin", ids[0])
	l.expect(2, "--keep", "gc", "--keep", "-1")
	l.expect(2, "90d", "gc", "--older-than", "3m")
	l.expect(0, "removed runs: 0,", "gc", "--keep", "0", "--older-than", "1d")
	l.expect(0, "would remove "+ids[2], "gc", "--keep", "1", "--dry-run")
	l.expect(0, "removed runs: 1, failed records: 0, cache entries: 1;", "gc", "--keep", "1")
	if got := l.stored(); !slices.Equal(got, []string{ids[0], ids[1], ids[3], backfill}) {
		t.Fatalf("kept %v of %v", got, ids)
	}
	l.expect(0, "same bits", "verify", "--all", "--replay")
	l.expect(0, "no run is pinned", "pin", "--remove", ids[0])
	l.expect(2, "not pinned", "pin", "--remove", ids[0])
	l.overwrite(l.config, "keep: 30", "keep: 0")
	l.expect(0, "removed runs: 3, failed records: 1,", "gc")
	l.expect(0, "0 ran", "run", "--var", "limit=2")
}

func TestReplayNeedsNoSourceAndReportsDifferences(t *testing.T) {
	l := newTinyLake(t)
	id := l.night(7)
	mustDo(t, os.Remove(l.data))
	l.expect(0, "3 stages replayed to the same bits", "verify", "--replay", id)
	manifest := filepath.Join(l.dir, "runs", id, "manifest.json")
	l.overwrite(manifest, `"limit": "7"`, `"limit": "8"`)
	l.overwrite(manifest, `"build": "`, `"build": "0`)
	l.overwrite(manifest, `"platform": "`, `"platform": "x`)
	for _, phrase := range []string{"metrics: value differs", "another build", "another processor"} {
		l.expect(1, phrase, "verify", "--replay", id)
	}
}

func TestStarterReplays(t *testing.T) {
	project := quickStarter(t)
	tailrace(t, "run", "--config", project)
	if out := tailrace(t, "verify", "--replay", "--config", project); !strings.Contains(out, "same bits") {
		t.Error(out)
	}
}

func TestDamagedTableIsRebuilt(t *testing.T) {
	l := newTinyLake(t)
	old, want := l.night(1), l.expect(0, "", "show", "losses")
	l.overwrite(filepath.Join(l.dir, "runs", old, "losses.parquet"), "PAR1", "PAR0")
	l.expect(1, "losses.parquet does not match", "verify")
	l.expect(0, "damaged", "run", "--var", "limit=1")
	l.expect(0, want, "show", "losses")
	l.expect(0, "same bits", "verify", "--replay")
	l.expect(1, "FAILED "+old, "verify", "--all")
	l.expect(1, "damaged", "rollback", old)
}

func TestScenarioNamesAreNoPaths(t *testing.T) {
	for _, name := range []string{"../../up", "/abs", "..", `a\b`} {
		l := newTinyLake(t)
		l.overwrite(l.config, "wider:", "'"+name+"':")
		l.expect(2, "rename it", "run")
	}
}

func TestLakeOfFormat1(t *testing.T) {
	l := newTinyLake(t)
	mustDo(t, os.CopyFS(l.dir, os.DirFS(filepath.Join("testdata", "format1", "stored"))))
	id := l.stored()[0]
	mustDo(t, os.Symlink(filepath.Join("runs", id), filepath.Join(l.dir, lake.Latest))) // module archives drop links
	l.expect(0, id, "runs")
	l.expect(0, "2020-02-01,3.5", "show", "losses", "--format", "csv")
	l.expect(0, "book", "show", "metrics")
	l.expect(0, "ok "+id, "verify")
	l.night(9)
	l.expect(0, "ok "+id, "verify", "--all")
	l.expect(0, id, "rollback", id)
	l.expect(0, "runs kept: 1", "gc", "--keep", "0")
}
