package main

import (
	"bytes"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/reports"
	"github.com/tailrace/tailrace/reports/page"
)

type reportOptions struct{ run, output string }

func newReportCommand(g *globalOptions) *cobra.Command {
	var opts reportOptions
	command := &cobra.Command{
		Use:   "report",
		Short: "Render a run's HTML report from the lake's tables",
		Args:  cobra.NoArgs,
		RunE:  func(*cobra.Command, []string) error { return runReport(g, opts) },
	}
	command.Flags().StringVar(&opts.run, "run", lake.Latest, "the run's `id`")
	command.Flags().StringVarP(&opts.output, "output", "o", page.File, "the `file` to write or replace, or - for standard output")
	return command
}

func runReport(g *globalOptions, opts reportOptions) error {
	store, err := g.openLake()
	if err != nil {
		return err
	}
	run, err := store.Run(opts.run)
	if err != nil {
		return err
	}
	rows, err := reports.ReadRows(run, "parameters", "diagnostics", "metrics", "curves", "series", "checks", "stages", "changes")
	if err != nil {
		return err
	}
	var html bytes.Buffer
	if err := page.Write(&html, store, run.Run, rows); err != nil {
		return err
	}
	if opts.output == "-" {
		_, err = html.WriteTo(g.stdout)
		return err
	}
	if store.Holds(opts.output) {
		return usagef("%s lies in a published run, which never changes; name another file with --output", opts.output)
	}
	if err := lake.WriteAtomically(opts.output, html.Bytes()); err != nil {
		return fmt.Errorf("cannot write the report: %w; name another file with --output", err)
	}
	if g.json {
		return g.printJSON(struct {
			File string `json:"file"`
		}{opts.output})
	}
	_, err = fmt.Fprintf(g.stdout, "wrote %s for run %s\n", opts.output, run.Run.ID)
	return err
}
