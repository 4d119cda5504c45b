package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"

	"github.com/tailrace/tailrace/data"
)

// TestReadmeWalkThrough runs the README's own commands and project file on synthetic claims.
func TestReadmeWalkThrough(t *testing.T) {
	readme, err := os.ReadFile(filepath.Join("..", "..", "README.md"))
	require.NoError(t, err)
	_, section, _ := strings.Cut(string(readme), "## Price your own claims\n")
	section, _, _ = strings.Cut(section, "\n## ")
	claims, err := fs.ReadFile(data.Starter(), "data/synthetic-fires.csv")
	require.NoError(t, err)

	script, files := "", "-- claims.csv --\n"+string(claims)
	for _, block := range regexp.MustCompile("(?s)```(\\w+)\n(.*?)```").FindAllStringSubmatch(section, -1) {
		switch block[1] {
		case "sh":
			script += strings.ReplaceAll("\n"+block[2], "\ntailrace ", "\nexec tailrace ")
		case "yaml":
			files += "-- tailrace.yaml --\n" + block[2]
		case "text":
			for line := range strings.Lines(block[2]) {
				script += "stdout '" + strings.Join(strings.Fields(regexp.QuoteMeta(line)), " +") + "'\n"
			}
		}
	}
	require.Regexp(t, `(?s)tailrace inspect.*tailrace run.*stdout .*premium`, script)
	file := filepath.Join(t.TempDir(), "readme.txtar")
	require.NoError(t, os.WriteFile(file, []byte(script+files), 0o600))
	testscript.Run(t, testscript.Params{Files: []string{file}})
}
