package pipelines

import (
	"context"
	"errors"
	"os"

	"golang.org/x/sync/errgroup"

	"github.com/tailrace/tailrace/ingest"
	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/table"
)

// Validate checks the stages' settings against the columns of the sources, and leaves nothing behind.
// Faults of the project come in a *ProjectError; any other error is a source that cannot be read.
func (p *Project) Validate(ctx context.Context) error {
	return p.lookOn(Options{}, func(r *run) error {
		if err := r.plan(ctx); err != nil {
			return err
		}
		return r.failures()
	})
}

// lookOn gives use a run that takes no lock and writes nothing to the lake.
func (p *Project) lookOn(opts Options, use func(*run) error) (err error) {
	selected, err := p.selection(opts)
	if err != nil {
		return err
	}
	store, err := lake.Open(p.lake)
	if err != nil {
		return p.redactError(err)
	}
	r := p.newRun(opts, store)
	r.selected = selected
	if r.downloads, err = os.MkdirTemp("", "tailrace-"); err != nil {
		return err
	}
	defer func() {
		if left := os.RemoveAll(r.downloads); err == nil {
			err = left
		}
	}()
	return use(r)
}

// plan learns each source's columns, from the cache or the files, and tries every other stage's
// settings on them. A fault in the settings is returned; a fault in the data fails only its step.
func (r *run) plan(ctx context.Context) error {
	var sources errgroup.Group
	sources.SetLimit(r.opts.Jobs)
	for _, s := range r.steps {
		if s.kind == Ingest {
			sources.Go(func() error {
				r.attempt(s, func() error { return r.persist(ctx, s, func(ctx context.Context) error { return r.prepare(ctx, s) }) })
				return nil
			})
		}
	}
	if err := sources.Wait(); err != nil {
		return err
	}
	var problems []config.Problem
	for _, stage := range r.stages {
		s := r.steps[stage]
		err := s.task.check(r, s)
		if setting, ok := errors.AsType[*ingest.SettingError](s.Err); ok {
			err = setting
		}
		for _, part := range config.Split(err) {
			located, ok := errors.AsType[locatedError](part)
			switch {
			case errors.Is(part, table.ErrOddCell):
				r.attempt(s, func() error { return part })
			case ok:
				problems = append(problems, located...)
			default:
				problems = append(problems, config.Locate(s.node, s.path, part)...)
			}
		}
	}
	if problems = append(problems, r.planChecks()...); len(problems) > 0 {
		return r.fault(problems)
	}
	return nil
}

// locatedError carries problems that already know their lines.
type locatedError []config.Problem

func (e locatedError) Error() string { return newProjectError("line", e).Error() }
