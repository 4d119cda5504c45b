package lake

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"github.com/tailrace/tailrace/internal/bucket"
)

const (
	stateFile = "lake.json"
	leaseTerm = 2 * time.Minute
	// swapAttempts bounds the rereads after a conditional write has lost a race, or its answer.
	swapAttempts = 8
)

// Tests replace these.
var (
	leaseClock   = time.Now
	leaseRenewal = leaseTerm / 6
)

var errLockLost = errors.New("the lock expired and another writer took the lake")

// state is the object that holds both the lease and the pointer, so that one conditional write
// proves the lock and moves latest. Clocks decide only when a lease may be taken, never who holds it.
type state struct {
	Format  int       `json:"format"`
	Latest  string    `json:"latest"`
	Pins    []string  `json:"pins,omitempty"`
	Holder  string    `json:"holder,omitempty"`
	Expires time.Time `json:"expires,omitzero"`
	// Revision makes every version differ, so that an old ETag never matches again.
	Revision string `json:"revision"`
}

// readState returns the state and its ETag, which is empty where there is no lake yet.
func (r *remote) readState() (s state, etag string, err error) {
	text, etag, err := r.bucket.Read(context.Background(), r.prefix+stateFile)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return s, "", nil
	case err != nil:
		return s, "", err
	case etag == "" || json.Unmarshal(text, &s) != nil || s.Format < 1:
		return s, "", fmt.Errorf("%s is damaged; restore it from a backup, or choose another lake", r.address(stateFile))
	case s.Format > FormatVersion:
		return s, "", fmt.Errorf("the lake %s has format %d, and this program reads up to %d; upgrade tailrace", r.address(""), s.Format, FormatVersion)
	}
	return s, etag, nil
}

// swap applies a change, which must bear repeating, to the newest state.
func (r *remote) swap(change func(*state) error) (err error) {
	r.swapping.Lock()
	defer r.swapping.Unlock()
	var written state
	for range swapAttempts {
		s, etag, unread := r.readState()
		if unread != nil {
			return unread
		}
		if written.Revision != "" && s.Revision == written.Revision { // only the answer was lost
			err = nil
			break
		}
		if err := change(&s); err != nil {
			return err
		}
		s.Format, s.Revision = FormatVersion, rand.Text()
		written = s
		text, _ := json.Marshal(s) // of plain fields
		if err = r.bucket.Swap(context.Background(), r.prefix+stateFile, etag, text); !errors.Is(err, bucket.ErrConflict) {
			break
		}
	}
	if err == nil {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.state = written
	}
	return err
}

// fenced changes the state and renews the lease, unless the lock has passed to another.
func (r *remote) fenced(change func(*state)) error {
	return r.swap(func(s *state) error {
		if s.Holder != r.holder {
			return fmt.Errorf("%w %s; run again", errLockLost, r.address(""))
		}
		s.Expires = leaseClock().UTC().Add(leaseTerm)
		change(s)
		return nil
	})
}

func (r *remote) renew() error { return r.fenced(func(*state) {}) }

// acquire takes the lease, and keeps renewing it until release.
func (r *remote) acquire() error {
	r.holder = rand.Text()
	err := r.swap(func(s *state) error {
		now := leaseClock().UTC()
		if s.Holder != "" && s.Holder != r.holder && now.Before(s.Expires) {
			return fmt.Errorf("%w %s; try again when it has finished, or after %s if it has crashed", ErrBusy, r.address(""), s.Expires.Format(time.RFC3339))
		}
		s.Holder, s.Expires = r.holder, now.Add(leaseTerm)
		return nil
	})
	if err != nil {
		return err
	}
	stop, stopped, ticker := make(chan struct{}), make(chan struct{}), time.NewTicker(leaseRenewal)
	r.stopRenewing = func() { close(stop); <-stopped }
	go func() {
		defer close(stopped)
		defer ticker.Stop()
		for {
			select {
			case <-stop:
				return
			case <-ticker.C:
				_ = r.renew() // a lost lock is reported by the next write
			}
		}
	}()
	if err = r.checkConditions(); err == nil {
		err = r.list() // again, now that nobody else writes
	}
	if err != nil {
		return errors.Join(err, r.release())
	}
	return nil
}

// checkConditions refuses a server that ignores conditions, on which two writers would both hold the lock.
func (r *remote) checkConditions() error {
	r.swapping.Lock()
	defer r.swapping.Unlock()
	text, _ := json.Marshal(r.state) // of plain fields
	for _, wrong := range []string{"", "00000000000000000000000000000000"} {
		switch err := r.bucket.Swap(context.Background(), r.prefix+stateFile, wrong, text); {
		case err == nil:
			return fmt.Errorf("the server of %s ignores conditional writes, so the lake cannot be locked; use one that honours If-Match and If-None-Match", r.address(""))
		case !errors.Is(err, bucket.ErrConflict):
			return err
		}
	}
	return nil
}

func (r *remote) release() error {
	r.stopRenewing()
	r.stopRenewing = func() {}
	err := r.fenced(func(s *state) { s.Holder, s.Expires = "", time.Time{} })
	if err != nil && !errors.Is(err, errLockLost) {
		return fmt.Errorf("cannot free the lock, which expires by itself in %s: %w", leaseTerm, err)
	}
	return nil
}
