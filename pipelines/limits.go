package pipelines

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"syscall"
	"time"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/suggest"
)

// limits stand apart from the stages, so that changing one leaves the cache valid.
type limits struct {
	Timeout  duration       `yaml:"timeout" doc:"The longest that any stage may take, such as 30m; unlimited by default."`
	Timeouts []stageTimeout `yaml:"timeouts" doc:"The limits of single stages, by name."`
	Retries  *int           `yaml:"retries" doc:"How often a stage is tried again after a passing I/O fault; 2 by default."`
}

type stageTimeout struct {
	Name    string   `yaml:",key"`
	Timeout duration `yaml:",scalar"`
}

type duration time.Duration

func (d *duration) UnmarshalText(text []byte) error {
	parsed, err := time.ParseDuration(string(text))
	if err != nil || parsed <= 0 {
		return fmt.Errorf("%q is not a length of time; write one such as 90s, 30m or 2h", text)
	}
	*d = duration(parsed)
	return nil
}

const (
	defaultRetries = 2
	mostRetries    = 10
	firstBackoff   = 250 * time.Millisecond
)

func (p *Project) declareLimits(l limits) (problems []config.Problem) {
	p.limits = l
	refuse := func(path, format string, args ...any) {
		problems = append(problems, config.Problem{Line: p.root.LineOf(path), Path: path, Message: fmt.Sprintf(format, args...)})
	}
	if l.Retries != nil && (*l.Retries < 0 || *l.Retries > mostRetries) {
		refuse("limits.retries", "must be from 0 to %d, not %d", mostRetries, *l.Retries)
	}
	for _, t := range l.Timeouts {
		if p.stage(t.Name) == nil {
			refuse("limits.timeouts."+t.Name, "no stage %q; %s", t.Name, suggest.Hint(t.Name, p.Stages()))
		}
	}
	return problems
}

// transient reports whether an error may pass by itself, as those of a network file system do.
func transient(err error) bool {
	passing := []error{errChanged, syscall.EIO, syscall.EAGAIN, syscall.EBUSY, syscall.ESTALE, syscall.ETIMEDOUT}
	return slices.ContainsFunc(passing, func(kind error) bool { return errors.Is(err, kind) })
}

// persist does a step's work within its time limit, and starts the step afresh after a transient fault.
func (r *run) persist(ctx context.Context, s *step, work func(context.Context) error) error {
	limit, retries := time.Duration(r.limits.Timeout), defaultRetries
	if i := slices.IndexFunc(r.limits.Timeouts, func(t stageTimeout) bool { return t.Name == s.name }); i >= 0 {
		limit = time.Duration(r.limits.Timeouts[i].Timeout)
	}
	if r.limits.Retries != nil {
		retries = *r.limits.Retries
	}
	late := fmt.Errorf("it took longer than %v; raise limits.timeouts.%s", limit, s.name)
	if limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, limit-time.Duration(s.Seconds*float64(time.Second)), late)
		defer cancel()
	}
	for try, wait := 0, firstBackoff; ; try, wait = try+1, min(4*wait, time.Minute) {
		err := work(ctx)
		if err != nil && errors.Is(context.Cause(ctx), late) {
			return late
		}
		if try == retries || !transient(err) {
			return err
		}
		select {
		case <-ctx.Done():
			return err
		case <-time.After(wait):
			s.key, s.recipe = "", lake.Recipe{}
		}
	}
}
