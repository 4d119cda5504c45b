package lake

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

const entryFile = "entry.json"

// ErrDamaged reports a cache entry that no longer matches its hashes.
var ErrDamaged = errors.New("the cache entry is damaged")

// Entry is a stage's cached output.
type Entry struct {
	Files []File `json:"files"`
	// Result is what the stage returned beside its files.
	Result json.RawMessage `json:"result"`
	dir    string
}

// sealed is an entry as it is stored, with the hash that shows damage.
type sealed struct {
	SHA256 string          `json:"sha256"`
	Entry  json.RawMessage `json:"entry"`
}

// Path returns where one of the entry's files is.
func (e *Entry) Path(name string) string { return filepath.Join(e.dir, name) }

// Cached returns the entry under a key after checking its hashes: nil if there is none, or ErrDamaged.
func (l *Lake) Cached(key string) (*Entry, error) {
	e := &Entry{dir: l.path(cacheDir, key)}
	if _, err := os.Lstat(e.dir); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var s sealed
	text, err := os.ReadFile(e.Path(entryFile))
	if err != nil || json.Unmarshal(text, &s) != nil || Hash(s.Entry) != s.SHA256 || json.Unmarshal(s.Entry, e) != nil {
		return nil, ErrDamaged
	}
	for _, f := range e.Files {
		if sum, err := HashFile(e.Path(f.Name)); err != nil || sum != f.SHA256 {
			return nil, ErrDamaged
		}
	}
	return e, nil
}

// Cache commits a draft as the entry under a key, in place of any that is there.
func (w *Writer) Cache(key string, d *Draft, result json.RawMessage) (*Entry, error) {
	e := &Entry{Files: d.files, Result: result, dir: w.path(cacheDir, key)}
	inner, err := json.Marshal(e)
	if err != nil {
		return nil, err
	}
	text, err := json.Marshal(sealed{Hash(inner), inner})
	if err != nil {
		return nil, err
	}
	if err := os.Rename(e.dir, w.stagingPath()); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, unwritable(err)
	}
	return e, d.commit(entryFile, text, e.dir)
}
