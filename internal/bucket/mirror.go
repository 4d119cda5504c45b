package bucket

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"path/filepath"
)

// Stamp returns the hidden file that records which version a local copy is, and its hash.
// A stamp that is lost or torn costs one download.
func Stamp(path string) string {
	return filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".stamp")
}

func stamp(sum, etag string) string { return sum + " " + etag }

func hashFile(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	sum := sha256.New()
	_, err = io.Copy(sum, f)
	return hex.EncodeToString(sum.Sum(nil)), errors.Join(err, f.Close())
}

// Mirror makes the file a whole copy of the object and returns its SHA-256. It downloads only if the
// object or the file has changed, and a failed download leaves the file as it was.
func (b *Bucket) Mirror(ctx context.Context, o Object, path string) (string, error) {
	if was, err := os.ReadFile(Stamp(path)); err == nil && o.ETag != "" {
		if sum, err := hashFile(path); err == nil && string(was) == stamp(sum, o.ETag) {
			return sum, nil
		}
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return "", err
	}
	aside, err := os.CreateTemp(filepath.Dir(path), ".part-")
	if err != nil {
		return "", err
	}
	hash := sha256.New()
	etag, err := b.get(ctx, o.Key, func(body io.Reader) (int64, error) {
		hash.Reset()
		if err := aside.Truncate(0); err != nil {
			return 0, err
		}
		return io.Copy(io.MultiWriter(io.NewOffsetWriter(aside, 0), hash), body)
	})
	if err = errors.Join(err, aside.Close()); err == nil {
		err = os.Rename(aside.Name(), path)
	}
	if err != nil {
		return "", errors.Join(err, os.Remove(aside.Name()))
	}
	sum := hex.EncodeToString(hash.Sum(nil))
	return sum, os.WriteFile(Stamp(path), []byte(stamp(sum, etag)), 0o666)
}

// Upload stores a file whose SHA-256 is known, after which Mirror takes it for a copy of the object.
func (b *Bucket) Upload(ctx context.Context, key, path, sum string) (Object, error) {
	info, err := b.client.FPutObject(ctx, b.name, key, path, putOptions(key))
	if err != nil {
		return Object{}, b.explain(key, err)
	}
	_ = os.WriteFile(Stamp(path), []byte(stamp(sum, info.ETag)), 0o666) // the object is stored either way
	return Object{key, info.ETag, info.Size}, nil
}
