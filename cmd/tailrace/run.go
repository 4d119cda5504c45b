package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/pipelines"
	"github.com/tailrace/tailrace/reports"
)

const mostJobs = 1024

func newRunCommand(g *globalOptions) *cobra.Command {
	var opts pipelines.Options
	command := &cobra.Command{
		Use:   "run",
		Short: "Run the stale stages and publish the results",
		Args:  cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			return runRun(command.Context(), g, opts)
		},
	}
	flags := command.Flags()
	flags.IntVar(&opts.Jobs, "jobs", 0, "the most parallel jobs; one for each core by default")
	flags.BoolVar(&opts.Force, "force", false, "run the stages even if they are cached")
	flags.StringArrayVar(&g.Sets, "set", nil, "replace a setting for this run, as `path=value`")
	return command
}

func runRun(ctx context.Context, g *globalOptions, opts pipelines.Options) error {
	if opts.Jobs < 0 || opts.Jobs > mostJobs {
		return usagef("--jobs must be from 1 to %d, not %d", mostJobs, opts.Jobs)
	}
	project, err := pipelines.Load(g.Settings)
	if err != nil {
		return err
	}
	display := newDisplay(g.stderr, project.Stages())
	opts.OnProgress, opts.OnStage = display.progress, display.stageEnded
	outcome, err := project.Run(ctx, opts)
	display.clear()
	switch {
	case outcome == nil:
		return err
	case g.json:
		return errors.Join(err, g.printJSON(struct {
			*pipelines.Outcome
			Errors []string `json:"errors,omitempty"`
		}{outcome, errorLines(err)}))
	case !outcome.Published:
		return fmt.Errorf("%w\nrun %s failed; nothing was published", err, outcome.RunID)
	}
	if headlines := reports.HeadlineText(outcome.Headlines); headlines != "" {
		fmt.Fprint(g.stdout, "\n", headlines, "\n")
	}
	fmt.Fprintf(g.stdout, "published %s: %d ran, %d cached → %s\n", outcome.RunID,
		outcome.Count(pipelines.Ran), outcome.Count(pipelines.Cached), filepath.Join(project.Lake(), lake.Latest))
	return err
}
