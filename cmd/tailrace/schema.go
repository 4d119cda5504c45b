package main

import (
	"github.com/spf13/cobra"

	"github.com/tailrace/tailrace/pipelines"
)

const schemaFile = "tailrace.schema.json"

func newSchemaCommand(g *globalOptions) *cobra.Command {
	return &cobra.Command{
		Use:     "schema",
		Short:   "Print the JSON Schema of project files, for editors",
		Example: "  tailrace schema > " + schemaFile,
		Args:    cobra.NoArgs,
		RunE:    func(*cobra.Command, []string) error { return g.printJSON(pipelines.Schema()) },
	}
}
