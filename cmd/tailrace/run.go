package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/pipelines"
	"github.com/tailrace/tailrace/reports"
)

const mostJobs = 1024

type runOptions struct {
	pipelines.Options
	dryRun      bool
	asOf, every string
}

func newRunCommand(g *globalOptions) *cobra.Command {
	var opts runOptions
	command := &cobra.Command{
		Use:   "run [SELECTOR…]",
		Short: "Run the stale stages and publish the results",
		Long: "Run the stale stages and publish the results. A selector is a stage's name, name+ (and what reads it),\n" +
			"+name (and what it reads), or a kind: ingest, transform, calibrate, simulate. Other stages are carried over.",
		RunE: func(command *cobra.Command, selectors []string) error {
			opts.Selectors = selectors
			return runRun(command.Context(), g, opts)
		},
	}
	flags := command.Flags()
	flags.IntVar(&opts.Jobs, "jobs", 0, "the most parallel jobs; one for each core by default")
	flags.BoolVar(&opts.Force, "force", false, "run the selected stages even if they are cached")
	flags.StringArrayVar(&opts.Accept, "accept", nil, "publish although this `check` fails, and record that")
	flags.BoolVar(&opts.dryRun, "dry-run", false, "say what would run and why, and write nothing")
	flags.StringArrayVar(&g.Sets, "set", nil, "replace a setting for this run, as `path=value`")
	flags.StringVar(&opts.asOf, "as-of", "", "use only the rows up to a `date`, or backfill FROM..TO; latest does not move")
	flags.StringVar(&opts.every, "every", "day", "the step of a backfill: day, week, month or year")
	return command
}

func runRun(ctx context.Context, g *globalOptions, opts runOptions) error {
	if opts.Jobs < 0 || opts.Jobs > mostJobs {
		return usagef("--jobs must be from 1 to %d, not %d", mostJobs, opts.Jobs)
	}
	dates, err := backfillDates(opts.asOf, opts.every)
	if err != nil {
		return err
	}
	project, err := pipelines.Load(g.Settings)
	if err != nil {
		if !opts.dryRun && opts.asOf == "" {
			g.announce(ctx, pipelines.FindNotifier(g.Settings), time.Now(), nil, err)
		}
		return err
	}
	var failures []error
	for _, opts.AsOf = range dates {
		if opts.dryRun {
			err = printStatus(ctx, g, project, opts.Options, "table")
		} else {
			_, err = runOnce(ctx, g, project, opts.Options)
		}
		// A date that has too few rows is no reason to leave out the later ones.
		if failures = append(failures, err); ctx.Err() != nil || err != nil && exitCode(err) != exitFailed {
			break
		}
	}
	return errors.Join(failures...)
}

// runOnce runs the project and prints what came of it.
func runOnce(ctx context.Context, g *globalOptions, project *pipelines.Project, opts pipelines.Options) (*pipelines.Outcome, error) {
	display, start, notifier := g.newDisplay(project.Stages()), time.Now(), project.Notifier()
	if !opts.AsOf.IsZero() { // a backfill says nothing of whether latest is fresh
		notifier = nil
	}
	opts.OnProgress, opts.OnStage = display.progress, display.stageEnded
	outcome, err := project.Run(ctx, opts)
	display.clear()
	display.checksEnded(outcome)
	g.announce(ctx, notifier, start, outcome, err)
	switch {
	case outcome == nil:
		return nil, err
	case g.json:
		return outcome, errors.Join(err, g.printJSON(struct {
			*pipelines.Outcome
			Errors []string `json:"errors,omitempty"`
		}{outcome, errorLines(err)}))
	case !outcome.Published:
		return outcome, fmt.Errorf("%w\nrun %s%s failed; nothing was published", err, outcome.RunID, asOfPhrase(opts.AsOf))
	}
	for _, warning := range outcome.ChangeWarnings {
		g.logLines(slog.LevelWarn, errors.New(warning))
	}
	if headlines := reports.HeadlineText(outcome.Headlines); headlines != "" {
		fmt.Fprint(g.stdout, "\n", headlines, "\n")
	}
	counts, folder := fmt.Sprintf("%d ran, %d cached", outcome.Count(pipelines.Ran), outcome.Count(pipelines.Cached)), lake.Latest
	if carried := outcome.Count(pipelines.Carried); carried > 0 {
		counts += fmt.Sprintf(", %d carried over stale", carried)
	}
	if !opts.AsOf.IsZero() {
		folder = filepath.Join("runs", outcome.RunID)
	}
	fmt.Fprintf(g.stdout, "published %s%s: %s → %s\n", outcome.RunID, asOfPhrase(opts.AsOf), counts, lake.Locate(project.Lake(), folder))
	return outcome, err
}
