package main

import (
	"context"
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/gcs"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/local"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners"

	"github.com/tailrace/tailrace/pipelines"
)

func init() { register.DoFn2x1[context.Context, int, error](&performFn{}) }

// executor makes a Beam pipeline of each job. A pipeline returns no data to the program that
// submits it, so the plan and the results pass through files.
type executor struct {
	exchange string
	// turn lets one job run at a time, since Beam's runners keep their options in globals.
	turn sync.Mutex
}

func newExecutor(exchange string) (e *executor, err error) {
	if *jobopts.WorkerBinary == "" { // Beam would compile another, which no plan of this one suits
		if *jobopts.WorkerBinary, err = os.Executable(); err != nil {
			return nil, err
		}
	}
	if !strings.Contains(exchange, "://") {
		exchange, err = filepath.Abs(exchange)
	}
	return &executor{exchange: strings.TrimSuffix(exchange, "/")}, err
}

// Execute runs the job's units on the runner that the flags select.
func (e *executor) Execute(ctx context.Context, job pipelines.Job, deliver func([]byte) error) error {
	e.turn.Lock()
	defer e.turn.Unlock()
	start, fn := time.Now(), &performFn{Prefix: e.exchange + "/" + rand.Text()}
	files, err := filesystem.New(ctx, fn.Prefix)
	if err != nil {
		return err
	}
	defer files.Close() //nolint:errcheck // each file is closed, and checked, by itself
	defer fn.clean(context.WithoutCancel(ctx), files)
	if err := filesystem.Write(ctx, files, fn.planFile(), job.Plan); err != nil {
		return fmt.Errorf("--exchange cannot be written: %w", err)
	}
	units := make([]int, job.Units)
	for i := range units {
		units[i] = i
	}
	pipeline, scope := beam.NewPipelineWithRoot()
	beam.ParDo0(scope, fn, beam.Reshuffle(scope, beam.CreateList(scope, units)))
	if _, err := beam.Run(ctx, *runners.Runner, pipeline); err != nil {
		return err
	}
	moved := 0
	for unit := range job.Units {
		result, err := filesystem.Read(ctx, files, fn.resultFile(unit))
		if err != nil {
			return fmt.Errorf("unit %d left no result: %w; check that the workers share --exchange", unit, err)
		}
		if err := deliver(result); err != nil {
			return err
		}
		moved += len(result)
	}
	fmt.Fprintf(os.Stderr, "job done: %d units in %.2f s; plan %d bytes, results %d bytes\n", job.Units, time.Since(start).Seconds(), len(job.Plan), moved)
	return nil
}
