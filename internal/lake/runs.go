package lake

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/tailrace/tailrace/internal/suggest"
)

// NotFoundError reports a run or a table that the lake does not hold.
type NotFoundError struct{ message string }

func (e *NotFoundError) Error() string { return e.message }

// ErrNoRun reports a lake in which nothing has been published.
var ErrNoRun = errors.New("no run has been published")

var runID = regexp.MustCompile(`^\d{8}T\d{6}Z-[0-9a-f]{4}$`)

// Run is a published run.
type Run struct {
	Manifest
	Dir string
}

// TablePath returns where one of the run's tables is.
func (r *Run) TablePath(name string) (string, error) {
	var names []string
	for _, f := range r.Outputs {
		if table, ok := strings.CutSuffix(f.Name, TableFile("")); ok && filepath.IsLocal(f.Name) {
			names = append(names, table)
		}
	}
	if !slices.Contains(names, name) {
		return "", &NotFoundError{fmt.Sprintf("no table %q in run %s; %s", name, r.Run.ID, suggest.Hint(name, names))}
	}
	return filepath.Join(r.Dir, TableFile(name)), nil
}

// LatestID returns the id of the run that latest points to, or ErrNoRun.
func (l *Lake) LatestID() (string, error) {
	if l.remote != nil {
		if id := l.remote.lastState().Latest; id != "" {
			return id, nil
		}
		return "", l.noRun()
	}
	target, err := os.Readlink(l.path(Latest))
	if errors.Is(err, fs.ErrNotExist) {
		return "", l.noRun()
	}
	if err != nil {
		return "", fmt.Errorf("%s is not a link, as happens when a lake is copied without its links; remove it and run again", l.path(Latest))
	}
	return filepath.Base(target), nil
}

// Run opens a published run by its id, or Latest.
func (l *Lake) Run(id string) (*Run, error) {
	return l.openRun(id, func(File) bool { return true })
}

// openRun opens a run. Of one in a bucket, only the wanted files can be read.
func (l *Lake) openRun(id string, wanted func(File) bool) (*Run, error) {
	if id == Latest {
		var err error
		if id, err = l.LatestID(); err != nil {
			return nil, err
		}
	}
	missing := &NotFoundError{fmt.Sprintf("no published run %q in %s; list them with: tailrace runs", id, l.name)}
	if !runID.MatchString(id) {
		return nil, missing
	}
	r := &Run{Dir: l.path(runsDir, id)}
	path, err := l.fetchManifest(runsDir, id)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, missing
	}
	if err != nil {
		return nil, err
	}
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, missing
	}
	if err == nil {
		err = json.Unmarshal(text, &r.Manifest)
	}
	if err != nil {
		return nil, damagedManifest(path, err)
	}
	if l.remote != nil {
		if err := l.remote.mirrorRun(r, wanted); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// Runs lists every run, published or not, oldest first. A run whose manifest cannot be read is listed as failed.
func (l *Lake) Runs() ([]Summary, error) {
	var all []Summary
	seen := map[string]bool{}
	for _, dir := range []string{runsDir, failedDir} {
		names, err := l.names(dir)
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			id := strings.TrimSuffix(name, ".json")
			if !runID.MatchString(id) || seen[id] {
				continue
			}
			path, err := l.fetchManifest(dir, name)
			if errors.Is(err, fs.ErrNotExist) { // gone since the listing
				continue
			}
			if err != nil {
				return nil, err
			}
			s, err := readSummary(path)
			if dir == failedDir && errors.Is(err, fs.ErrNotExist) { // published since the listing
				continue
			}
			if err != nil {
				s = Summary{ID: id, Status: Failed, Error: err.Error()}
			}
			all, seen[id] = append(all, s), true
		}
	}
	slices.SortFunc(all, func(a, b Summary) int { return cmp.Compare(a.ID, b.ID) })
	return all, nil
}

// NewRunID returns an unused id. Its suffix is the fraction of the second, so ids sort by time.
func (w *Writer) NewRunID(start time.Time) string {
	const tick = time.Second/(1<<16) + 1
	for start = start.UTC(); ; start = start.Add(tick) {
		id := fmt.Sprintf("%s-%04x", start.Format("20060102T150405Z"), start.Nanosecond()/int(tick))
		if !w.has(runsDir, id) && !w.has(failedDir, id+".json") {
			return id
		}
	}
}

func (l *Lake) failedPath(id string) string { return l.path(failedDir, id+".json") }

// Record notes a run that is unfinished or has failed.
func (w *Writer) Record(m *Manifest) error {
	text, err := m.encode()
	if err != nil {
		return err
	}
	if err := w.replaceFile(w.failedPath(m.Run.ID), text); err != nil || w.remote == nil {
		return err
	}
	return w.remote.commit(manifestName(failedDir, m.Run.ID+".json"), text)
}

// Publish commits a draft as the run that the manifest describes.
func (w *Writer) Publish(d *Draft, m *Manifest) error {
	m.Outputs = d.files
	text, err := m.encode()
	if err != nil {
		return err
	}
	if err := d.commit(manifestFile, text, w.path(runsDir, m.Run.ID)); err != nil {
		return err
	}
	if err := os.Remove(w.failedPath(m.Run.ID)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return unwritable(err)
	}
	if w.remote != nil {
		return w.remote.publish(m, text)
	}
	return nil
}

// SetLatest points latest at a published run, in one step.
func (w *Writer) SetLatest(id string) error {
	if runtime.GOOS == "windows" {
		return w.replaceLatestInTwoSteps(id)
	}
	if w.remote != nil {
		return w.remote.setLatest(id)
	}
	aside := w.stagingPath()
	if err := os.Symlink(filepath.Join(runsDir, id), aside); err != nil {
		return fmt.Errorf("cannot link %s: %w; put the lake on a file system that has symbolic links", w.path(Latest), err)
	}
	return renameSynced(aside, w.path(Latest))
}
