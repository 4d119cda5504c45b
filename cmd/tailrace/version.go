package main

import (
	"cmp"
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/tailrace/tailrace/internal/build"
)

func newVersionCommand(g *globalOptions) *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version and the commit",
		Args:  cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			about := struct {
				Version  string `json:"version"`
				Commit   string `json:"commit"`
				Go       string `json:"go"`
				Platform string `json:"platform"`
			}{build.Version(), cmp.Or(build.Commit(), "unknown"), runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH}
			if g.json {
				return g.printJSON(about)
			}
			_, err := fmt.Fprintf(g.stdout, "tailrace %s (commit %s, %s, %s)\n", about.Version, about.Commit, about.Go, about.Platform)
			return err
		},
	}
}
