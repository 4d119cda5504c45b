package lake

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// StoredIDs lists the published runs, oldest first, whether or not their manifests can be read.
func (l *Lake) StoredIDs() ([]string, error) {
	names, err := l.names(runsDir)
	return slices.DeleteFunc(names, func(name string) bool { return !runID.MatchString(name) }), err
}

// CheckHashes returns a fault for each file that is not as the manifest describes it.
func (r *Run) CheckHashes() (faults []error) {
	if r.Run.ID != r.ID() || r.Run.Status != Published || len(r.Outputs) == 0 {
		faults = append(faults, damagedManifest(filepath.Join(r.Dir, manifestFile), errors.New("it does not describe this run")))
	}
	for _, f := range r.Outputs {
		path := filepath.Join(r.Dir, f.Name)
		if !filepath.IsLocal(f.Name) {
			faults = append(faults, fmt.Errorf("the manifest names %q, which is outside the run", f.Name))
		} else if sum, err := HashFile(path); err != nil {
			faults = append(faults, err)
		} else if sum != f.SHA256 {
			faults = append(faults, fmt.Errorf("%s does not match its hash in the manifest", path))
		}
	}
	return faults
}

// Verify checks the run's hashes and, if they hold, that two independent Parquet readers find the
// same cells in every table. Files in agreed are not read again, and those that pass are added to it.
func (r *Run) Verify(agreed map[File]bool) []error {
	faults := r.CheckHashes()
	if len(faults) > 0 {
		return faults
	}
	entries, err := os.ReadDir(r.Dir)
	if err != nil {
		return []error{err}
	}
	for _, e := range entries {
		if strings.HasSuffix(e.Name(), TableFile("")) && !slices.ContainsFunc(r.Outputs, func(f File) bool { return f.Name == e.Name() }) {
			faults = append(faults, fmt.Errorf("%s is not in the manifest", filepath.Join(r.Dir, e.Name())))
		}
	}
	for _, f := range r.Outputs {
		if agreed[f] || !strings.HasSuffix(f.Name, TableFile("")) {
			continue
		}
		path := filepath.Join(r.Dir, f.Name)
		if err := readTwice(path, f.Rows); err != nil {
			faults = append(faults, fmt.Errorf("%s: %w", path, err))
			continue
		}
		agreed[f] = true
	}
	return faults
}
