package ingest

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/bucket"
	"github.com/tailrace/tailrace/internal/suggest"
)

// File is one of the files of a source.
type File struct {
	// Name is the file as messages show it; Path is where it is.
	Name, Path string
	Size       int64
}

// stem returns the file's name without its folder and extension: a for a.csv, and for a.csv.gz too.
func (f File) stem() string {
	base := filepath.Base(f.Name)
	if decoded, err := url.PathUnescape(base); err == nil && isURL(f.Name) && !strings.HasPrefix(f.Name, bucket.Scheme) {
		base = decoded
	}
	extension := func() string { return strings.ToLower(filepath.Ext(base)) }
	wrapped := extension() == ".gz" || extension() == ".zip"
	base = strings.TrimSuffix(base, filepath.Ext(base))
	// Only a table's extension goes with the archive's, so that BRK.B.zip stays BRK.B.
	if wrapped && slices.Contains([]string{".csv", ".tsv", ".psv", ".tab", ".txt", ".dat", ".xlsx", ".parquet"}, extension()) {
		base = strings.TrimSuffix(base, filepath.Ext(base))
	}
	return base
}

// Files returns the source's files, sorted by name. A relative path starts at dir. A URL is
// downloaded to downloads, a folder that the source has to itself and that is made if need be.
func (s Source) Files(ctx context.Context, dir, downloads string) ([]File, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if strings.HasPrefix(s.Path, bucket.Scheme) {
		return s.objects(ctx, s.Path, downloads)
	}
	if isURL(s.Path) {
		file, err := s.download(ctx, s.Path, downloads)
		if err != nil {
			return nil, err
		}
		return []File{file}, nil
	}
	pattern := filepath.Clean(s.Path)
	locate := func(name string) string {
		if filepath.IsAbs(name) {
			return name
		}
		return filepath.Join(dir, name)
	}
	// A name that exists is taken literally, even with brackets in it.
	info, err := os.Stat(locate(pattern))
	switch {
	case err == nil && info.IsDir():
		return nil, fmt.Errorf("%s is a folder; name a file, or a glob such as %s", pattern, filepath.Join(pattern, "*.csv"))
	case err == nil && !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a regular file, and a source is read twice; save it to a file", pattern)
	case err == nil:
		return []File{{Name: pattern, Path: locate(pattern), Size: info.Size()}}, nil
	case !isGlob(pattern) && errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("no file %s; %s", pattern, nearest(pattern, locate))
	case !isGlob(pattern):
		return nil, err
	}
	names, err := expand(pattern, locate)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", pattern, err)
	}
	var files []File
	for _, name := range names {
		info, err := os.Stat(locate(name))
		if err != nil {
			return nil, err
		}
		if info.Mode().IsRegular() {
			files = append(files, File{Name: name, Path: locate(name), Size: info.Size()})
		}
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("no file matches %s; %s", pattern, nearest(pattern, locate))
	}
	return files, nil
}

func isGlob(pattern string) bool { return strings.ContainsAny(pattern, "*?[") }

// expand is filepath.Glob, but it fails on a folder that it cannot read instead of leaving its files
// out. A wildcard does not match the hidden and lock files that editors leave beside the data.
func expand(pattern string, locate func(string) string) ([]string, error) {
	if !isGlob(pattern) {
		return []string{pattern}, nil
	}
	folders, err := expand(filepath.Dir(pattern), locate)
	if err != nil {
		return nil, err
	}
	base := filepath.Base(pattern)
	var names []string
	for _, folder := range folders {
		if info, err := os.Stat(locate(folder)); errors.Is(err, fs.ErrNotExist) || err == nil && !info.IsDir() {
			continue
		}
		entries, err := os.ReadDir(locate(folder))
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			name := entry.Name()
			matches, err := filepath.Match(base, name)
			if err != nil {
				return nil, err
			}
			if hidden := name[0] == '.' || strings.HasPrefix(name, "~$"); matches && (!hidden || base[0] == name[0]) {
				names = append(names, filepath.Join(folder, name))
			}
		}
	}
	slices.Sort(names)
	return names, nil
}

// nearest hints at the first part of name that does not exist.
func nearest(name string, locate func(string) string) string {
	folder := filepath.Dir(name)
	entries, err := os.ReadDir(locate(folder))
	if err != nil && folder != name {
		return nearest(folder, locate)
	}
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return fmt.Sprintf("for %q in %s, %s", filepath.Base(name), locate(folder), suggest.Hint(filepath.Base(name), names))
}
