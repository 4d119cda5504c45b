package main

import (
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/pipelines"
)

type gcOptions struct {
	keep, olderThan string
	dryRun          bool
}

func newGCCommand(g *globalOptions) *cobra.Command {
	var opts gcOptions
	command := &cobra.Command{
		Use:   "gc",
		Short: "Remove old runs, and the cache entries that no kept run uses",
		Long: "Remove old runs, and the cache entries that no kept run uses. The latest run and pinned runs always stay.\n" +
			"With both --keep and --older-than, a run goes only if neither keeps it.",
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return runGC(g, opts) },
	}
	flags := command.Flags()
	flags.StringVar(&opts.keep, "keep", "", "keep the newest `N` runs; retention.keep by default")
	flags.StringVar(&opts.olderThan, "older-than", "", "remove only runs past an `age` such as 90d; retention.older_than by default")
	flags.BoolVar(&opts.dryRun, "dry-run", false, "say what would go, and remove nothing")
	return command
}

func (opts gcOptions) policy(settings pipelines.Settings) (policy lake.Policy, err error) {
	retention, err := pipelines.FindRetention(settings)
	if err != nil {
		return policy, err
	}
	if opts.keep != "" {
		retention.Keep = new(pipelines.RunCount)
		if err := retention.Keep.UnmarshalText([]byte(opts.keep)); err != nil {
			return policy, usagef("--keep: %w", err)
		}
	}
	if opts.olderThan != "" {
		if err := retention.OlderThan.UnmarshalText([]byte(opts.olderThan)); err != nil {
			return policy, usagef("--older-than: %w", err)
		}
	}
	if retention.Keep == nil && retention.OlderThan == 0 {
		return policy, usagef("gc does not know what to keep; pass --keep N or --older-than AGE, or set retention in the project file")
	}
	if retention.Keep != nil {
		policy.Keep = int(*retention.Keep)
	}
	if retention.OlderThan > 0 {
		policy.Since = time.Now().Add(-time.Duration(retention.OlderThan))
	}
	return policy, nil
}

func runGC(g *globalOptions, opts gcOptions) error {
	policy, err := opts.policy(g.Settings)
	if err != nil {
		return err
	}
	store, err := g.openLake()
	if err != nil {
		return err
	}
	var garbage *lake.Garbage
	verb := "would remove"
	if opts.dryRun {
		garbage, err = store.Garbage(policy)
	} else {
		verb, err = "removed", g.changeLake(func(w *lake.Writer) (err error) {
			garbage, err = w.Collect(policy)
			return err
		})
	}
	if err != nil {
		return err
	}
	if g.json {
		return g.printJSON(struct {
			*lake.Garbage
			DryRun bool `json:"dry_run"`
		}{garbage, opts.dryRun})
	}
	for _, id := range slices.Concat(garbage.Runs, garbage.Failed) {
		fmt.Fprintln(g.stdout, verb, id)
	}
	fmt.Fprintf(g.stdout, "%s runs: %d, failed records: %d, cache entries: %d; runs kept: %d\n",
		verb, len(garbage.Runs), len(garbage.Failed), len(garbage.CacheEntries), garbage.Kept)
	return nil
}
