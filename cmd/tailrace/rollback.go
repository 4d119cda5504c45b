package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/pipelines"
)

func newRollbackCommand(g *globalOptions) *cobra.Command {
	return &cobra.Command{
		Use:   "rollback ID",
		Short: "Point latest at another published run",
		Args:  cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			return g.changeLake(func(w *lake.Writer) error { return runRollback(g, w, args[0]) })
		},
	}
}

func runRollback(g *globalOptions, w *lake.Writer, id string) error {
	was, _ := w.LatestID() // a lost link is a reason to roll back
	if err := w.Rollback(id); err != nil {
		return err
	}
	is, err := w.LatestID()
	if err != nil {
		return err
	}
	if g.json {
		return g.printJSON(struct {
			Latest   string `json:"latest"`
			Previous string `json:"previous"`
		}{is, was})
	}
	fmt.Fprintf(g.stdout, "latest is now %s, until the next run publishes\n", is)
	return nil
}

// changeLake holds the lake's lock for the length of a call to change. It makes no lake where there is none.
func (g *globalOptions) changeLake(change func(*lake.Writer) error) error {
	root, err := pipelines.FindLake(g.Settings)
	if err != nil {
		return err
	}
	w, err := lake.LockExisting(root)
	if err != nil {
		return err
	}
	return errors.Join(change(w), w.Unlock())
}
