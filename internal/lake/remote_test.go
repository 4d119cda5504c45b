package lake

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tailrace/tailrace/internal/bucket/buckettest"
)

// stoppedClock gives leases a clock that moves only when told.
func stoppedClock(t *testing.T) (advance func(time.Duration)) {
	var passed atomic.Int64
	leaseClock = func() time.Time { return time.Unix(1e9, passed.Load()) }
	t.Cleanup(func() { leaseClock = time.Now })
	return func(d time.Duration) { passed.Add(int64(d)) }
}

func TestLeaseExpiresAndItsHolderCannotPublish(t *testing.T) {
	buckettest.Start(t)
	advance := stoppedClock(t)
	stalled := hold(t, remoteRoot)
	require.NoError(t, publishNight(stalled, 1))
	draft, err := stalled.NewDraft()
	require.NoError(t, err)

	advance(leaseTerm - time.Second)
	elsewhere(t)
	_, err = Lock(remoteRoot)
	require.ErrorIs(t, err, ErrBusy)
	advance(time.Second)
	require.NoError(t, publishNight(hold(t, remoteRoot), 2))

	require.ErrorIs(t, stalled.Publish(draft, &Manifest{Run: Summary{ID: nightID(3), Status: Published}}), errLockLost)
	require.ErrorIs(t, stalled.SetLatest(nightID(1)), errLockLost)
	require.ErrorIs(t, stalled.Pin(nightID(1)), errLockLost)
	require.NoError(t, stalled.Unlock())
	requireStored(t, remoteRoot, 2, 1, 2)
	_, err = Lock(remoteRoot)
	require.ErrorIs(t, err, ErrBusy, "the old holder must not free the new one's lock")
}

func TestLockLostBetweenReadingAndMovingThePointer(t *testing.T) {
	server := buckettest.Start(t)
	w := hold(t, remoteRoot)
	require.NoError(t, publishNight(w, 1))
	require.NoError(t, publishNight(w, 2))
	taken := strings.Replace(server.Get("team/lake/lake.json"), w.remote.holder, "another", 1)
	server.Inject(func(r *http.Request) buckettest.Fault {
		if r.Method == http.MethodPut {
			server.Put("team/lake/lake.json", taken)
		}
		return buckettest.None
	})
	require.ErrorIs(t, w.SetLatest(nightID(1)), errLockLost)
	requireStored(t, remoteRoot, 2, 1, 2)
}

func TestLeaseIsRenewedInTheBackground(t *testing.T) {
	buckettest.Start(t)
	advance, usual := stoppedClock(t), leaseRenewal
	leaseRenewal = 5 * time.Millisecond
	w := hold(t, remoteRoot)
	leaseRenewal = usual
	advance(time.Hour)
	require.Eventually(t, func() bool { return w.remote.lastState().Expires.After(leaseClock()) }, time.Minute, time.Millisecond)
	elsewhere(t)
	_, err := Lock(remoteRoot)
	require.ErrorIs(t, err, ErrBusy)
}

func TestBrokenUploadPublishesNothingAndIsCollected(t *testing.T) {
	server := buckettest.Start(t)
	w := hold(t, remoteRoot)
	require.NoError(t, publishNight(w, 1, "old.txt"))
	for n, name := range map[int]string{2: "b.txt", 3: manifestFile} {
		server.Inject(func(r *http.Request) buckettest.Fault {
			if strings.HasSuffix(r.URL.Path, name) {
				return buckettest.Cut
			}
			return buckettest.None
		})
		require.ErrorContains(t, publishNight(w, n), name)
		server.Inject(nil)
		requireStored(t, remoteRoot, 1, 1)
		require.Equal(t, nightID(1), server.Get("team/lake/latest/a.txt"))
		left := "team/lake/runs/" + nightID(n) + "/a.txt"
		require.NotEmpty(t, server.Get(left))
		_, err := w.Collect(Policy{Keep: 9})
		require.NoError(t, err)
		require.Empty(t, server.Get(left))
	}

	server.Inject(func(r *http.Request) buckettest.Fault {
		if strings.HasSuffix(r.URL.Path, "latest/b.txt") {
			return buckettest.Throttle
		}
		return buckettest.None
	})
	require.ErrorContains(t, publishNight(w, 4), "rollback latest")
	require.Empty(t, server.Get("team/lake/latest/manifest.json"), "an unfinished copy has no manifest")
	server.Inject(nil)
	require.NoError(t, w.Rollback(Latest))
	require.Equal(t, nightID(4), server.Get("team/lake/latest/b.txt"))
	require.Contains(t, server.Get("team/lake/latest/manifest.json"), nightID(4))
	require.Empty(t, server.Get("team/lake/latest/old.txt"))
}

func TestTheBucketIsTheTruth(t *testing.T) {
	server := buckettest.Start(t)
	w := hold(t, remoteRoot)
	require.NoError(t, publishNight(w, 1))
	local := filepath.Join(w.Folder(), runsDir, nightID(1), "a.txt")
	require.NoError(t, os.Remove(local))
	require.NoError(t, os.WriteFile(local, []byte("damaged"), 0o600))
	run, err := w.Run(Latest)
	require.NoError(t, err)
	require.Empty(t, run.CheckHashes())

	server.Put("team/lake/runs/"+nightID(1)+"/a.txt", "damaged")
	l, err := Open(remoteRoot)
	require.NoError(t, err)
	_, err = l.Run(Latest)
	require.ErrorContains(t, err, "a.txt does not match its hash")
}

func TestRemoteRefusals(t *testing.T) {
	server := buckettest.Start(t)
	server.Put("theirs/latest/notes.txt", "mine")
	server.Put("newer/lake.json", `{"format": 2}`)
	for root, want := range map[string]string{
		"s3://books/theirs": "is no lake", "s3://books/newer": "upgrade tailrace", "s3://books/a/../b": "empty part",
		"s3://absent/lake": "create the bucket", "gs://books/lake": "names no S3 bucket", "s3://id:hunter2@books/lake": "names no S3 bucket",
	} {
		_, err := Lock(root)
		require.ErrorContains(t, err, want)
		require.NotContains(t, err.Error(), "hunter2")
	}

	server.Inject(func(r *http.Request) buckettest.Fault {
		r.Header.Del("If-Match")
		return buckettest.None
	})
	_, err := Lock(remoteRoot)
	require.ErrorContains(t, err, "ignores conditional writes")

	server.Inject(func(r *http.Request) buckettest.Fault {
		if r.URL.Query().Has("list-type") {
			return buckettest.Cut
		}
		return buckettest.None
	})
	_, err = Open(remoteRoot)
	require.ErrorContains(t, err, "check the network", "a cut listing is not a short one")

	var requests atomic.Int64
	server.Inject(func(*http.Request) buckettest.Fault { requests.Add(1); return buckettest.Deny })
	_, err = Open(remoteRoot)
	require.ErrorContains(t, err, "check the credentials")
	require.NotContains(t, err.Error(), buckettest.Secret)

	requests.Store(0)
	t.Setenv("AWS_SECRET_ACCESS_KEY", "")
	_, err = Open(remoteRoot)
	require.ErrorContains(t, err, "set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY")
	require.Zero(t, requests.Load())
}
