package lake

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
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/tailrace/tailrace/internal/bucket"
)

const (
	remoteRetries     = 7
	parallelTransfers = 4
)

// remote is a lake in a bucket. The bucket alone says what exists; the local folder holds the stage
// cache and checked copies of the objects that have been read. Names have slashes and lack the prefix.
type remote struct {
	bucket         *bucket.Bucket
	prefix, folder string

	mu      sync.Mutex // guards state and objects
	state   state
	objects map[string]bucket.Object

	swapping     sync.Mutex
	holder       string
	stopRenewing func()
}

// IsRemote reports whether a lake is named by a URL, not by a folder.
func IsRemote(root string) bool { return strings.Contains(root, "://") }

// Locate returns where a part of a lake is, for people to read.
func Locate(root, part string) string {
	if IsRemote(root) {
		return strings.TrimRight(root, "/") + "/" + filepath.ToSlash(part)
	}
	return filepath.Join(root, part)
}

// Folder returns the lake's folder on this machine, which for a bucket is its local cache.
func (l *Lake) Folder() string { return l.root }

func openRemote(address string) (*Lake, error) {
	b, prefix, err := bucket.Open(address, bucket.Limits{Retries: remoteRetries})
	if err != nil {
		return nil, fmt.Errorf("lake: %w", err)
	}
	if prefix = strings.TrimRight(prefix, "/"); prefix != "" {
		if !fs.ValidPath(prefix) || prefix == "." {
			return nil, fmt.Errorf("lake: %s has an empty part, . or ..; write it like s3://bucket/prefix", address)
		}
		prefix += "/"
	}
	caches := os.Getenv("TAILRACE_CACHE_DIR")
	if caches == "" {
		if caches, err = os.UserCacheDir(); err != nil {
			return nil, fmt.Errorf("a lake in a bucket needs a local cache: %w; set TAILRACE_CACHE_DIR", err)
		}
		caches = filepath.Join(caches, "tailrace")
	}
	r := &remote{bucket: b, prefix: prefix, folder: filepath.Join(caches, Hash([]byte(b.Endpoint() + b.Address(prefix)))[:24])}
	// The pointer is read before the listing, which therefore holds its run.
	if r.state, _, err = r.readState(); err != nil {
		return nil, err
	}
	if err := r.list(); err != nil {
		return nil, err
	}
	if r.state.Format == 0 {
		if err := r.checkUnused(); err != nil {
			return nil, err
		}
	}
	return &Lake{root: r.folder, name: address, remote: r}, nil
}

// checkUnused refuses a prefix in which a lake would overwrite someone's objects.
func (r *remote) checkUnused() error {
	copies, err := r.bucket.List(context.Background(), r.prefix+Latest+"/")
	if err != nil || len(copies)+len(r.objects) == 0 {
		return err
	}
	if s, _, err := r.readState(); err != nil || s.Format != 0 { // a first run has just begun
		return err
	}
	return fmt.Errorf("%s has objects under runs/, failed/ or latest/ but no %s, so it is no lake; choose another prefix", r.address(""), stateFile)
}

func (r *remote) address(name string) string { return r.bucket.Address(r.prefix + name) }

func (r *remote) local(name string) string { return filepath.Join(r.folder, filepath.FromSlash(name)) }

// list takes stock of the runs. Records come first, so that a run that publishes meanwhile is seen.
func (r *remote) list() error {
	objects := map[string]bucket.Object{}
	for _, dir := range []string{failedDir, runsDir} {
		found, err := r.bucket.List(context.Background(), r.prefix+dir+"/")
		if err != nil {
			return err
		}
		for _, o := range found {
			objects[strings.TrimPrefix(o.Key, r.prefix)] = o
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.objects = objects
	return nil
}

func (r *remote) object(name string) (bucket.Object, bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	o, ok := r.objects[name]
	return o, ok
}

// under returns the sorted names of the objects in a folder, relative to it.
func (r *remote) under(dir string) (names []string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for name := range r.objects {
		if rest, ok := strings.CutPrefix(name, dir+"/"); ok {
			names = append(names, rest)
		}
	}
	slices.Sort(names)
	return names
}

func (r *remote) lastState() state {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.state
}

// mirror brings an object's local copy up to date, and returns its hash.
func (r *remote) mirror(name string) (string, error) {
	o, ok := r.object(name)
	if !ok {
		return "", fmt.Errorf("%s: %w", r.address(name), fs.ErrNotExist)
	}
	return r.bucket.Mirror(context.Background(), o, r.local(name))
}

// mirrorRun copies the wanted files of a run, and fails on any that is not as its manifest says.
func (r *remote) mirrorRun(run *Run, wanted func(File) bool) error {
	var all errgroup.Group
	all.SetLimit(parallelTransfers)
	for _, f := range run.Outputs {
		if !wanted(f) {
			continue
		}
		all.Go(func() error {
			if !filepath.IsLocal(f.Name) {
				return fmt.Errorf("the manifest names %q, which is outside the run", f.Name)
			}
			name := path.Join(runsDir, run.ID(), f.Name)
			sum, err := r.mirror(name)
			if err == nil && sum != f.SHA256 {
				_ = os.Remove(bucket.Stamp(r.local(name))) // so that the next try downloads it again
				return fmt.Errorf("%s does not match its hash in the manifest; restore it from a backup, or choose another run", r.address(name))
			}
			return err
		})
	}
	return all.Wait()
}

// names lists the published runs or the records, sorted. A run in a bucket exists once its manifest does.
func (l *Lake) names(dir string) (names []string, err error) {
	if l.remote == nil {
		entries, err := os.ReadDir(l.path(dir))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		for _, e := range entries {
			names = append(names, e.Name())
		}
		return names, nil
	}
	for _, name := range l.remote.under(dir) {
		if id, whole := strings.CutSuffix(name, "/"+manifestFile); whole || dir != runsDir {
			names = append(names, id)
		}
	}
	return names, nil
}

// has reports whether the lake holds a published run or a record.
func (l *Lake) has(dir, name string) bool {
	if l.remote == nil {
		_, err := os.Lstat(l.path(dir, name))
		return err == nil
	}
	_, ok := l.remote.object(manifestName(dir, name))
	return ok
}

// fetchManifest makes the manifest of a published run, or a record, readable at the path it returns.
func (l *Lake) fetchManifest(dir, name string) (local string, err error) {
	if l.remote != nil {
		_, err = l.remote.mirror(manifestName(dir, name))
	}
	return l.path(manifestName(dir, name)), err
}

func manifestName(dir, name string) string {
	if dir == runsDir {
		return path.Join(dir, name, manifestFile)
	}
	return path.Join(dir, name)
}
