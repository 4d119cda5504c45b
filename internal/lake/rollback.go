package lake

import (
	"errors"
	"fmt"
	"path/filepath"
)

// ID returns the name under which the lake holds the run.
func (r *Run) ID() string { return filepath.Base(r.Dir) }

// Rollback points latest at a published run that is whole and is no backfill.
func (w *Writer) Rollback(id string) error {
	run, err := w.Run(id)
	if err != nil {
		if runID.MatchString(id) && w.has(failedDir, id+".json") && !w.has(runsDir, id) {
			return &NotFoundError{fmt.Sprintf("run %s failed and published nothing; choose a published one from: tailrace runs", id)}
		}
		return err
	}
	if run.Run.AsOf != "" {
		return fmt.Errorf("run %s is a backfill as of %s, which latest never points to; choose another from: tailrace runs", id, run.Run.AsOf)
	}
	if faults := run.CheckHashes(); len(faults) > 0 {
		return fmt.Errorf("%w\nrun %s is damaged, so latest has not moved; restore it from a backup, or choose another", errors.Join(faults...), id)
	}
	return w.SetLatest(run.ID())
}
