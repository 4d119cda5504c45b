package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tailrace/tailrace/pipelines"
	"github.com/tailrace/tailrace/reports"
)

func newValidateCommand(g *globalOptions) *cobra.Command {
	var withoutData bool
	command := &cobra.Command{
		Use:   "validate",
		Short: "Check the project file, and its columns against the sources",
		Args:  cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			return runValidate(command.Context(), g, withoutData)
		},
	}
	command.Flags().BoolVar(&withoutData, "no-data", false, "check the project file alone, where its sources are not at hand")
	return command
}

func runValidate(ctx context.Context, g *globalOptions, withoutData bool) error {
	project, err := pipelines.Load(g.Settings)
	if err == nil && !withoutData {
		err = project.Validate(ctx)
	}
	if err != nil {
		return err
	}
	if g.json {
		return g.printJSON(struct {
			Stages []string `json:"stages"`
		}{project.Stages()})
	}
	_, err = fmt.Fprintf(g.stdout, "%s is valid: %s\n", g.Config, reports.Count(int64(len(project.Stages())), "stage"))
	return err
}
