package lake

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// replaceLatestInTwoSteps is for Windows, which cannot rename over a link to a folder, and which makes
// such a link only where its target resolves. The old link goes only once the new one exists.
func (w *Writer) replaceLatestInTwoSteps(id string) error {
	latest := w.path(Latest)
	next := latest + ".next"
	_ = os.Remove(next) // left by a crash; if it stays, the link below fails
	if err := os.Symlink(filepath.Join(runsDir, id), next); err != nil {
		return fmt.Errorf("cannot link %s: %w; turn on Developer Mode, or get the right to create symbolic links", latest, err)
	}
	if err := os.Remove(latest); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return unwritable(err)
	}
	return renameSynced(next, latest)
}
