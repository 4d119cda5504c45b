package lake

import (
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
)

// WriteAtomically replaces a small file in one step, making its folder if need be. It needs no lock.
func WriteAtomically(path string, content []byte) error {
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	aside := filepath.Join(dir, "."+rand.Text()+".tmp")
	f, err := os.OpenFile(aside, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = f.Write(content)
	if err = errors.Join(err, f.Sync(), f.Close()); err == nil {
		err = os.Rename(aside, path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(aside))
	}
	return syncDir(dir)
}
