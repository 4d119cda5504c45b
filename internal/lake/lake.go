// Package lake stores Parquet tables, cached stage outputs and published runs, so that a reader
// sees a whole run or none. It knows no stage and no model.
package lake

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/gofrs/flock"
)

// FormatVersion is the layout that this program writes, and the newest that it reads.
const FormatVersion = 1

const (
	formatFile   = "format"
	lockFile     = ".lock"
	stagingDir   = ".staging"
	runsDir      = "runs"
	failedDir    = "failed"
	cacheDir     = "cache"
	downloadsDir = "downloads"
	// Latest names the link to the newest published run, and stands for that run as an id.
	Latest = "latest"
)

// ErrBusy reports that another process is writing to the lake.
var ErrBusy = errors.New("another run holds the lake")

// Lake is a lake opened for reading. Readers need no lock.
type Lake struct {
	// root is the local folder, and name the lake as the user wrote it.
	root, name string
	// remote is nil unless the lake is in a bucket.
	remote *remote
}

// Open opens a folder or s3://bucket/prefix for reading. One that does not exist yet is empty.
func Open(root string) (*Lake, error) {
	if IsRemote(root) {
		return openRemote(root)
	}
	l := &Lake{root: root, name: root}
	text, err := os.ReadFile(l.path(formatFile))
	if errors.Is(err, fs.ErrNotExist) {
		return l, l.checkUnused()
	}
	if err != nil {
		return nil, fmt.Errorf("cannot open the lake: %w; check the path and its permissions", err)
	}
	version, err := strconv.Atoi(strings.TrimSpace(string(text)))
	if err != nil || version < 1 {
		return nil, fmt.Errorf("%s holds no format number; restore it from a backup, or choose another lake", l.path(formatFile))
	}
	if version > FormatVersion {
		return nil, fmt.Errorf("the lake %s has format %d, and this program reads up to %d; upgrade tailrace", root, version, FormatVersion)
	}
	return l, nil
}

// checkUnused refuses a folder in which a lake would overwrite someone's files.
func (l *Lake) checkUnused() error {
	for _, name := range []string{Latest, runsDir, failedDir, cacheDir, downloadsDir} {
		if _, err := os.Lstat(l.path(name)); err != nil {
			continue
		}
		if _, err := os.Lstat(l.path(formatFile)); err != nil { // unless a first run has just begun
			return fmt.Errorf("%s has a %s of its own but is no lake; choose another folder", l.root, name)
		}
	}
	return nil
}

func (l *Lake) path(parts ...string) string {
	return filepath.Join(append([]string{l.root}, parts...)...)
}

// Writer is a lake held for writing.
type Writer struct {
	*Lake
	lock *flock.Flock
}

// Lock makes the lake if need be and takes it, or fails with ErrBusy. The system frees the lock of a
// killed process, and what that process left half done is removed here.
func Lock(root string) (*Writer, error) {
	l, err := Open(root)
	if err != nil {
		return nil, err
	}
	return l.take()
}

func (l *Lake) take() (_ *Writer, err error) {
	w := &Writer{Lake: l, lock: flock.New(l.path(lockFile), flock.SetPermissions(0o666))}
	held := false
	if err = os.MkdirAll(l.root, 0o777); err == nil {
		held, err = w.lock.TryLock()
	}
	if err != nil {
		return nil, unwritable(err)
	}
	if !held {
		return nil, fmt.Errorf("%w %s; try again when it has finished", ErrBusy, l.name)
	}
	if err := w.prepare(); err != nil {
		return nil, errors.Join(unwritable(err), w.lock.Unlock())
	}
	if l.remote != nil {
		if err := w.lockRemote(); err != nil {
			return nil, errors.Join(err, w.lock.Unlock())
		}
	}
	return w, nil
}

func unwritable(err error) error {
	return fmt.Errorf("cannot write to the lake: %w; check its permissions and free space", err)
}

func (w *Writer) prepare() error {
	if err := os.RemoveAll(w.path(stagingDir)); err != nil {
		return err
	}
	if err := os.Mkdir(w.path(stagingDir), 0o777); err != nil {
		return err
	}
	if _, err := os.Stat(w.path(formatFile)); err != nil {
		if err := w.replaceFile(w.path(formatFile), fmt.Appendln(nil, FormatVersion)); err != nil {
			return err
		}
	}
	for _, dir := range []string{runsDir, failedDir, cacheDir} {
		if err := os.MkdirAll(w.path(dir), 0o777); err != nil {
			return err
		}
	}
	return nil
}

// Downloads returns the folder under which copies of URLs are kept from run to run.
func (w *Writer) Downloads() string { return w.path(downloadsDir) }

// Unlock discards unfinished work and frees the lake.
func (w *Writer) Unlock() (err error) {
	if w.remote != nil {
		err = w.remote.release()
	}
	return errors.Join(err, os.RemoveAll(w.path(stagingDir)), w.lock.Unlock())
}

// LockExisting is Lock for a lake that must be there already.
func LockExisting(root string) (*Writer, error) {
	l, err := Open(root)
	if err != nil {
		return nil, err
	}
	_, err = os.Stat(l.path(formatFile))
	absent := errors.Is(err, fs.ErrNotExist)
	if l.remote != nil {
		absent = l.remote.state.Format == 0
	}
	if absent {
		return nil, l.noRun()
	}
	return l.take()
}

func (l *Lake) noRun() error {
	return fmt.Errorf("%w in %s; start with: tailrace run", ErrNoRun, l.name)
}
