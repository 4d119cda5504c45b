package main

import (
	"math"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/tailrace/tailrace/reports"
)

type runRow struct {
	RunID     string    `json:"run_id"`
	Status    string    `json:"status"`
	Latest    bool      `json:"latest"`
	StartedAt time.Time `json:"started_at"`
	AsOf      string    `json:"as_of"`
	Seconds   float64   `json:"seconds"`
	Ran       int       `json:"ran"`
	Cached    int       `json:"cached"`
	Warnings  int       `json:"warnings"`
	Error     string    `json:"error"`
}

func newRunsCommand(g *globalOptions) *cobra.Command {
	var format string
	command := &cobra.Command{
		Use:   "runs",
		Short: "List the runs, published or not, oldest first",
		Args:  cobra.NoArgs,
		RunE:  func(*cobra.Command, []string) error { return runRuns(g, format) },
	}
	addFormatFlag(command, &format)
	return command
}

func runRuns(g *globalOptions, format string) error {
	printer, err := g.newPrinter(format)
	if err != nil {
		return err
	}
	store, err := g.openLake()
	if err != nil {
		return err
	}
	runs, err := store.Runs()
	if err != nil {
		return err
	}
	latest, _ := store.LatestID() // none is marked if none is published
	rows := make([]runRow, len(runs))
	for i, r := range runs {
		firstError, _, _ := strings.Cut(r.Error, "\n")
		rows[i] = runRow{
			RunID: r.ID, Status: string(r.Status), Latest: r.ID == latest, AsOf: r.AsOf, StartedAt: r.StartedAt.Truncate(time.Second),
			Seconds: math.Round(r.Seconds*100) / 100, Ran: r.Ran, Cached: r.Cached, Warnings: r.Warnings, Error: firstError,
		}
	}
	return reports.Print(printer, reports.Tabulate("runs", rows))
}
