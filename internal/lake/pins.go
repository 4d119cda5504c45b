package lake

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
)

const pinsDir = "pins"

// Pinned reports whether a run is kept whatever the retention. When in doubt, it is.
func (l *Lake) Pinned(id string) bool {
	if l.remote != nil {
		return slices.Contains(l.remote.lastState().Pins, id)
	}
	_, err := os.Lstat(l.path(pinsDir, id))
	return !errors.Is(err, fs.ErrNotExist)
}

// Pin keeps a published run from being collected.
func (w *Writer) Pin(id string) error {
	run, err := w.openRun(id, func(File) bool { return false })
	if err != nil {
		return err
	}
	if w.remote != nil {
		return w.remote.setPin(run.ID(), true)
	}
	if err := os.MkdirAll(w.path(pinsDir), 0o777); err != nil {
		return unwritable(err)
	}
	return w.replaceFile(w.path(pinsDir, run.ID()), nil)
}

// Unpin leaves a run to the retention again.
func (w *Writer) Unpin(id string) error {
	if !runID.MatchString(id) || !w.Pinned(id) {
		return &NotFoundError{fmt.Sprintf("run %q is not pinned; list the pinned runs with: tailrace pin", id)}
	}
	if w.remote != nil {
		return w.remote.setPin(id, false)
	}
	return renameSynced(w.path(pinsDir, id), w.stagingPath())
}
