package pipelines

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestOnlyTransientFaultsAreTriedAgain(t *testing.T) {
	for fault, want := range map[error]int{syscall.ESTALE: 2, syscall.ENOSPC: 1} {
		r, tries := &run{Project: &Project{limits: limits{Retries: new(1)}}}, 0
		err := r.persist(t.Context(), &step{stage: &stage{}}, func(context.Context) error {
			tries++
			return fmt.Errorf("read: %w", fault)
		})
		if tries != want || !errors.Is(err, fault) {
			t.Errorf("%v: %d tries, then %v", fault, tries, err)
		}
	}
}

func TestManifestLeavesOutWrittenCredentials(t *testing.T) {
	path := filepath.Join(t.TempDir(), "tailrace.yaml")
	if err := os.WriteFile(path, []byte(`sources: {a: {path: "https://me:hunter2@example.org/a.csv?key=hunter2&b=1", headers: {Token: hunter2}}}`), 0o600); err != nil {
		t.Fatal(err)
	}
	p, err := Load(Settings{Config: path})
	if err != nil {
		t.Fatal(err)
	}
	if got := string(p.publicJSON()); strings.Contains(got, "hunter2") || !strings.Contains(got, `"https://example.org/a.csv"`) {
		t.Errorf("got %s", got)
	}
}
