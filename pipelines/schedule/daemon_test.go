package schedule

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tailrace/tailrace/internal/lake"
)

const minutes = "2006-01-02 15:04"

// fakeClock shows UTC. It is set to jumps[t] on reaching t, and stops the daemon on reaching end.
type fakeClock struct {
	at    time.Time
	end   string
	jumps map[string]string
	stop  func()
}

func (c *fakeClock) now() time.Time { return c.at }

func (c *fakeClock) sleep(_ context.Context, d time.Duration) {
	c.at = c.at.Add(d)
	shown := c.at.Format(minutes)
	if to, ok := c.jumps[shown]; ok {
		delete(c.jumps, shown)
		c.at, _ = time.Parse(minutes, to)
	} else if shown == c.end {
		c.stop()
	}
}

// play returns the times at which the job was called. Its first calls return the results.
func play(t *testing.T, dir string, s Settings, from, to string, jumps map[string]string, results ...error) (ran []string) {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	start, err := time.Parse(minutes, from)
	require.NoError(t, err)
	c := &fakeClock{start, to, jumps, stop}
	job := func(context.Context) (err error) {
		if ran = append(ran, c.at.Format(minutes)); len(ran) <= len(results) {
			err = results[len(ran)-1]
		}
		if errors.Is(err, context.Canceled) {
			stop()
		}
		return err
	}
	d := Daemon{Lake: dir, Settings: func() Settings { return s }, Job: job, Log: slog.New(slog.DiscardHandler), clock: c}
	require.NoError(t, d.Run(ctx))
	return ran
}

func TestEachNightRunsOnce(t *testing.T) {
	zurich, utc := Settings{"30 2 * * *", "Europe/Zurich"}, Settings{Cron: "30 2 * * *"}
	for _, c := range []struct {
		name     string
		settings Settings
		from, to string
		jumps    map[string]string
		want     []string
	}{
		{"gap", zurich, "2026-03-29 00:00", "2026-03-29 03:00", nil, []string{"2026-03-29 01:00"}},
		{"repeat", zurich, "2026-10-25 00:00", "2026-10-25 03:00", nil, []string{"2026-10-25 00:30"}},
		{"hourly repeat", Settings{"30 * * * *", "Europe/Zurich"}, "2026-10-25 00:00", "2026-10-25 02:00", nil, []string{"2026-10-25 00:30", "2026-10-25 01:30"}},
		{"midnight gap", Settings{"@daily", "America/Santiago"}, "2026-09-06 03:00", "2026-09-06 06:00", nil, []string{"2026-09-06 04:00"}},
		{"set back", utc, "2026-01-01 02:00", "2026-01-01 04:00", map[string]string{"2026-01-01 03:00": "2026-01-01 01:00"}, []string{"2026-01-01 02:30"}},
		{"set forward", utc, "2026-01-01 02:00", "2026-01-01 04:00", map[string]string{"2026-01-01 02:10": "2026-01-01 03:00"}, []string{"2026-01-01 03:00"}},
		{"a year ahead", utc, "2026-01-01 01:00", "2026-01-01 04:00", map[string]string{"2026-01-01 01:10": "2027-01-01 12:00", "2027-01-01 12:10": "2026-01-01 01:20"}, []string{"2027-01-01 12:00", "2026-01-01 02:30"}},
		{"back to 1970", utc, "2026-01-01 02:00", "2026-01-01 04:00", map[string]string{"2026-01-01 03:00": "1970-01-01 00:00", "1970-01-01 00:10": "2026-01-01 03:10"}, []string{"2026-01-01 02:30"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			require.Equal(t, c.want, play(t, t.TempDir(), c.settings, c.from, c.to, c.jumps))
		})
	}
}

func TestRestarts(t *testing.T) {
	dir, s := t.TempDir(), Settings{Cron: "30 2 * * *"}
	require.Len(t, play(t, dir, s, "2026-01-01 02:00", "2026-01-01 03:00", nil, lake.ErrBusy, lake.ErrBusy, errors.New("failed")), 3)
	require.Empty(t, play(t, dir, s, "2026-01-01 04:00", "2026-01-01 04:05", nil), "a failed slot is spent")
	require.Len(t, play(t, dir, s, "2026-01-09 04:00", "2026-01-09 04:05", nil, context.Canceled), 1)
	require.Len(t, play(t, dir, s, "2026-01-09 05:00", "2026-01-09 05:05", nil), 1, "a stopped slot is owed, and a week is caught up once")
	s.Cron = "0 3 * * *"
	require.Empty(t, play(t, dir, s, "2026-01-09 06:00", "2026-01-09 06:05", nil), "a new schedule has no past")
	require.NoError(t, os.WriteFile(filepath.Join(dir, "schedule.json"), []byte("{"), 0o600))
	require.Len(t, play(t, dir, s, "2026-01-09 07:00", "2026-01-09 07:05", nil), 1)
}

func TestAYearHasOneSlotForEachDay(t *testing.T) {
	for _, zone := range []string{"America/New_York", "Australia/Lord_Howe", "Pacific/Chatham", "America/Havana"} {
		for _, line := range []string{"@daily", "45 1 * * *", "15 2 * * *"} {
			c, err := Settings{line, zone}.calendar()
			require.NoError(t, err)
			slot := time.Date(2027, 12, 31, 12, 0, 0, 0, c.zone)
			for day := 1; day <= 366; day++ {
				slot = c.next(slot)
				require.Equal(t, day, slot.YearDay(), "%s %s", zone, line)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, line := range []string{"", "TZ=UTC", "@every 1h", "0 0 30 2 *", "61 * * * *", "* * *", ", * * * *"} {
		require.ErrorContains(t, Settings{Cron: line}.Validate(), "cron: ", line)
	}
	require.ErrorContains(t, Settings{"@daily", "Mars"}.Validate(), "time_zone: ")
}
