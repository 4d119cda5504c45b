package main

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tailrace/tailrace/internal/lake"
)

func (l tinyLake) process(args ...string) *exec.Cmd {
	return exec.Command("tailrace", append(args, "--config", l.config)...)
}

func TestKillsLeaveEveryRunWhole(t *testing.T) {
	l, moments := newTinyLake(t), rand.New(rand.NewPCG(1, 2))
	l.night(1)
	store, err := lake.Open(l.dir)
	mustDo(t, err)
	var lengths [3]time.Duration
	var killed [3]int
	for i := range 3 + 200 {
		kind := i % 3
		if kind == 1 && len(l.stored()) == 1 {
			l.night(1000 + i) // the run after a kill succeeds, and leaves something to roll back and collect
		}
		command := l.process([][]string{{"run", "--var", fmt.Sprint("limit=", i+2)}, {"rollback", l.stored()[0]}, {"gc", "--keep", "1"}}[kind]...)
		began := time.Now()
		mustDo(t, command.Start())
		if i < 3 {
			mustDo(t, command.Wait())
			lengths[kind] = time.Since(began)
			continue
		}
		timer := time.AfterFunc(time.Duration(moments.Float64()*float64(lengths[kind])), func() { _ = command.Process.Kill() })
		err := command.Wait()
		timer.Stop()
		if command.ProcessState.Exited() {
			mustDo(t, err)
			lengths[kind] = time.Since(began)
		} else {
			killed[kind]++
		}
		for _, id := range append(l.stored(), lake.Latest) {
			run, err := store.Run(id)
			mustDo(t, err)
			if faults := run.CheckHashes(); len(faults) > 0 {
				t.Fatalf("after kill %d: %v", i, faults)
			}
		}
	}
	if t.Logf("killed in run, rollback and gc: %v", killed); min(killed[0], killed[1], killed[2]) == 0 {
		t.Error("a command was never killed")
	}
	l.night(1)
	l.expect(0, "same bits", "verify", "--replay")
}

// A limit on the size of files makes writes fail part way, as a full disk does.
func TestFullDiskPublishesNothing(t *testing.T) {
	l := newTinyLake(t)
	id := l.night(1)
	for _, blocks := range []string{"0", "1", "4"} {
		out, err := exec.Command("sh", "-c", `ulimit -f "$1" && exec tailrace run --config "$2"`, "sh", blocks, l.config).CombinedOutput()
		if err == nil || !strings.Contains(string(out), "free space") || latestRun(t, l.dir).ID() != id {
			t.Fatalf("with %s blocks: %v\n%s", blocks, err, out)
		}
		requireWhole(t, l.dir)
	}
	l.night(2)
}

func TestReadOnlyLakeIsReadButNotWritten(t *testing.T) {
	l := newTinyLake(t)
	id := l.night(1)
	permit := func(folders, files fs.FileMode) {
		mustDo(t, filepath.WalkDir(filepath.Dir(filepath.Dir(l.dir)), func(path string, e fs.DirEntry, err error) error {
			if err != nil {
				return err
			}
			if info, err := os.Stat(path); err == nil && info.IsDir() {
				return os.Chmod(path, folders)
			}
			return os.Chmod(filepath.Join(filepath.Dir(path), e.Name()), files)
		}))
	}
	permit(0o555, 0o444)
	defer permit(0o755, 0o644)
	for _, c := range []struct{ args, want string }{
		{"run", "cannot write to the lake"}, {"gc", "cannot write to the lake"}, {"rollback " + id, "cannot write to the lake"},
		{"verify", "ok " + id}, {"show losses", "2020-02-01"}, {"gc --dry-run", "runs kept: 1"},
	} {
		command := l.process(strings.Fields(c.args)...)
		if os.Geteuid() == 0 { // whom no permission stops, so the child runs as nobody
			command.Path = "/proc/self/exe"
			command.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: 65534, Gid: 65534}}
		}
		out, err := command.CombinedOutput()
		if command.ProcessState == nil {
			t.Skipf("cannot run as another user: %v", err)
		}
		if !strings.Contains(string(out), c.want) || (err != nil) != strings.HasPrefix(c.want, "cannot") {
			t.Errorf("%s: %v\n%s", c.args, err, out)
		}
	}
}

func TestReaderDuringPublishingSeesWholeRuns(t *testing.T) {
	l := newTinyLake(t)
	l.night(1)
	for i := range 5 {
		done := make(chan error, 1)
		go func() { done <- l.process("run", "--var", fmt.Sprint("limit=", i+2)).Run() }()
		for reading := true; reading; reading = len(done) == 0 {
			l.expect(0, "ok ", "verify")
			l.expect(0, "published", "runs")
			_, err := lake.ReadTable(filepath.Join(l.dir, lake.Latest, "metrics.parquet"), "metrics")
			mustDo(t, err)
		}
		mustDo(t, <-done)
	}
}
