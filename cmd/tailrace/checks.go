package main

import (
	"fmt"

	"github.com/tailrace/tailrace/pipelines"
	"github.com/tailrace/tailrace/reports"
)

// checksEnded prints a line for each finding of the run's checks.
func (d *display) checksEnded(outcome *pipelines.Outcome) {
	if outcome == nil {
		return
	}
	for _, c := range outcome.Checks {
		if d.log != nil {
			logCheck(d.log, c)
			continue
		}
		ending := c.Outcome
		if c.Outcome == pipelines.CheckFailed && c.Severity == "warn" {
			ending = "warning"
		}
		fmt.Fprintf(d.out, "%-10s %-*s  %s: %s\n", "check", d.nameWidth, c.Check, ending, reports.Printable(c.Message))
	}
}
