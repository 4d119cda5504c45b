package schedule

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"github.com/tailrace/tailrace/internal/lake"
)

// poll bounds each sleep, because timers see neither a corrected clock nor a suspended machine.
const poll = 30 * time.Second

// Daemon runs a job once for each slot, one at a time.
type Daemon struct {
	// Lake is the folder that keeps the record of the slots.
	Lake string
	// Settings returns the schedule now in force, which must be valid.
	Settings func() Settings
	// Job does one run and reports its own failures. If it returns lake.ErrBusy, the slot is tried again.
	Job func(context.Context) error
	Log *slog.Logger

	clock   clock
	journal journal
}

type clock interface {
	now() time.Time
	sleep(context.Context, time.Duration)
}

type systemClock struct{}

func (systemClock) now() time.Time { return time.Now().Round(0) } // without the monotonic reading

func (systemClock) sleep(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}

// Run serves the schedule until the context ends, which is no error.
func (d *Daemon) Run(ctx context.Context) (err error) {
	if d.clock == nil {
		d.clock = systemClock{}
	}
	store, err := lake.Open(d.Lake)
	if err != nil {
		return err
	}
	d.Lake = store.Folder() // of a lake in a bucket, the lock and the journal stay on this machine
	lock, held := flock.New(filepath.Join(d.Lake, ".schedule.lock"), flock.SetPermissions(0o666)), false
	if err = os.MkdirAll(d.Lake, 0o777); err == nil {
		held, err = lock.TryLock()
	}
	if err != nil {
		return fmt.Errorf("cannot write to the lake: %w; check its permissions and free space", err)
	}
	if !held {
		return fmt.Errorf("%w %s: a schedule serves it already; stop that one first", lake.ErrBusy, d.Lake)
	}
	defer func() { err = errors.Join(err, lock.Unlock()) }()
	if d.journal, err = readJournal(d.path()); err != nil {
		d.Log.Warn("the record of past slots is unreadable; catching up once", "error", err)
		d.journal = journal{d.Settings(), []time.Time{time.Unix(0, 0)}}
	}
	return d.serve(ctx)
}

func (d *Daemon) serve(ctx context.Context) error {
	var announced time.Time
	for ctx.Err() == nil {
		settings := d.Settings()
		slots, err := settings.calendar()
		if err != nil {
			return err
		}
		now := d.clock.now()
		if slot := d.owed(settings, now); !slot.IsZero() {
			d.attempt(ctx, slot)
			continue
		}
		wait := poll
		if next := slots.next(now); !next.IsZero() {
			if wait = min(wait, next.Sub(now)); !next.Equal(announced) {
				announced = next
				d.Log.Info("waiting", "next", next.Format(time.RFC3339))
			}
		}
		d.clock.sleep(ctx, wait)
	}
	d.Log.Info("stopped")
	return nil
}

// owed returns the slot to run now, or zero. A new schedule begins once the old one owes nothing,
// and has no past slots of its own.
func (d *Daemon) owed(settings Settings, now time.Time) time.Time {
	since, known := d.journal.since(now)
	if slots, err := d.journal.calendar(); err == nil && known {
		if slot := slots.due(since, now); !slot.IsZero() || d.journal.Settings == settings {
			return slot
		}
	}
	d.journal.Settings = settings
	d.journal.mark(now)
	d.save()
	return time.Time{}
}

func (d *Daemon) attempt(ctx context.Context, slot time.Time) {
	d.Log.Info("running", "slot", slot.Format(time.RFC3339))
	switch err := d.Job(ctx); {
	case err != nil && ctx.Err() != nil: // the slot is still owed at the next start
	case errors.Is(err, lake.ErrBusy):
		d.Log.Warn("the lake is busy; trying again", "in", poll.String())
		d.clock.sleep(ctx, poll)
	default:
		d.journal.ran(slot)
		d.save()
	}
}

func (d *Daemon) path() string { return filepath.Join(d.Lake, "schedule.json") }

func (d *Daemon) save() {
	if err := d.journal.write(d.path()); err != nil {
		d.Log.Warn("cannot record the slot; a restart may repeat it", "error", err)
	}
}
