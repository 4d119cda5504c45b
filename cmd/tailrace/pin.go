package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tailrace/tailrace/internal/lake"
)

func newPinCommand(g *globalOptions) *cobra.Command {
	var remove bool
	command := &cobra.Command{
		Use:   "pin [ID]",
		Short: "Keep a run from gc, and list the pinned runs",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 1 {
				if err := g.changeLake(func(w *lake.Writer) error { return changePin(w, args[0], remove) }); err != nil {
					return err
				}
			} else if remove {
				return usagef("--remove needs a run's id; list the pinned runs with: tailrace pin")
			}
			return printPins(g)
		},
	}
	command.Flags().BoolVar(&remove, "remove", false, "take the pin off")
	return command
}

func changePin(w *lake.Writer, id string, remove bool) (err error) {
	if id == lake.Latest {
		if id, err = w.LatestID(); err != nil {
			return err
		}
	}
	if remove {
		return w.Unpin(id)
	}
	return w.Pin(id)
}

func printPins(g *globalOptions) error {
	store, err := g.openLake()
	if err != nil {
		return err
	}
	ids, err := store.StoredIDs()
	if err != nil {
		return err
	}
	pinned := []string{}
	for _, id := range ids {
		if store.Pinned(id) {
			pinned = append(pinned, id)
		}
	}
	if g.json {
		return g.printJSON(struct {
			Pinned []string `json:"pinned"`
		}{pinned})
	}
	for _, id := range pinned {
		fmt.Fprintln(g.stdout, "pinned", id)
	}
	if len(pinned) == 0 {
		fmt.Fprintln(g.stdout, "no run is pinned")
	}
	return nil
}
