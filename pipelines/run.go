package pipelines

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"time"

	"github.com/tailrace/tailrace/internal/build"
	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/reports"
)

// Options says how to run a project.
type Options struct {
	// Jobs bounds the parallel work; 0 means one job for each core. It changes no result.
	Jobs int
	// Selectors narrow the run to some stages: name, name+ (and what reads it), +name (and what it
	// reads), or a kind. The others are carried over from the latest run.
	Selectors []string
	// Force runs the selected stages, cached or not.
	Force bool
	// AsOf, unless zero, is the last day whose rows are used. Such a run does not move latest.
	AsOf time.Time
	// Accept names checks whose failure is recorded as accepted, and blocks nothing.
	Accept []string
	// Executor, if set, takes parameter draws and blocks of years, which otherwise run in this process.
	// It changes no result.
	Executor Executor
	// OnProgress, if set, is told how far a long stage has come, and OnStage how each one ended.
	// No two calls overlap.
	OnProgress func(stage string, done, total int64)
	OnStage    func(Report)
}

// Status is how a stage ended.
type Status string

// The statuses of a stage.
const (
	Ran    Status = "ran"
	Cached Status = "cached"
	Failed Status = "failed"
	// Skipped is a stage whose input failed.
	Skipped Status = "skipped"
	// Carried is a stale stage that was not selected, and keeps its output from the latest run.
	Carried Status = "carried"
	// Stale is a stage that a run would compute.
	Stale Status = "stale"
)

