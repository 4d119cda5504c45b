package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/pipelines"
	"github.com/tailrace/tailrace/reports"
)

func newDiffCommand(g *globalOptions) *cobra.Command {
	var format string
	command := &cobra.Command{
		Use:   "diff [A [B]]",
		Short: "Show what changed between two runs, and why the figures moved",
		Long:  "Show what changed from run A to run B. B is the latest run by default, and A the one before it.",
		Args:  cobra.MaximumNArgs(2),
		RunE:  func(_ *cobra.Command, args []string) error { return runDiff(g, args, format) },
	}
	addFormatFlag(command, &format)
	return command
}

func runDiff(g *globalOptions, ids []string, format string) error {
	printer, err := g.newPrinter(format)
	if err != nil {
		return err
	}
	before, after, err := comparedRuns(g, ids)
	if err != nil {
		return err
	}
	d, err := pipelines.Diff(before, after)
	if err != nil {
		return err
	}
	if g.json || format != "table" {
		return reports.Print(printer, reports.Tabulate("changes", d.Changes))
	}
	text := reports.ChangesText(d.Changes, d.Headlines)
	if after.Run.Previous != before.Run.ID && len(d.Changes) > 0 {
		text += "\nMoves are attributed only from a run to the one that replaced it as the latest.\n"
	}
	_, err = fmt.Fprintf(g.stdout, "From %s to %s\n%s", before.Run.ID, after.Run.ID, text)
	return err
}

func comparedRuns(g *globalOptions, ids []string) (before, after *lake.Run, err error) {
	store, err := g.openLake()
	if err != nil {
		return nil, nil, err
	}
	id := lake.Latest
	if len(ids) == 2 {
		id = ids[1]
	}
	if after, err = store.Run(id); err != nil {
		return nil, nil, err
	}
	if len(ids) == 0 {
		before, err = pipelines.RunBefore(store, after)
	} else {
		before, err = store.Run(ids[0])
	}
	return before, after, err
}
