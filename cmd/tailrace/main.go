// Tailrace reads catastrophe, loss and market files, fits their parameters, simulates losses and
// reinsurance, and publishes versioned Parquet tables. This package holds flags, printing and exit
// codes, and nothing else.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/tailrace/tailrace/internal/build"
	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/pipelines"
	"github.com/tailrace/tailrace/reports"
)

const (
	exitFailed = 1
	exitUsage  = 2
	exitBusy   = 75 // EX_TEMPFAIL: try again later
)

// globalOptions are the flags of every command, and where it prints.
type globalOptions struct {
	pipelines.Settings
	json           bool
	stdout, stderr io.Writer
	log            logFormat
	// scheduled is set while the daemon makes the runs.
	scheduled bool
	// started is set once the command line has been understood, and printed once JSON has been written.
	started, printed bool
}

// usageError is a command line that makes no sense.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	code := execute(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}

func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	g := &globalOptions{stdout: stdout, stderr: stderr}
	root := newRootCommand(g)
	explainArguments(root)
	addCompletions(g, root)
	root.SetArgs(args)
	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	if !g.started {
		err = usagef("%w\nsee: %s --help", err, command.CommandPath())
	}
	lines := errorLines(err)
	g.logLines(slog.LevelError, err)
	if g.json && !g.printed {
		_ = g.printJSON(struct { // the error is on standard error already
			Errors []string `json:"errors"`
		}{lines})
	}
	return exitCode(err)
}

func errorLines(err error) []string {
	if err == nil {
		return nil
	}
	return strings.FieldsFunc(strings.ReplaceAll(err.Error(), "\t", "  "), func(r rune) bool { return r == '\n' })
}

func exitCode(err error) int {
	switch {
	case errors.Is(err, pipelines.ErrBusy):
		return exitBusy
	case errors.As(err, new(usageError)), errors.As(err, new(*pipelines.ProjectError)), errors.As(err, new(*lake.NotFoundError)):
		return exitUsage
	default:
		return exitFailed
	}
}

func newRootCommand(g *globalOptions) *cobra.Command {
	root := &cobra.Command{
		Use:           "tailrace",
		Short:         "A nightly pipeline for catastrophe and reinsurance risk",
		Example:       "  tailrace init demo && cd demo && tailrace run\n  tailrace show metrics",
		Version:       build.Version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRun: func(*cobra.Command, []string) {
			g.started = true
		},
	}
	root.SetOut(g.stdout)
	root.SetErr(g.stderr)
	flags := root.PersistentFlags()
	flags.StringVar(&g.Config, "config", "tailrace.yaml", "the project `file`")
	flags.StringVar(&g.Lake, "lake", "", "the lake's `folder`, in place of the project's")
	flags.StringArrayVar(&g.Vars, "var", nil, "replace a var, as `name=value`")
	flags.BoolVar(&g.json, "json", false, "print results as JSON")
	flags.Var(&g.log, "log", "how standard error is written: text (the default) or json")
	root.AddCommand(newInitCommand(g), newSchemaCommand(g), newInspectCommand(g), newValidateCommand(g), newRunCommand(g), newScheduleCommand(g), newStatusCommand(g), newReportCommand(g), newShowCommand(g), newRunsCommand(g), newDiffCommand(g))
	root.AddCommand(newRollbackCommand(g), newPinCommand(g), newGCCommand(g), newVerifyCommand(g), newVersionCommand(g), newExportCommand(g))
	return root
}

func (g *globalOptions) printJSON(value any) error {
	g.printed = true
	encoder := json.NewEncoder(g.stdout)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

func (g *globalOptions) openLake() (*lake.Lake, error) {
	root, err := pipelines.FindLake(g.Settings)
	if err != nil {
		return nil, err
	}
	return lake.Open(root)
}

// newPrinter returns a printer for the format, or for JSON under --json.
func (g *globalOptions) newPrinter(format string) (reports.Printer, error) {
	if g.json {
		format = "json"
	}
	printer, ok := reports.NewPrinter(g.stdout, format)
	if !ok {
		return nil, usagef("unknown --format %q; choose from %s", format, strings.Join(reports.Formats(), ", "))
	}
	return printer, nil
}
