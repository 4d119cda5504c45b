package pipelines

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/tailrace/tailrace/internal/build"
	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/lake"
)

// Replayed says how a recomputed run compares with the stored one.
type Replayed struct {
	// Stages counts the transforms, fits and simulations that were recomputed.
	Stages int `json:"stages"`
	// Notes give the known reasons why the bits may differ.
	Notes       []string   `json:"notes,omitempty"`
	Differences []Mismatch `json:"differences,omitempty"`
}

// computedTables are the results that hold no times or run history.
var computedTables = []string{"parameters", "diagnostics", "metrics", "curves", "series"}

// Replay recomputes a run from its manifest and stored source tables in a temporary lake.
func Replay(ctx context.Context, past *lake.Run) (replayed *Replayed, err error) {
	scratch, err := os.MkdirTemp("", "tailrace-")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	replayed = &Replayed{}
	if replayed.Notes, err = replayNotes(past); err != nil {
		return nil, err
	}
	p, err := recordedProject(past, scratch)
	if err != nil {
		return replayed, fmt.Errorf("cannot replay the manifest's project: %s", err.Error())
	}
	var opts Options
	if past.Run.AsOf != "" {
		if opts.AsOf, err = time.Parse(time.DateOnly, past.Run.AsOf); err != nil {
			return replayed, err
		}
	}
	writer, err := lake.Lock(p.lake)
	if err != nil {
		return replayed, err
	}
	defer func() { err = p.redactError(errors.Join(err, writer.Unlock())) }()
	r := p.newRun(opts, writer.Lake)
	r.writer, r.started = writer, past.Run.StartedAt
	if err = r.plan(ctx); err == nil {
		err = r.executeAll(ctx)
	}
	if err != nil {
		return replayed, err
	}
	return replayed, r.compareReplay(past, replayed)
}

func (r *run) compareReplay(past *lake.Run, replayed *Replayed) error {
	for _, stage := range r.stages {
		if stage.kind != Ingest {
			replayed.Stages++
		}
		if err := replayed.compareYears(past, r.steps[stage]); err != nil {
			return err
		}
		if stage.kind != Transform {
			continue
		}
		again, err := r.readTable(stage)
		if err == nil {
			err = replayed.compare(past, again)
		}
		if err != nil {
			return err
		}
	}
	for _, again := range r.results(past.Run).Tables(past.Run.ID) {
		if slices.Contains(computedTables, again.Name) {
			if err := replayed.compare(past, again); err != nil {
				return err
			}
		}
	}
	return nil
}

func replayNotes(past *lake.Run) (notes []string, err error) {
	if slices.ContainsFunc(past.Stages, func(s lake.Stage) bool { return s.Recipe.Build != build.ID() }) {
		notes = append(notes, fmt.Sprintf("the run was made by another build (%s; this is %s)", past.Run.ProgramVersion, build.Version()))
	}
	if here := runtime.GOOS + "/" + runtime.GOARCH; past.Run.Platform != here {
		notes = append(notes, fmt.Sprintf("the run was made on another processor or system (%s; this is %s)", past.Run.Platform, here))
	}
	path, err := past.TablePath("stages")
	if err != nil {
		return nil, err
	}
	stages, err := lake.ReadTable(path, "stages", "stage", "kind", "status")
	if err != nil {
		return nil, err
	}
	for row := range stages.Len() {
		if Kind(stages.Columns[1].Format(row)) != Ingest && Status(stages.Columns[2].Format(row)) == Carried {
			notes = append(notes, stages.Columns[0].Format(row)+" was carried over stale, from other settings or inputs than the manifest's")
		}
	}
	return notes, nil
}

// recordedProject loads the stages of a manifest, with each source standing for its stored table.
// Whatever acts on the world, such as the lake's path or a webhook, is left out.
func recordedProject(past *lake.Run, scratch string) (*Project, error) {
	// Vars are resolved already; only the environment's values are still references.
	text := bytes.ReplaceAll(bytes.ReplaceAll(past.Project, []byte("${"), []byte("$${")), []byte("$${env."), []byte("${env."))
	root, problems := config.Parse(text)
	if len(problems) > 0 {
		return nil, newProjectError("project", problems)
	}
	root.Entries = slices.DeleteFunc(root.Entries, func(e config.Entry) bool {
		return !slices.Contains([]string{"sources", "transforms", "fits", "simulations"}, e.Key)
	})
	if sources := root.Get("sources"); sources != nil {
		for i := range sources.Entries {
			sources.Entries[i].Value = &config.Node{Kind: config.Map, Entries: []config.Entry{{Key: "path", Value: config.Text("stored.parquet", 0)}}}
		}
	}
	file := filepath.Join(scratch, "project.json")
	if err := os.WriteFile(file, root.JSON(), 0o600); err != nil {
		return nil, err
	}
	p, err := Load(Settings{Config: file})
	if err != nil {
		return nil, err
	}
	p.seed = past.Run.Seed
	for _, s := range p.stages {
		if s.kind == Ingest {
			s.task = storedSource{past}
		}
	}
	return p, nil
}

// storedSource is the task of a source whose table a past run holds.
type storedSource struct{ past *lake.Run }

func (storedSource) connect(*Project, *stage) []config.Problem { return nil }

func (t storedSource) check(_ *run, s *step) error {
	path, err := t.past.TablePath(s.name)
	if err == nil {
		s.fields, err = lake.ReadFields(path)
	}
	return err
}

func (t storedSource) execute(_ context.Context, _ *run, s *step, draft *lake.Draft) (*output, error) {
	file := t.past.Outputs[slices.IndexFunc(t.past.Outputs, func(f lake.File) bool { return f.Name == lake.TableFile(s.name) })] // check found it
	return &output{Fields: s.fields, Table: file}, draft.Link(filepath.Join(t.past.Dir, file.Name), file)
}
