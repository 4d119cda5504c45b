package lake

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tailrace/tailrace/internal/bucket/buckettest"
)

const remoteRoot = "s3://" + buckettest.Name + "/team/lake"

func nightID(n int) string { return fmt.Sprintf("202601%02dT000000Z-0000", n) }

// publishNight publishes a synthetic run whose files hold its id.
func publishNight(w *Writer, n int, files ...string) error {
	m := &Manifest{Run: Summary{ID: nightID(n), Status: Unfinished}}
	if err := w.Record(m); err != nil {
		return err
	}
	d, err := w.NewDraft()
	if err != nil {
		return err
	}
	for _, name := range append(files, "a.txt", "b.txt") {
		if err := d.WriteFile(name, func(out io.Writer) error { _, err := io.WriteString(out, m.Run.ID); return err }); err != nil {
			return err
		}
	}
	m.Run.Status = Published
	if err := w.Publish(d, m); err != nil {
		return err
	}
	return w.SetLatest(m.Run.ID)
}

// elsewhere makes later calls act as another machine, with an empty cache.
func elsewhere(t *testing.T) { t.Setenv("TAILRACE_CACHE_DIR", t.TempDir()) }

func hold(t *testing.T, root string) *Writer {
	t.Helper()
	elsewhere(t)
	w, err := Lock(root)
	require.NoError(t, err)
	t.Cleanup(func() { _ = w.Unlock() })
	return w
}

// requireStored checks, from another machine, the latest run's content and which runs are published.
func requireStored(t *testing.T, root string, latest int, nights ...int) *Lake {
	t.Helper()
	elsewhere(t)
	l, err := Open(root)
	require.NoError(t, err)
	run, err := l.Run(Latest)
	require.NoError(t, err)
	require.Empty(t, run.CheckHashes())
	text, err := os.ReadFile(filepath.Join(run.Dir, "a.txt"))
	require.NoError(t, err)
	require.Equal(t, nightID(latest), string(text))
	var want []string
	for _, n := range nights {
		want = append(want, nightID(n))
	}
	ids, err := l.StoredIDs()
	require.NoError(t, err)
	require.Equal(t, want, ids)
	return l
}

// flaky is a bucket on which every other request of each kind meets the fault.
func flaky(fault buckettest.Fault) func(*testing.T) string {
	return func(t *testing.T) string {
		var mu sync.Mutex
		seen := map[string]int{}
		buckettest.Start(t).Inject(func(r *http.Request) buckettest.Fault {
			mu.Lock()
			defer mu.Unlock()
			kind := r.Method + r.URL.String()
			if seen[kind]++; seen[kind]%2 == 0 || fault == buckettest.Cut && r.URL.Query().Has("list-type") {
				return buckettest.None
			}
			return fault
		})
		return remoteRoot
	}
}

func TestContract(t *testing.T) {
	for name, start := range map[string]func(*testing.T) string{
		"folder": func(t *testing.T) string { return filepath.Join(t.TempDir(), "lake") },
		"bucket": flaky(buckettest.None), "throttled": flaky(buckettest.Throttle),
		"cut": flaky(buckettest.Cut), "answers lost": flaky(buckettest.LoseAnswer),
	} {
		t.Run(name, func(t *testing.T) {
			root := start(t)
			_, err := LockExisting(root)
			require.ErrorIs(t, err, ErrNoRun)

			w := hold(t, root)
			_, err = w.Run(Latest)
			require.ErrorIs(t, err, ErrNoRun)
			elsewhere(t)
			_, err = Lock(root)
			require.ErrorIs(t, err, ErrBusy)
			for n := 1; n <= 4; n++ {
				require.NoError(t, publishNight(w, n))
			}
			require.NoError(t, w.Record(&Manifest{Run: Summary{ID: nightID(5), Status: Failed}}))
			require.NoError(t, w.Unlock())
			runs, err := requireStored(t, root, 4, 1, 2, 3, 4).Runs()
			require.NoError(t, err)
			require.Len(t, runs, 5)
			require.Equal(t, []Status{Published, Failed}, []Status{runs[3].Status, runs[4].Status})

			w = hold(t, root)
			require.NotEqual(t, nightID(5), w.NewRunID(time.Date(2026, 1, 5, 0, 0, 0, 0, time.UTC)))
			require.ErrorContains(t, w.Rollback(nightID(5)), "failed and published nothing")
			require.ErrorAs(t, w.Rollback(nightID(9)), new(*NotFoundError))
			require.NoError(t, w.Rollback(nightID(2)))
			require.NoError(t, w.Pin(nightID(1)))
			require.NoError(t, w.Pin(nightID(3)))
			require.NoError(t, w.Unpin(nightID(3)))
			require.NoError(t, w.Unlock())

			garbage, err := hold(t, root).Collect(Policy{Keep: 1})
			require.NoError(t, err)
			require.Equal(t, []string{nightID(3)}, garbage.Runs)
			require.True(t, requireStored(t, root, 2, 1, 2, 4).Pinned(nightID(1)))
		})
	}
}
