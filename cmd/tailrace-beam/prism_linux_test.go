package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/tailrace/tailrace/pipelines"
)

// The test's executable is also the command and its workers, so that all are one build.
const (
	asCommand = "TAILRACE_TEST_AS_COMMAND"
	prismPath = "TAILRACE_TEST_PRISM"
)

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
		return
	}
	m.Run()
}

// project is synthetic. Its draws last long enough for a worker to be killed among them.
const project = `
sources: {claims: {path: claims.csv}}
fits: {count: {model: poisson, table: claims, date: year, years: 2001-2010}}
simulations:
  book:
    model: portfolio
    method: monte_carlo
    years: 50000
    lines: {fire: {frequency: {fit: count}, severity: {model: empirical, table: claims, values: loss}}}
    treaties: {layer: {type: excess_of_loss, lines: [fire], retention: 5, limit: 10, reinstatements: [1], premium: 3}}
    scenarios: {higher: {treaties.layer.retention: 8}}
    uncertainty: {draws: 100, years: 10000}
`

// boot stands in for the start-up program of Beam's containers, and notes each worker's process.
const boot = `#!/bin/sh
echo $$ >> "$(dirname "$0")/workers"
at=${2#*=}
exec "$SELF" --worker --id="$(echo "${1#*=}" | tr -d "'")" --logging_endpoint="$at" --control_endpoint="$at"
`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// isolated returns a command with a network of its own, whose processes all end with it.
func isolated(t *testing.T, args ...string) *exec.Cmd {
	command := exec.CommandContext(t.Context(), "/proc/self/exe", args...)
	command.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:  syscall.CLONE_NEWUSER | syscall.CLONE_NEWNET | syscall.CLONE_NEWPID,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}},
		Pdeathsig:   syscall.SIGKILL,
	}
	return command
}

func TestOnPrism(t *testing.T) {
	if prism := os.Getenv(prismPath); prism != "" {
		killAndResume(t, prism)
		return
	}
	if testing.Short() {
		t.Skip("builds Prism")
	}
	if err := isolated(t, "-test.run=^$").Run(); err != nil {
		t.Skipf("Prism listens on every interface, and a network namespace is not permitted: %v", err)
	}
	prism := filepath.Join(t.TempDir(), "prism")
	build := exec.CommandContext(t.Context(), "go", "build", "-ldflags=-s -w", "-o", prism, "github.com/apache/beam/sdks/v2/go/cmd/prism")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("building Prism: %v\n%s", err, out)
	}
	inner := isolated(t, "-test.run=^TestOnPrism$", "-test.v", "-test.timeout=2m")
	inner.Env = append(os.Environ(), prismPath+"="+prism)
	out, err := inner.CombinedOutput()
	t.Logf("%s", out)
	must(t, err)
}

func raiseLoopback(t *testing.T) {
	interfaces, err := net.Interfaces()
	must(t, err)
	for _, i := range interfaces {
		if i.Flags&net.FlagUp != 0 {
			t.Fatalf("%s is up, so this is no new network namespace", i.Name)
		}
	}
	socket, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM, 0)
	must(t, err)
	request, err := unix.NewIfreq("lo")
	must(t, err)
	request.SetUint16(unix.IFF_UP)
	must(t, errors.Join(unix.IoctlIfreq(socket, unix.SIOCSIFFLAGS, request), unix.Close(socket)))
}

func killAndResume(t *testing.T, prism string) {
	raiseLoopback(t)
	dir := t.TempDir()
	t.Chdir(dir)
	claims := "year,loss\n"
	for i := range 100 {
		claims += fmt.Sprintf("%d,%g\n", 2001+i%10, 1+float64(i*i)/500)
	}
	for name, text := range map[string]string{"tailrace.yaml": project, "claims.csv": claims, "boot": boot} {
		must(t, os.WriteFile(name, []byte(text), 0o700))
	}
	local, err := pipelines.Load(pipelines.Settings{Config: "tailrace.yaml", Lake: "local"})
	must(t, err)
	_, err = local.Run(t.Context(), pipelines.Options{})
	must(t, err)

	self, err := os.Executable()
	must(t, err)
	env := append(os.Environ(), asCommand+"=1", "SELF="+self)
	port := 8072
	start := func() (run *exec.Cmd, stdout, stderr *bytes.Buffer) {
		port++ // each run has its own Prism, since one that lost a worker may be stuck
		server := exec.CommandContext(t.Context(), prism, fmt.Sprint("--job_port=", port), "--serve_http=false", "--log_level=error")
		server.Env, server.Stderr = env, os.Stderr
		must(t, server.Start())
		run = exec.CommandContext(t.Context(), self, "run", "--runner=universal", fmt.Sprint("--endpoint=127.0.0.1:", port), "--exchange=exchange",
			"--environment_type=PROCESS", fmt.Sprintf(`--environment_config={"command": %q}`, filepath.Join(dir, "boot")))
		stdout, stderr = &bytes.Buffer{}, &bytes.Buffer{}
		run.Env, run.Stdout, run.Stderr = env, stdout, stderr
		must(t, run.Start())
		return run, stdout, stderr
	}

	run, _, stderr := start()
	ended := make(chan error, 1)
	go func() { ended <- run.Wait() }()
	for { // the blocks of years are 4 units, so more files mean that the draws are under way
		if results, _ := filepath.Glob("exchange/*"); len(results) > 12 {
			break
		}
		select {
		case err := <-ended:
			t.Fatalf("the run ended before a worker could be killed: %v\n%s", err, stderr)
		case <-time.After(2 * time.Millisecond):
		}
	}
	workers, err := os.ReadFile("workers")
	must(t, err)
	ids := strings.Fields(string(workers))
	worker, err := strconv.Atoi(ids[len(ids)-1])
	must(t, err)
	must(t, syscall.Kill(worker, syscall.SIGKILL))

	// Prism may wait for a dead worker for ever. The run is then stopped, as a stage's timeout would stop it.
	killed := run.Process
	defer time.AfterFunc(5*time.Second, func() { _ = killed.Signal(syscall.SIGTERM) }).Stop()
	if err := <-ended; err != nil {
		t.Logf("the killed worker failed the run:\n%s", stderr)
		if _, absent := os.Stat("lake/latest"); !errors.Is(absent, fs.ErrNotExist) || run.ProcessState.ExitCode() != exitFailed {
			t.Fatalf("the failed run gave %v, and latest %v", err, absent)
		}
		var stdout *bytes.Buffer
		if run, stdout, stderr = start(); run.Wait() != nil {
			t.Fatalf("the run did not resume:\n%s", stderr)
		}
		var outcome pipelines.Outcome
		must(t, json.Unmarshal(stdout.Bytes(), &outcome))
		if outcome.Count(pipelines.Cached) != 2 || outcome.Count(pipelines.Ran) != 1 {
			t.Errorf("want only the simulation to run again:\n%s", stdout)
		}
	}
	t.Logf("%s", stderr)
	if want := stored(t, "local"); len(want) < 3 || !slices.Equal(stored(t, "lake"), want) {
		t.Error("the stages' results differ from those of a local run")
	}
}

// stored returns the cache's entries, which hold every figure in full precision.
func stored(t *testing.T, lake string) (entries []string) {
	names, err := filepath.Glob(filepath.Join(lake, "cache", "*", "*.json"))
	must(t, err)
	for _, name := range names {
		text, err := os.ReadFile(name)
		must(t, err)
		entries = append(entries, string(text))
	}
	return entries
}