// Report says how one stage ended.
type Report struct {
	Stage  string `json:"stage"`
	Kind   Kind   `json:"kind"`
	Status Status `json:"status"`
	// Reason says why the stage ran or was skipped.
	Reason  string  `json:"reason,omitempty"`
	Summary string  `json:"summary,omitempty"`
	Seconds float64 `json:"seconds"`
	// Stale is set on a carried stage, and on whatever reads one.
	Stale bool `json:"stale,omitempty"`
	// Notes say what a source skipped.
	Notes    []string `json:"notes,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	Err      error    `json:"-"`
}

// Outcome describes a run, published or not.
type Outcome struct {
	RunID     string           `json:"run_id"`
	Published bool             `json:"published"`
	Stages    []Report         `json:"stages"`
	Headlines []reports.Metric `json:"headlines"`
	// ChangeWarnings say what could not be compared with the previous run, or attributed.
	ChangeWarnings []string `json:"change_warnings,omitempty"`
	// Checks holds what the checks found. A warning has the severity warn and the outcome CheckFailed.
	Checks []reports.Check `json:"checks,omitempty"`
}

// Count returns the number of stages that ended with the status.
func (o *Outcome) Count(status Status) int {
	n := 0
	for _, s := range o.Stages {
		if s.Status == status {
			n++
		}
	}
	return n
}

// run is the state of one run.
type run struct {
	*Project
	opts    Options
	started time.Time
	store   *lake.Lake
	writer  *lake.Writer
	steps   map[*stage]*step
	// downloads holds a folder for each source that is a URL.
	downloads string
	// previous holds the stages of the latest run, by name.
	previous  map[string]lake.Stage
	observers sync.Mutex
	// selected is nil when every stage is.
	selected map[*stage]bool
	// baseline is the latest run, once a check has compared with it.
	baseline *lake.Run
}

func (p *Project) newRun(opts Options, store *lake.Lake) *run {
	if opts.Jobs <= 0 {
		opts.Jobs = runtime.GOMAXPROCS(0)
	}
	r := &run{Project: p, opts: opts, started: time.Now().UTC(), store: store, steps: map[*stage]*step{}, previous: map[string]lake.Stage{}}
	for _, s := range p.stages {
		r.steps[s] = &step{stage: s, Report: Report{Stage: s.name, Kind: s.kind}, done: make(chan struct{})}
	}
	if latest, err := store.Run(lake.Latest); err == nil { // without one, every stage is simply new
		for _, s := range latest.Stages {
			r.previous[s.Name] = s
		}
	}
	return r
}

// Run runs the stale stages and publishes a whole run, or nothing. The outcome is nil only if no
// run began. The error is a *ProjectError where a stage's settings do not suit its tables.
func (p *Project) Run(ctx context.Context, opts Options) (outcome *Outcome, err error) {
	if err := p.acceptable(opts.Accept); err != nil {
		return nil, err
	}
	selected, err := p.selection(opts)
	if err != nil {
		return nil, err
	}
	writer, err := lake.Lock(p.lake)
	if err != nil {
		return nil, p.redactError(err)
	}
	defer func() { err = p.redactError(errors.Join(err, writer.Unlock())) }()
	r := p.newRun(opts, writer.Lake)
	r.writer, r.downloads, r.selected = writer, writer.Downloads(), selected
	manifest := &lake.Manifest{Project: p.publicJSON(), Run: lake.Summary{
		ID: writer.NewRunID(r.started), Status: lake.Unfinished, StartedAt: r.started.Truncate(time.Microsecond),
		ProgramVersion: build.Version(), Platform: runtime.GOOS + "/" + runtime.GOARCH, Seed: p.seed, AsOf: r.asOf(),
	}}
	if err := writer.Record(manifest); err != nil {
		return nil, err
	}
	if err = r.plan(ctx); err == nil {
		err = r.executeAll(ctx)
	}
	outcome = r.outcome(manifest)
	if err == nil {
		err = r.runChecks(ctx, manifest, outcome)
	}
	if err == nil {
		err = r.publish(ctx, manifest, outcome)
	}
	if err != nil {
		manifest.Run.Status, manifest.Run.Error = lake.Failed, p.redact(err.Error())
		_ = writer.Record(manifest) // if even this fails, the run stays listed as unfinished
	}
	return outcome, err
}

// executeAll runs each stage once its inputs are done. Stages that do not depend on a failed one carry on.
func (r *run) executeAll(ctx context.Context) error {
	slots := make(chan struct{}, r.opts.Jobs)
	var all sync.WaitGroup
	for _, s := range r.steps {
		all.Go(func() {
			defer close(s.done)
			for _, input := range s.inputs {
				if <-r.steps[input].done; r.steps[input].output == nil && s.Status == "" {
					s.Status, s.Reason = Skipped, "needs "+input.name
				}
				s.Stale = s.Stale || r.steps[input].Stale
			}
			if s.Status == "" {
				slots <- struct{}{}
				defer func() { <-slots }()
				r.attempt(s, func() error { return r.persist(ctx, s, func(ctx context.Context) error { return r.execute(ctx, s) }) })
			}
			if ctx.Err() == nil {
				r.observe(func() { r.opts.OnStage(s.Report) }, r.opts.OnStage != nil)
			}
		})
	}
	all.Wait()
	if ctx.Err() != nil {
		return fmt.Errorf("the run was stopped: %w; finished stages stay cached", context.Cause(ctx))
	}
	return r.failures()
}

func (r *run) failures() error {
	var failures []error
	for _, s := range r.stages {
		failures = append(failures, r.steps[s].Err)
	}
	return errors.Join(failures...)
}

// attempt does some of a step's work, times it, and fails the step on an error.
func (r *run) attempt(s *step, work func() error) {
	start := time.Now()
	err := func() (err error) {
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("internal error: %v; please report it with the stage's settings", cause)
			}
		}()
		return work()
	}()
	s.Seconds += time.Since(start).Seconds()
	if err != nil {
		s.Status, s.output = Failed, nil
		s.Err = r.redactError(fmt.Errorf("%s %s: %w", s.kind.noun(), s.name, err))
	}
}

func (r *run) execute(ctx context.Context, s *step) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if s.key == "" {
		if err := r.prepare(ctx, s); err != nil || s.output != nil {
			return err
		}
	}
	draft, err := r.writer.NewDraft()
	if err != nil {
		return err
	}
	out, err := s.task.execute(ctx, r, s, draft)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return err
	}
	for _, texts := range [][]string{out.Notes, out.Warnings} {
		for i := range texts {
			texts[i] = r.redact(texts[i])
		}
	}
	result, err := json.Marshal(out)
	if err != nil {
		return err
	}
	entry, err := r.writer.Cache(s.key, draft, result)
	if err != nil {
		return err
	}
	s.Status = Ran
	return s.adopt(entry)
}

func (r *run) observe(call func(), wanted bool) {
	if wanted {
		r.observers.Lock()
		defer r.observers.Unlock()
		call()
	}
}

func (r *run) progress(s *step) func(done, total int64) {
	return func(done, total int64) {
		r.observe(func() { r.opts.OnProgress(s.name, done, total) }, r.opts.OnProgress != nil)
	}
}
