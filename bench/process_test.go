//go:build linux

package bench

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

// usage is what one process took.
type usage struct {
	seconds, peakMB float64
	stdout          string
}

func measure(b testing.TB, program string, args ...string) usage {
	b.Helper()
	var stdout, stderr bytes.Buffer
	command := exec.Command(program, args...)
	command.Stdout, command.Stderr = &stdout, &stderr
	start := time.Now()
	if err := command.Run(); err != nil {
		b.Fatalf("%s: %v\n%s", command, err, &stderr)
	}
	u := usage{seconds: time.Since(start).Seconds(), stdout: stdout.String()}
	if resources, ok := command.ProcessState.SysUsage().(*syscall.Rusage); ok {
		u.peakMB = float64(resources.Maxrss) / 1024
	}
	return u
}

// binary builds tailrace and returns its path.
func binary(b testing.TB) string {
	b.Helper()
	b.Setenv("CGO_ENABLED", "0")
	path := filepath.Join(b.TempDir(), "tailrace")
	measure(b, "go", "build", "-o", path, "../cmd/tailrace")
	return path
}

// acceptanceCase returns the path of a project that runs on public data, which is not in the repository.
func acceptanceCase(b testing.TB, name string) string {
	b.Helper()
	path := filepath.Join("..", "..", "shared", "acceptance", name+".yaml")
	if _, err := os.Stat(path); err != nil {
		b.Skip("needs ", path)
	}
	return path
}
