package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tailrace/tailrace/internal/lake"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"tailrace": main})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits":      exits,
			"holdlake":   holdLake,
			"rollbackto": rollbackTo,
		},
	})
}

// exits CODE ARG... runs tailrace and requires that exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	if exit, ok := errors.AsType[*exec.ExitError](ts.Exec("tailrace", args[1:]...)); ok {
		code = exit.ExitCode()
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// rollbackto N rolls back to the published run in that place, counted from 0.
func rollbackTo(ts *testscript.TestScript, _ bool, args []string) {
	runs, err := os.ReadDir(ts.MkAbs(filepath.Join("lake", "runs")))
	ts.Check(err)
	n, err := strconv.Atoi(args[0])
	ts.Check(err)
	ts.Check(ts.Exec("tailrace", "rollback", runs[n].Name()))
}

// holdlake DIR takes the lake's lock until the script ends.
func holdLake(ts *testscript.TestScript, _ bool, args []string) {
	writer, err := lake.Lock(ts.MkAbs(args[0]))
	ts.Check(err)
	ts.Defer(func() { ts.Check(writer.Unlock()) })
}

// tailrace runs a command that must succeed, in this process, and returns what it printed.
func tailrace(t *testing.T, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if code := execute(t.Context(), args, &stdout, &stderr); code != 0 {
		t.Fatalf("tailrace %s exited %d:\n%s", strings.Join(args, " "), code, &stderr)
	}
	return stdout.String()
}

// quickStarter writes the starter without its parameter draws, and returns its project file.
func quickStarter(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	tailrace(t, "init", dir)
	path := filepath.Join(dir, "tailrace.yaml")
	text, err := os.ReadFile(path)
	if err == nil {
		err = os.WriteFile(path, bytes.ReplaceAll(text, []byte("uncertainty: {draws: 100}"), nil), 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}
