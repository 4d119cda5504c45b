package lake

import (
	"os"
	"path/filepath"
	"testing"
)

func TestReplaceLatestInTwoSteps(t *testing.T) {
	w, err := Lock(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer w.Unlock() //nolint:errcheck // the folder is removed
	if err := os.Symlink("crashed", w.path(Latest)+".next"); err != nil {
		t.Fatal(err)
	}
	for _, id := range []string{"first", "second"} {
		if err := w.replaceLatestInTwoSteps(id); err != nil {
			t.Fatal(err)
		}
		if target, err := os.Readlink(w.path(Latest)); target != filepath.Join(runsDir, id) {
			t.Errorf("latest is %q (%v), want run %s", target, err, id)
		}
	}
}
