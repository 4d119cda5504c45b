package main

import (
	"fmt"
	"io"
	"log/slog"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/tailrace/tailrace/pipelines"
	"github.com/tailrace/tailrace/reports"
)

const (
	// barDelay keeps quick stages from flashing a bar, and logInterval keeps cron's mail short.
	barDelay    = 250 * time.Millisecond
	logInterval = 10 * time.Second
	barSteps    = 1000
)

// display shows a run as it goes: a bar on a terminal, and plain lines anywhere else.
type display struct {
	out       io.Writer
	terminal  bool
	nameWidth int
	now       func() time.Time
	// since holds when each running stage began or was last logged.
	since    map[string]time.Time
	bar      *progressbar.ProgressBar
	barStage string
	// log, if set, takes the place of the plain lines.
	log *slog.Logger
}

func newDisplay(out io.Writer, stages []string) *display {
	d := &display{out: out, now: time.Now, since: map[string]time.Time{}}
	if file, ok := out.(*os.File); ok {
		d.terminal = term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
	}
	for _, name := range stages {
		d.nameWidth = max(d.nameWidth, len(name))
	}
	return d
}

func (d *display) progress(stage string, done, total int64) {
	since, known := d.since[stage]
	if !known || total <= 0 {
		d.since[stage] = d.now()
		return
	}
	share, elapsed := min(float64(done)/float64(total), 1), d.now().Sub(since)
	if !d.terminal {
		if elapsed >= logInterval {
			d.since[stage] = d.now()
			if d.log != nil {
				d.log.Info("progress", "stage", stage, "share", share)
				return
			}
			fmt.Fprintf(d.out, "%-10s %-*s  %.0f%%\n", "running", d.nameWidth, stage, 100*share)
		}
		return
	}
	if d.bar == nil && elapsed >= barDelay {
		d.barStage, d.bar = stage, progressbar.NewOptions(barSteps, progressbar.OptionSetWriter(d.out),
			progressbar.OptionSetDescription(stage), progressbar.OptionThrottle(50*time.Millisecond))
	}
	if d.bar != nil && d.barStage == stage {
		_ = d.bar.Set(int(share * (barSteps - 1))) // a bar that cannot be drawn harms no result
	}
}

func (d *display) clear() {
	if d.bar != nil {
		_ = d.bar.Clear()
		d.bar = nil
	}
}

func (d *display) stageEnded(r pipelines.Report) {
	if d.log != nil {
		logStage(d.log, r)
		return
	}
	d.clear()
	ending := string(r.Status)
	switch r.Status {
	case pipelines.Ran:
		ending = duration(r.Seconds)
		if r.Reason != "new" {
			ending += " (" + r.Reason + ")"
		}
	case pipelines.Skipped, pipelines.Carried:
		ending += " (" + r.Reason + ")"
	default:
	}
	fmt.Fprintf(d.out, "%-10s %-*s  %-44s  %s\n", r.Kind, d.nameWidth, r.Stage, reports.Printable(r.Summary), reports.Printable(ending))
	if r.Status == pipelines.Ran {
		for _, note := range r.Notes {
			fmt.Fprintf(d.out, "  note: %s\n", reports.Printable(note))
		}
	}
	for _, warning := range r.Warnings {
		fmt.Fprintf(d.out, "  warning: %s\n", reports.Printable(warning))
	}
}

func duration(seconds float64) string {
	if seconds < 1 {
		return fmt.Sprintf("%.0f ms", 1000*seconds)
	}
	return fmt.Sprintf("%.1f s", seconds)
}
