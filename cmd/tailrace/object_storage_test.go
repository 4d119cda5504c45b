package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tailrace/tailrace/internal/bucket/buckettest"
)

func TestTwoMachinesShareALakeInABucket(t *testing.T) {
	server, l := buckettest.Start(t), newTinyLake(t)
	l.night(10)
	show := []string{"show", "metrics"}
	ids := regexp.MustCompile(`\d{8}T\d{6}Z-[0-9a-f]{4}`)
	local := ids.ReplaceAllString(l.expect(0, "layer", show...), "")

	losses, err := os.ReadFile(l.data)
	require.NoError(t, err)
	server.Put("in/losses.csv", string(losses))
	project, err := os.ReadFile(l.config)
	require.NoError(t, err)
	moved := strings.Replace(string(project), "losses.csv", `"s3://books/in/*.csv"`, 1) + "lake: s3://books/lake\n"
	require.NoError(t, os.WriteFile(l.config, []byte(moved), 0o600))
	one, two := t.TempDir(), t.TempDir()
	on := func(machine, phrase string, args ...string) string {
		t.Helper()
		t.Setenv("TAILRACE_CACHE_DIR", machine)
		return l.expect(0, phrase, args...)
	}

	first := ids.FindString(on(one, "s3://books/lake/latest", "run"))
	require.Equal(t, local, ids.ReplaceAllString(on(two, "layer", show...), ""))
	second := ids.FindString(on(two, "published", "run", "--var", "limit=3"))
	require.NotEqual(t, local, ids.ReplaceAllString(on(one, "layer", show...), ""))
	on(one, second, "runs")
	on(one, "cached", "status")
	on(one, "limit", "diff")
	on(one, "<html", "report", "-o", "-")
	on(one, "", "export", filepath.Join(t.TempDir(), "book.xlsx"))
	on(one, "same bits", "verify", "--all", "--replay")

	on(two, "latest is now "+first, "rollback", first)
	require.Equal(t, local, ids.ReplaceAllString(on(one, "layer", show...), ""))
	require.Equal(t, server.Get("lake/runs/"+first+"/metrics.parquet"), server.Get("lake/latest/metrics.parquet"))
	on(one, "0 ran", "run")
	on(one, "pinned "+first, "pin", first)
	on(two, "removed "+second, "gc", "--keep", "1")
	require.Empty(t, server.Get("lake/runs/"+second+"/metrics.parquet"))
	require.NotContains(t, on(one, first, "runs"), second)
	l.expect(2, "no published run", "show", "metrics", "--run", second)
}
