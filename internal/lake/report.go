package lake

import (
	"io"
	"path/filepath"
	"slices"
)

// WriteFile adds a file that is no table.
func (d *Draft) WriteFile(name string, fill func(io.Writer) error) error {
	sum, err := createSynced(filepath.Join(d.dir, name), fill)
	d.files = append(d.files, File{Name: name, SHA256: sum})
	return err
}

// RunHead opens a published run by the head of its manifest alone, which is much quicker for a
// large project. Of its outputs it lists only the named tables.
func (l *Lake) RunHead(id string, tables ...string) (*Run, error) {
	if !runID.MatchString(id) {
		return l.Run(id)
	}
	r := &Run{Dir: l.path(runsDir, id)}
	for _, name := range tables {
		r.Outputs = append(r.Outputs, File{Name: TableFile(name)})
	}
	if l.remote != nil {
		named := func(f File) bool { return slices.Contains(r.Outputs, File{Name: f.Name}) }
		if _, err := l.openRun(id, named); err != nil {
			return nil, err
		}
	}
	var err error
	r.Run, err = readSummary(filepath.Join(r.Dir, manifestFile))
	return r, err
}

// Holds reports whether a file would lie in the folder of a published run.
func (l *Lake) Holds(path string) bool {
	resolve := func(dir string) string {
		dir, _ = filepath.Abs(dir)
		resolved, _ := filepath.EvalSymlinks(dir) // empty for a folder that does not exist
		return resolved
	}
	return filepath.Dir(resolve(filepath.Dir(path))) == resolve(l.path(runsDir))
}
