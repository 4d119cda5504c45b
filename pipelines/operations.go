package pipelines

import (
	"context"
	"path/filepath"
	"strings"
	"time"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/pipelines/notify"
	"github.com/tailrace/tailrace/pipelines/schedule"
)

// Schedule returns when the project runs, or nil if its file does not say.
func (p *Project) Schedule() *schedule.Settings { return p.schedule }

func (p *Project) declareOperations(when *schedule.Settings, whom *notify.Settings) (problems []config.Problem) {
	p.schedule, p.notify = when, whom
	if node := p.root.Get("schedule"); when != nil && (node.Kind == config.Scalar || node.Get("cron") != nil) { // the decoder reports a missing cron
		problems = config.Locate(p.root.Get("schedule"), "schedule", when.Validate())
	}
	if whom != nil {
		problems = append(problems, config.Locate(p.root.Get("notify"), "notify", whom.Validate())...)
	}
	return problems
}

// Notifier reports runs as a project's notify key asks. A nil one does nothing.
type Notifier struct{ project *Project }

// Notifier returns the project's notifier, or nil if it has none.
func (p *Project) Notifier() *Notifier {
	if p.notify == nil {
		return nil
	}
	return &Notifier{p}
}

// FindNotifier returns the notifier of a project file that may have faults elsewhere, or nil if its
// notify key is absent or unusable.
func FindNotifier(settings Settings) *Notifier {
	settings.Sets = nil // one of them may be the fault
	written, expander, err := read(settings)
	if err != nil || written.Get("notify") == nil {
		return nil
	}
	p := &Project{file: settings.Config, notify: &notify.Settings{}}
	problems := config.Decode(expander.Expand(written.Get("notify"), "notify"), "notify", p.notify, nil).Problems
	if len(problems)+len(expander.Problems) > 0 || p.notify.Validate() != nil {
		return nil
	}
	p.secrets = expander.Environment
	return p.Notifier()
}

// Notify reports a run that began at start. The outcome is nil if it failed before its first stage.
func (n *Notifier) Notify(ctx context.Context, start time.Time, outcome *Outcome, failure error) error {
	if n == nil {
		return nil
	}
	p := n.project
	event := notify.Event{Project: p.file, FinishedAt: time.Now().UTC(), Seconds: time.Since(start).Seconds()}
	if path, err := filepath.Abs(p.file); err == nil {
		event.Project = path
	}
	if failure != nil {
		event.Errors = strings.Split(p.redact(failure.Error()), "\n")
	}
	if outcome != nil {
		event.RunID, event.Published = outcome.RunID, outcome.Published
		for _, warning := range outcome.ChangeWarnings {
			event.Warnings = append(event.Warnings, p.redact(warning))
		}
		for _, c := range outcome.Checks {
			if c.Outcome == CheckFailed && c.Severity == "warn" {
				event.Warnings = append(event.Warnings, p.redact("check "+c.Check+": "+c.Message))
			}
		}
		for _, s := range outcome.Stages {
			for _, warning := range s.Warnings {
				event.Warnings = append(event.Warnings, p.redact(s.Stage+": "+warning))
			}
		}
	}
	settings := *p.notify
	if settings.MetricsFile != "" && !filepath.IsAbs(settings.MetricsFile) {
		settings.MetricsFile = filepath.Join(filepath.Dir(p.file), settings.MetricsFile)
	}
	return p.redactError(settings.Send(ctx, event))
}
