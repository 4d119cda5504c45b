package main

import (
	"context"
	"crypto/rand"
	"fmt"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"

	"github.com/tailrace/tailrace/pipelines"
)

// performFn is the workers' side of a job. The names of the job's files start with Prefix.
type performFn struct {
	Prefix string
	plan   []byte
	files  filesystem.Interface
}

func (f *performFn) planFile() string           { return f.Prefix + ".plan" }
func (f *performFn) resultFile(unit int) string { return fmt.Sprintf("%s.%d", f.Prefix, unit) }

// Setup reads the plan.
func (f *performFn) Setup(ctx context.Context) (err error) {
	ctx = context.WithoutCancel(ctx) // the file system outlives this call
	if f.files, err = filesystem.New(ctx, f.Prefix); err != nil {
		return err
	}
	if f.plan, err = filesystem.Read(ctx, f.files, f.planFile()); err != nil {
		return fmt.Errorf("a worker cannot read the plan: %w; check that the workers share --exchange", err)
	}
	return nil
}

// ProcessElement performs a unit. Its result appears whole or not at all, so the runner may repeat it.
func (f *performFn) ProcessElement(ctx context.Context, unit int) error {
	result, err := pipelines.Perform(ctx, f.plan, unit)
	if err != nil {
		return err
	}
	name := f.resultFile(unit)
	if strings.Contains(name, "://") { // an object is written whole
		return filesystem.Write(ctx, f.files, name, result)
	}
	draft := name + "." + rand.Text()
	if err := filesystem.Write(ctx, f.files, draft, result); err != nil {
		return err
	}
	return filesystem.Rename(ctx, f.files, draft, name)
}

// Teardown releases the file system.
func (f *performFn) Teardown() error {
	if f.files == nil {
		return nil
	}
	return f.files.Close()
}

// clean removes the job's files. One that stays behind harms no later job, which has another prefix.
func (f *performFn) clean(ctx context.Context, files filesystem.Interface) {
	if remover, ok := files.(filesystem.Remover); ok {
		names, _ := files.List(ctx, f.Prefix+".*")
		for _, name := range names {
			_ = remover.Remove(ctx, name)
		}
	}
}
