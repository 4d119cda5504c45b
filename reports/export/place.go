package export

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// file is an output that has yet to be written.
type file struct {
	name  string
	write func(io.Writer) error
}

// place writes the files aside and moves them into the folder once all are whole. It touches no other file.
func place(folder string, files []file, force bool) (paths []string, err error) {
	for _, f := range files {
		paths = append(paths, filepath.Join(folder, f.name))
	}
	if err := vacant(paths, force); err != nil {
		return nil, err
	}
	near := filepath.Clean(folder) // the nearest folder that exists, so that a failure leaves no new one
	for _, err := os.Stat(near); errors.Is(err, fs.ErrNotExist) && near != filepath.Dir(near); _, err = os.Stat(near) {
		near = filepath.Dir(near)
	}
	aside, err := os.MkdirTemp(near, ".export-")
	if err != nil {
		return nil, fmt.Errorf("cannot write to %s: %w", folder, err)
	}
	defer func() { err = errors.Join(err, os.RemoveAll(aside)) }()
	for _, f := range files {
		if err := f.save(filepath.Join(aside, f.name)); err != nil {
			return nil, err
		}
	}
	if err := vacant(paths, force); err != nil { // a file may have come meanwhile
		return nil, err
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, err
	}
	for i, f := range files {
		if err := os.Rename(filepath.Join(aside, f.name), paths[i]); err != nil {
			return nil, err
		}
	}
	return paths, nil
}

func vacant(paths []string, force bool) error {
	for _, path := range paths {
		switch info, err := os.Lstat(path); {
		case errors.Is(err, fs.ErrNotExist):
		case err != nil:
			return fmt.Errorf("cannot write there: %w; choose another path", err)
		case info.IsDir():
			return fmt.Errorf("%s is a folder; choose another path", path)
		case !force:
			return fmt.Errorf("%s exists; choose another path, or add --force to replace it", path)
		}
	}
	return nil
}

func (f file) save(path string) error {
	out, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(f.write(out), out.Sync(), out.Close())
}
