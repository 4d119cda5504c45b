package lake

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"
)

// Policy says which runs stay. A run goes only if neither rule keeps it.
type Policy struct {
	// Keep is how many of the newest runs stay. Ordinary runs, backfills and failures are counted
	// apart, so that a long backfill or a bad week does not push out the good nights.
	Keep int
	// Since, unless zero, keeps the runs that started at or after it.
	Since time.Time
}

// Garbage is what a policy does not keep.
type Garbage struct {
	Runs         []string `json:"runs"`
	Failed       []string `json:"failed"`
	CacheEntries []string `json:"cache_entries"`
	// Kept counts the published runs that stay.
	Kept int `json:"kept"`
}

// Garbage lists what Collect would remove.
func (l *Lake) Garbage(policy Policy) (*Garbage, error) {
	latest, err := l.LatestID()
	if err != nil && !errors.Is(err, ErrNoRun) {
		return nil, err
	}
	runs, err := l.Runs()
	if err != nil {
		return nil, err
	}
	type class struct{ stored, published, backfill bool }
	g := &Garbage{Runs: []string{}, Failed: []string{}, CacheEntries: []string{}}
	newer, used := map[class]int{}, map[string]bool{}
	for _, s := range slices.Backward(runs) {
		if !runID.MatchString(s.ID) {
			return nil, fmt.Errorf("a manifest in %s names the run %q; find it with: tailrace verify --all", l.name, s.ID)
		}
		c := class{l.has(runsDir, s.ID), s.Status == Published, s.AsOf != ""}
		newer[c]++
		started, _ := time.Parse("20060102T150405Z", s.ID[:len(s.ID)-len("-0000")])
		if !s.StartedAt.IsZero() {
			started = s.StartedAt
		}
		recent := !policy.Since.IsZero() && !started.Before(policy.Since)
		switch keep := s.ID == latest || l.Pinned(s.ID) || newer[c] <= policy.Keep || recent; {
		case keep && c.stored:
			g.Kept++
			if err := markUsed(l.path(runsDir, s.ID, manifestFile), used); err != nil {
				return nil, err
			}
		case keep:
			_ = markUsed(l.failedPath(s.ID), used) // without it, a rerun only resumes from less
		case c.stored:
			g.Runs = append(g.Runs, s.ID)
		default:
			g.Failed = append(g.Failed, s.ID)
		}
	}
	slices.Reverse(g.Runs)
	slices.Reverse(g.Failed)
	entries, err := os.ReadDir(l.path(cacheDir))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, e := range entries {
		if !used[e.Name()] {
			g.CacheEntries = append(g.CacheEntries, e.Name())
		}
	}
	return g, nil
}

// markUsed notes the cache keys that a manifest names.
func markUsed(path string, used map[string]bool) error {
	var m struct{ Stages []struct{ Key string } }
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &m)
	}
	if err != nil {
		return damagedManifest(path, err)
	}
	for _, s := range m.Stages {
		used[s.Key] = true
	}
	return nil
}

// Collect removes what the policy does not keep. Each item is renamed out of sight whole, and its
// files go at Unlock, so a kill leaves no half run.
func (w *Writer) Collect(policy Policy) (*Garbage, error) {
	g, err := w.Garbage(policy)
	if err != nil {
		return nil, err
	}
	if w.remote != nil {
		if err := w.remote.collect(g); err != nil {
			return nil, err
		}
	}
	var paths []string
	// A run that was killed as it published has both a record and a folder.
	for _, id := range slices.Concat(g.Failed, g.Runs) {
		paths = append(paths, w.failedPath(id), w.path(runsDir, id))
	}
	for _, key := range g.CacheEntries {
		paths = append(paths, w.path(cacheDir, key))
	}
	touched := map[string]bool{}
	for _, path := range paths {
		if err := os.Rename(path, w.stagingPath()); err == nil {
			touched[filepath.Dir(path)] = true
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, unwritable(err)
		}
	}
	for dir := range touched {
		if err := syncDir(dir); err != nil {
			return nil, unwritable(err)
		}
	}
	return g, nil
}
