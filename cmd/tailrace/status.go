package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/tailrace/tailrace/pipelines"
	"github.com/tailrace/tailrace/reports"
)

type statusRow struct {
	Stage  string           `json:"stage"`
	Kind   pipelines.Kind   `json:"kind"`
	Status pipelines.Status `json:"status"`
	Reason string           `json:"reason"`
}

func newStatusCommand(g *globalOptions) *cobra.Command {
	var format string
	command := &cobra.Command{
		Use:   "status",
		Short: "Say which stages are stale, and why",
		Args:  cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			project, err := pipelines.Load(g.Settings)
			if err != nil {
				return err
			}
			return printStatus(command.Context(), g, project, pipelines.Options{}, format)
		},
	}
	addFormatFlag(command, &format)
	return command
}

func printStatus(ctx context.Context, g *globalOptions, project *pipelines.Project, opts pipelines.Options, format string) error {
	printer, err := g.newPrinter(format)
	if err != nil {
		return err
	}
	stages, err := project.Status(ctx, opts)
	if err != nil {
		return err
	}
	rows := make([]statusRow, len(stages))
	for i, s := range stages {
		rows[i] = statusRow{s.Stage, s.Kind, s.Status, s.Reason}
	}
	return reports.Print(printer, reports.Tabulate("status", rows))
}
