package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/reports/export"
)

type exportOptions struct {
	export.Options
	format, run string
}

func newExportCommand(g *globalOptions) *cobra.Command {
	var opts exportOptions
	command := &cobra.Command{
		Use:     "export PATH",
		Short:   "Write a run as an Excel workbook, CSV files or Open Results Data tables",
		Long:    "Write a run to a workbook if PATH ends in .xlsx, and otherwise to CSV files in the folder PATH.",
		Example: "  tailrace export results.xlsx\n  tailrace export out --table metrics,curves\n  tailrace export ord --format ord",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			opts.Path = args[0]
			return runExport(command.Context(), g, opts)
		},
	}
	flags := command.Flags()
	flags.StringVar(&opts.format, "format", "", "one of xlsx, csv, ord (default: by PATH)")
	flags.StringVar(&opts.run, "run", lake.Latest, "the run's `id`")
	flags.StringSliceVar(&opts.Tables, "table", nil, "write only the tables with these `names`")
	flags.BoolVar(&opts.Force, "force", false, "replace files that exist")
	return command
}

// writer returns the function for the format, once the flags agree with the path.
func (o exportOptions) writer() (func(context.Context, *lake.Run, export.Options) ([]string, error), error) {
	extension := strings.ToLower(filepath.Ext(o.Path))
	switch {
	case o.format != "" && o.format != "xlsx" && o.format != "csv" && o.format != "ord":
		return nil, usagef("unknown --format %q; choose from xlsx, csv, ord", o.format)
	case extension == ".xlsx" && (o.format == "" || o.format == "xlsx"):
		return export.Workbook, nil
	case o.format == "xlsx":
		return nil, usagef("a workbook's name ends in .xlsx; write %s.xlsx", o.Path)
	case o.Path == "" || extension == ".xlsx" || extension == ".xls" || extension == ".csv":
		return nil, usagef("%q does not name a folder for CSV files; name one, or a workbook that ends in .xlsx without --format", o.Path)
	case o.format != "ord":
		return export.CSV, nil
	case len(o.Tables) > 0:
		return nil, usagef("--format ord has its own tables; remove --table")
	default:
		return export.ORD, nil
	}
}

func runExport(ctx context.Context, g *globalOptions, opts exportOptions) error {
	write, err := opts.writer()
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
	files, err := write(ctx, run, opts.Options)
	if err != nil {
		return err
	}
	if g.json {
		return g.printJSON(struct {
			RunID string   `json:"run_id"`
			Files []string `json:"files"`
		}{run.ID(), files})
	}
	_, err = fmt.Fprintln(g.stdout, strings.Join(files, "\n"))
	return err
}
