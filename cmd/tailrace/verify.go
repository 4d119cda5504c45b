package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/pipelines"
	"github.com/tailrace/tailrace/reports"
)

type verifyOptions struct{ all, replay bool }

// verdict is what verify found in one run.
type verdict struct {
	RunID  string              `json:"run_id"`
	OK     bool                `json:"ok"`
	Files  int                 `json:"files"`
	Faults []string            `json:"faults,omitempty"`
	Replay *pipelines.Replayed `json:"replay,omitempty"`
}

func newVerifyCommand(g *globalOptions) *cobra.Command {
	var opts verifyOptions
	command := &cobra.Command{
		Use:   "verify [ID]",
		Short: "Check a run's hashes, and read its tables with a second Parquet reader",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, ids []string) error {
			return runVerify(command.Context(), g, opts, ids)
		},
	}
	command.Flags().BoolVar(&opts.all, "all", false, "check every published run, not only the latest")
	command.Flags().BoolVar(&opts.replay, "replay", false, "also recompute the run from its stored source tables, and compare bit for bit")
	return command
}

func (opts verifyOptions) choose(store *lake.Lake, ids []string) ([]string, error) {
	if opts.all && len(ids) > 0 {
		return nil, usagef("verify takes an id or --all; remove one")
	}
	if opts.all {
		stored, err := store.StoredIDs()
		if err != nil {
			return nil, err
		}
		if _, err := store.Run(lake.Latest); len(stored) == 0 || errors.As(err, new(*lake.NotFoundError)) {
			stored = append(stored, lake.Latest) // which then fails, as it points to nothing
		}
		return stored, nil
	}
	if len(ids) == 0 {
		ids = []string{lake.Latest}
	}
	_, err := store.Run(ids[0])
	return ids, err
}

func runVerify(ctx context.Context, g *globalOptions, opts verifyOptions, ids []string) error {
	store, err := g.openLake()
	if err != nil {
		return err
	}
	if ids, err = opts.choose(store, ids); err != nil {
		return err
	}
	var verdicts []verdict
	agreed, failed := map[lake.File]bool{}, 0
	for _, id := range ids {
		if ctx.Err() != nil {
			return fmt.Errorf("verify was stopped: %w", context.Cause(ctx))
		}
		v := verdict{RunID: id}
		run, err := store.Run(id)
		if err == nil {
			v.RunID, v.Files, err = run.ID(), len(run.Outputs), errors.Join(run.Verify(agreed)...)
		}
		if err == nil && opts.replay {
			v.Replay, err = pipelines.Replay(ctx, run)
		}
		if v.Faults, v.OK = errorLines(err), err == nil && (v.Replay == nil || len(v.Replay.Differences) == 0); !v.OK {
			failed++
		}
		if verdicts = append(verdicts, v); !g.json {
			v.print(g)
		}
	}
	if g.json {
		err = g.printJSON(verdicts)
	}
	if failed > 0 {
		return errors.Join(err, fmt.Errorf("%d of %d runs did not verify; restore damaged files from a backup, and replay with the build that made the run", failed, len(ids)))
	}
	return err
}

func (v verdict) print(g *globalOptions) {
	switch {
	case !v.OK:
		fmt.Fprintf(g.stdout, "FAILED %s\n", v.RunID)
	case v.Replay != nil:
		fmt.Fprintf(g.stdout, "ok %s: %d files; %d stages replayed to the same bits\n", v.RunID, v.Files, v.Replay.Stages)
	default:
		fmt.Fprintf(g.stdout, "ok %s: %d files\n", v.RunID, v.Files)
	}
	lines := v.Faults
	if v.Replay != nil {
		lines = append(lines, v.Replay.Notes...)
		for _, d := range v.Replay.Differences {
			lines = append(lines, d.Table+": "+d.Message)
		}
	}
	for _, line := range lines {
		fmt.Fprintln(g.stdout, " ", reports.Printable(line))
	}
}
