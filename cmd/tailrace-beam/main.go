// Tailrace-beam runs a project as `tailrace run` does, but sends parameter draws and blocks of years to
// an Apache Beam runner. The same executable is the runner's worker. See docs/beam.md.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/dataflow"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/flink"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/spark"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/universal"

	"github.com/tailrace/tailrace/pipelines"
)

const (
	exitFailed = 1
	exitUsage  = 2
	exitBusy   = 75
)

var runnerNames = []string{"universal", "flink", "spark", "dataflow"}

// request is what the command line asks for, beside Beam's own flags.
type request struct {
	pipelines.Settings
	pipelines.Options
	exchange string
}

func main() {
	r, args := &request{}, os.Args[1:]
	own := r.flags()
	own.VisitAll(func(f *flag.Flag) { flag.Var(f.Value, f.Name, f.Usage) })
	asked := len(args) > 0 && args[0] == "run"
	if asked {
		args = args[1:]
	}
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "Usage: tailrace-beam run --runner NAME --exchange FOLDER [Beam's flags] [flags] [SELECTOR…]")
		own.PrintDefaults()
	}
	_ = flag.CommandLine.Parse(args) // exits on an error
	beam.Init()                      // never returns in a worker
	if r.Selectors = flag.Args(); !asked {
		flag.Usage()
		os.Exit(exitUsage)
	}
	if err := r.validate(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(exitUsage)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	err := r.run(ctx)
	if err == nil {
		return
	}
	fmt.Fprintln(os.Stderr, err)
	switch {
	case errors.Is(err, pipelines.ErrBusy):
		os.Exit(exitBusy)
	case errors.As(err, new(*pipelines.ProjectError)):
		os.Exit(exitUsage)
	default:
		os.Exit(exitFailed)
	}
}

func (r *request) flags() *flag.FlagSet {
	flags := flag.NewFlagSet("run", flag.ExitOnError)
	list := func(name, usage string, values *[]string) {
		flags.Func(name, usage, func(value string) error {
			*values = append(*values, value)
			return nil
		})
	}
	flags.StringVar(&r.exchange, "exchange", "", "a `folder` or gs:// prefix that this machine and every worker can read and write")
	flags.StringVar(&r.Config, "config", "tailrace.yaml", "the project `file`")
	flags.StringVar(&r.Lake, "lake", "", "the lake's `folder`, in place of the project's")
	flags.BoolVar(&r.Force, "force", false, "run the selected stages even if they are cached")
	list("var", "replace a var, as `name=value`", &r.Vars)
	list("set", "replace a setting for this run, as `path=value`", &r.Sets)
	list("accept", "publish although this `check` fails, and record that", &r.Accept)
	return flags
}

func (r *request) validate() error {
	switch {
	case !slices.Contains(runnerNames, *runners.Runner):
		return fmt.Errorf("--runner must be one of %s, not %q; Prism is universal", strings.Join(runnerNames, ", "), *runners.Runner)
	case r.exchange == "", strings.Contains(r.exchange, "://") && !strings.HasPrefix(r.exchange, "gs://"):
		return errors.New("--exchange must be a folder or a gs:// prefix that this machine and every worker can read and write")
	case *jobopts.Async:
		return errors.New("a run needs its jobs' results; remove --async")
	}
	return nil
}

func (r *request) run(ctx context.Context) error {
	project, err := pipelines.Load(r.Settings)
	if err != nil {
		return err
	}
	if r.Executor, err = newExecutor(r.exchange); err != nil {
		return err
	}
	outcome, err := project.Run(ctx, r.Options)
	if outcome == nil {
		return err
	}
	if !outcome.Published {
		err = fmt.Errorf("%w\nrun %s failed; nothing was published", err, outcome.RunID)
	}
	encoder := json.NewEncoder(os.Stdout)
	encoder.SetIndent("", "  ")
	return errors.Join(err, encoder.Encode(outcome))
}
