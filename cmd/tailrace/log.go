package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/tailrace/tailrace/pipelines"
	"github.com/tailrace/tailrace/reports"
)

// logFormat is the value of --log.
type logFormat string

const jsonLog logFormat = "json"

func (f *logFormat) String() string { return string(*f) }
func (*logFormat) Type() string     { return "format" }

func (f *logFormat) Set(text string) error {
	if text != "text" && logFormat(text) != jsonLog {
		return errors.New("choose text or json")
	}
	*f = logFormat(text)
	return nil
}

func (g *globalOptions) logger() *slog.Logger {
	if g.log == jsonLog {
		return slog.New(slog.NewJSONHandler(g.stderr, nil))
	}
	return slog.New(slog.NewTextHandler(g.stderr, nil))
}

// logLines writes an error to standard error, a line at a time.
func (g *globalOptions) logLines(level slog.Level, err error) {
	for _, line := range errorLines(err) {
		switch {
		case g.log == jsonLog:
			g.logger().Log(context.Background(), level, line)
		case level == slog.LevelWarn:
			fmt.Fprintln(g.stderr, "warning:", reports.Printable(line))
		default:
			fmt.Fprintln(g.stderr, reports.Printable(line))
		}
	}
}

func (g *globalOptions) newDisplay(stages []string) *display {
	d := newDisplay(g.stderr, stages)
	if g.log == jsonLog {
		d.log, d.terminal = g.logger(), false
	}
	return d
}

func logStage(log *slog.Logger, r pipelines.Report) {
	level := slog.LevelInfo
	if r.Status == pipelines.Failed {
		level = slog.LevelError
	}
	log.Log(context.Background(), level, "stage", "stage", r.Stage, "kind", r.Kind, "status", r.Status, "stale", r.Stale,
		"reason", r.Reason, "summary", r.Summary, "seconds", r.Seconds)
	for _, note := range r.Notes {
		log.Info(note, "stage", r.Stage)
	}
	for _, warning := range r.Warnings {
		log.Warn(warning, "stage", r.Stage)
	}
}

func logCheck(log *slog.Logger, c reports.Check) {
	level := slog.LevelInfo
	if c.Outcome == pipelines.CheckFailed {
		if level = slog.LevelError; c.Severity == "warn" {
			level = slog.LevelWarn
		}
	}
	log.Log(context.Background(), level, "check", "check", c.Check, "stage", c.Stage, "outcome", c.Outcome, "message", c.Message)
}

// announce logs how a run ended and notifies of it. A failed notification is only a warning.
func (g *globalOptions) announce(ctx context.Context, notifier *pipelines.Notifier, start time.Time, o *pipelines.Outcome, err error) {
	if o != nil && g.log == jsonLog {
		g.logger().Info("run", "run_id", o.RunID, "published", o.Published, "seconds", time.Since(start).Seconds(),
			"ran", o.Count(pipelines.Ran), "cached", o.Count(pipelines.Cached), "carried", o.Count(pipelines.Carried),
			"failed", o.Count(pipelines.Failed), "skipped", o.Count(pipelines.Skipped))
	}
	if g.scheduled && err != nil && (errors.Is(err, pipelines.ErrBusy) || ctx.Err() != nil) {
		return // the slot will be tried again
	}
	g.logLines(slog.LevelWarn, notifier.Notify(ctx, start, o, err))
}
