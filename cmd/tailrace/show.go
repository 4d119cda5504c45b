package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/reports"
)

type showOptions struct{ table, format, run string }

func newShowCommand(g *globalOptions) *cobra.Command {
	var opts showOptions
	command := &cobra.Command{
		Use:   "show TABLE",
		Short: "Print a result, source or transform table",
		Long:  "Print a source's or a transform's table, or one of the results:\n" + strings.Join(reports.TableNames(), ", "),
		Args:  cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			opts.table = args[0]
			return runShow(g, opts)
		},
	}
	addFormatFlag(command, &opts.format)
	command.Flags().StringVar(&opts.run, "run", lake.Latest, "the run's `id`")
	return command
}

func addFormatFlag(command *cobra.Command, format *string) {
	command.Flags().StringVar(format, "format", "table", "one of "+strings.Join(reports.Formats(), ", "))
}

func runShow(g *globalOptions, opts showOptions) error {
	printer, err := g.newPrinter(opts.format)
	if err != nil {
		return err
	}
	store, err := g.openLake()
	if err != nil {
		return err
	}
	run, err := store.Run(opts.run)
	if err != nil {
		return err
	}
	path, err := run.TablePath(opts.table)
	if err != nil {
		return err
	}
	if err := lake.StreamTable(path, printer); err != nil {
		return fmt.Errorf("cannot print %s: %w", opts.table, err)
	}
	return printer.Close()
}
