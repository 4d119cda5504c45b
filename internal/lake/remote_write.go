package lake

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/tailrace/tailrace/internal/bucket"
)

func (r *remote) upload(name, sum string) error {
	o, err := r.bucket.Upload(context.Background(), r.prefix+name, r.local(name), sum)
	if err == nil {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.objects[name] = o
	}
	return err
}

// commit uploads a manifest or a record, straight after proving the lock.
func (r *remote) commit(name string, text []byte) error {
	if err := r.renew(); err != nil {
		return err
	}
	return r.upload(name, Hash(text))
}

func (r *remote) remove(name string) error {
	if err := r.bucket.Remove(context.Background(), r.prefix+name); err != nil {
		return err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.objects, name)
	return nil
}

// publish uploads a run from the local folder, with the manifest last.
func (r *remote) publish(m *Manifest, text []byte) error {
	var all errgroup.Group
	all.SetLimit(parallelTransfers)
	for _, f := range m.Outputs {
		all.Go(func() error { return r.upload(path.Join(runsDir, m.Run.ID, f.Name), f.SHA256) })
	}
	if err := all.Wait(); err != nil {
		return err
	}
	if err := r.commit(manifestName(runsDir, m.Run.ID), text); err != nil {
		return err
	}
	record := path.Join(failedDir, m.Run.ID+".json")
	_, _ = r.remove(record), os.Remove(bucket.Stamp(r.local(record))) // a published run hides its record
	return nil
}

// setLatest moves the pointer, and then copies the run to latest/ for readers that need a fixed path.
func (r *remote) setLatest(id string) error {
	if err := r.fenced(func(s *state) { s.Latest = id }); err != nil {
		return err
	}
	if err := r.copyLatest(id); err != nil {
		return fmt.Errorf("run %s is published and is the latest, but its copy in %s is unfinished: %w\nfinish it with: tailrace rollback latest", id, r.address(Latest+"/"), err)
	}
	return nil
}

// copyLatest removes the old manifest first and copies the new one last, so it marks a finished copy.
func (r *remote) copyLatest(id string) error {
	ctx, dir, run := context.Background(), r.prefix+Latest+"/", path.Join(runsDir, id)
	if err := r.bucket.Remove(ctx, dir+manifestFile); err != nil {
		return err
	}
	old, err := r.bucket.List(ctx, dir)
	if err != nil {
		return err
	}
	names := slices.DeleteFunc(r.under(run), func(name string) bool { return name == manifestFile })
	for _, o := range old {
		if name := strings.TrimPrefix(o.Key, dir); name != manifestFile && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	for _, name := range append(names, manifestFile) {
		s, _, err := r.readState()
		if err == nil && s.Holder != r.holder {
			err = errLockLost
		}
		if err != nil {
			return err
		}
		if o, ok := r.object(run + "/" + name); ok {
			err = r.bucket.Copy(ctx, o, dir+name)
		} else {
			err = r.bucket.Remove(ctx, dir+name)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *remote) setPin(id string, pinned bool) error {
	return r.fenced(func(s *state) {
		if s.Pins = slices.DeleteFunc(s.Pins, func(pin string) bool { return pin == id }); pinned {
			s.Pins = append(s.Pins, id)
		}
	})
}

// collect removes each run's manifest, which hides it whole, and then all files that have no manifest,
// those of broken uploads too.
func (r *remote) collect(g *Garbage) error {
	for _, id := range slices.Concat(g.Failed, g.Runs) {
		if err := r.renew(); err != nil {
			return err
		}
		for _, name := range []string{path.Join(failedDir, id+".json"), manifestName(runsDir, id)} {
			if err := r.remove(name); err != nil {
				return err
			}
			_ = os.Remove(bucket.Stamp(r.local(name))) // harmless if it stays
		}
	}
	for _, name := range r.under(runsDir) {
		id, _, _ := strings.Cut(name, "/")
		if _, whole := r.object(manifestName(runsDir, id)); whole || !runID.MatchString(id) {
			continue
		}
		if err := r.remove(runsDir + "/" + name); err != nil {
			return err
		}
	}
	return nil
}

// lockRemote takes the lease, and drops the local copies of runs that the bucket no longer holds.
func (w *Writer) lockRemote() error {
	if err := w.remote.acquire(); err != nil {
		return err
	}
	copies, _ := os.ReadDir(w.path(runsDir)) // one that stays is never read
	for _, e := range copies {
		if !w.has(runsDir, e.Name()) {
			if err := os.RemoveAll(filepath.Join(w.root, runsDir, e.Name())); err != nil {
				return errors.Join(unwritable(err), w.remote.release())
			}
		}
	}
	return nil
}
