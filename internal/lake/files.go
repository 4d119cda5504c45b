package lake

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"

	"github.com/tailrace/tailrace/internal/table"
)

// File describes a stored or an input file.
type File struct {
	Name   string `json:"name"`
	SHA256 string `json:"sha256"`
	Rows   int64  `json:"rows"`
}

// Hash returns the SHA-256 of some bytes, in hexadecimal.
func Hash(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}

// HashFile returns the SHA-256 of a file, in hexadecimal.
func HashFile(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	sum := sha256.New()
	_, err = io.Copy(sum, f)
	return hex.EncodeToString(sum.Sum(nil)), errors.Join(err, f.Close())
}

// Draft is a folder that is being built aside. Nothing in it is visible until it is committed.
type Draft struct {
	dir   string
	files []File
}

// NewDraft starts a cache entry or a run.
func (w *Writer) NewDraft() (*Draft, error) {
	d := &Draft{dir: w.stagingPath()}
	if err := os.Mkdir(d.dir, 0o777); err != nil {
		return nil, unwritable(err)
	}
	return d, nil
}

func (w *Writer) stagingPath() string { return w.path(stagingDir, rand.Text()) }

// TableFile returns the name of a table's file.
func TableFile(name string) string { return name + ".parquet" }

// WriteTable adds the table that fill writes.
func (d *Draft) WriteTable(name string, jobs int, fill func(table.Sink) error) (File, error) {
	file := File{Name: TableFile(name)}
	var err error
	file.SHA256, err = createSynced(filepath.Join(d.dir, file.Name), func(out io.Writer) error {
		parquet := NewParquetWriter(out, jobs)
		if err := fill(parquet); err != nil {
			return err
		}
		err := parquet.Close()
		file.Rows = parquet.Rows()
		return err
	})
	d.files = append(d.files, file)
	return file, err
}

// Link adds a stored file without storing it again, or copies it where the file system has no hard links.
func (d *Draft) Link(from string, file File) error {
	d.files = append(d.files, file)
	to := filepath.Join(d.dir, file.Name)
	if os.Link(from, to) == nil {
		return nil
	}
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	_, err = createSynced(to, copying(source))
	return errors.Join(err, source.Close())
}

// commit adds the file that describes the draft, then moves the draft into place in one step.
func (d *Draft) commit(name string, description []byte, to string) error {
	if _, err := createSynced(filepath.Join(d.dir, name), copying(bytes.NewReader(description))); err != nil {
		return err
	}
	if err := syncDir(d.dir); err != nil {
		return unwritable(err)
	}
	return renameSynced(d.dir, to)
}

func (w *Writer) replaceFile(path string, content []byte) error {
	aside := w.stagingPath()
	if _, err := createSynced(aside, copying(bytes.NewReader(content))); err != nil {
		return err
	}
	return renameSynced(aside, path)
}

func copying(from io.Reader) func(io.Writer) error {
	return func(to io.Writer) error {
		_, err := io.Copy(to, from)
		return err
	}
}

// createSynced writes a new read-only file through to the disk, and returns its hash.
func createSynced(path string, fill func(io.Writer) error) (string, error) {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o444)
	if err != nil {
		return "", unwritable(err)
	}
	sum := sha256.New()
	out := bufio.NewWriterSize(io.MultiWriter(f, sum), 64<<10)
	filled := fill(out)
	// The buffer keeps a failed write's error, so a full disk is named as such whatever fill made of it.
	if err := errors.Join(out.Flush(), f.Sync(), f.Close()); err != nil {
		return "", unwritable(err)
	}
	return hex.EncodeToString(sum.Sum(nil)), filled
}

func renameSynced(from, to string) error {
	err := os.Rename(from, to)
	if err == nil {
		err = syncDir(filepath.Dir(to))
	}
	if err != nil {
		return unwritable(err)
	}
	return nil
}

func syncDir(path string) error {
	if runtime.GOOS == "windows" { // which cannot sync a folder
		return nil
	}
	dir, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}
