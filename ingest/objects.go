package ingest

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/bucket"
	"github.com/tailrace/tailrace/internal/lake"
)

// objects brings the folder's copies of the objects that an s3:// address matches up to date.
func (d Download) objects(ctx context.Context, address, folder string) ([]File, error) {
	if err := d.validate(); err != nil {
		return nil, err
	}
	if len(d.Headers) > 0 {
		return nil, errors.New("an s3:// source takes no headers; remove them, and put the credentials in the environment")
	}
	b, pattern, err := bucket.Open(address, bucket.Limits{Retries: d.retries(), Timeout: d.timeout()})
	if err != nil {
		return nil, err
	}
	found, err := findObjects(ctx, b, pattern)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(found, func(o bucket.Object) bool { return o.Size > largestDownload }); i >= 0 {
		return nil, fmt.Errorf("%s is larger than %d GiB; split it", b.Address(found[i].Key), largestDownload>>30)
	}
	folder = filepath.Join(folder, "objects")
	var files []File
	used := map[string]bool{}
	for _, o := range found {
		// A key need not be a valid file name, so the copy is named by a hash.
		local := filepath.Join(folder, lake.Hash([]byte(b.Endpoint()+b.Address(o.Key))))
		if _, err := b.Mirror(ctx, o, local); err != nil {
			return nil, err
		}
		info, err := os.Stat(local)
		if err != nil {
			return nil, err
		}
		used[local], used[bucket.Stamp(local)] = true, true
		files = append(files, File{Name: b.Address(o.Key), Path: local, Size: info.Size()})
	}
	copies, _ := os.ReadDir(folder) // a copy that stays is never read
	for _, e := range copies {
		if local := filepath.Join(folder, e.Name()); !used[local] {
			_ = os.Remove(local)
		}
	}
	return files, nil
}

// findObjects returns the objects that a key or a glob names, sorted by key.
func findObjects(ctx context.Context, b *bucket.Bucket, pattern string) ([]bucket.Object, error) {
	if pattern == "" || strings.HasSuffix(pattern, "/") {
		return nil, fmt.Errorf("%s is a folder; name an object, or a glob such as %[1]s*.csv", b.Address(pattern))
	}
	if !isGlob(pattern) {
		o, err := b.Stat(ctx, pattern)
		if errors.Is(err, fs.ErrNotExist) {
			err = fmt.Errorf("no object %s; check the bucket and the key, whose case matters", b.Address(pattern))
		}
		return []bucket.Object{o}, err
	}
	all, err := b.List(ctx, pattern[:strings.IndexAny(pattern, `*?[\`)])
	if err != nil {
		return nil, err
	}
	// A key that exists is taken literally, even with brackets in it.
	if i := slices.IndexFunc(all, func(o bucket.Object) bool { return o.Key == pattern }); i >= 0 {
		return all[i : i+1], nil
	}
	if _, err := path.Match(pattern, ""); err != nil {
		return nil, fmt.Errorf("%s: %w", b.Address(pattern), err)
	}
	if all = slices.DeleteFunc(all, func(o bucket.Object) bool { return !matchesKey(pattern, o.Key) }); len(all) == 0 {
		return nil, fmt.Errorf("no object matches %s; check the glob, in which * does not cross a /", b.Address(pattern))
	}
	slices.SortFunc(all, func(a, b bucket.Object) int { return strings.Compare(a.Key, b.Key) })
	return all, nil
}

// matchesKey follows the rules of a local glob, and leaves out the empty objects that mark folders.
func matchesKey(pattern, key string) bool {
	return !strings.HasSuffix(key, "/") && slices.EqualFunc(strings.Split(pattern, "/"), strings.Split(key, "/"), func(glob, name string) bool {
		matches, _ := path.Match(glob, name) // findObjects has checked the syntax
		hidden := strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$")
		return matches && (!hidden || glob[0] == name[0])
	})
}
