package export

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/table"
	"github.com/tailrace/tailrace/reports"
)

const (
	// fullUncertainty is the EPCalc of a curve over the whole distribution of each loss.
	fullUncertainty = 2
	// sampleMean is the SampleType that goes with it. Type 1 would say that each event's loss is held
	// at its mean, which no method here does, not even the exact ones.
	sampleMean = 2
)

var epTypes = map[string]int64{"oep": 1, "oep_tvar": 2, "aep": 3, "aep_tvar": 4}

type eptRow struct {
	SummaryID    int64          `json:"SummaryId"`
	EPCalc       int64          `json:"EPCalc"`
	EPType       int64          `json:"EPType"`
	ReturnPeriod reports.Number `json:"ReturnPeriod"`
	Loss         reports.Number `json:"Loss"`
}

type altRow struct {
	SummaryID  int64          `json:"SummaryId"`
	SampleType int64          `json:"SampleType"`
	MeanLoss   reports.Number `json:"MeanLoss"`
	SDLoss     reports.Number `json:"SDLoss"`
}

type summaryRow struct {
	SummaryID  int64  `json:"SummaryId"`
	RunID      string `json:"run_id"`
	Simulation string `json:"simulation"`
	Scenario   string `json:"scenario"`
	Subject    string `json:"subject"`
	Basis      string `json:"basis"`
}

// ORD writes ept.csv, alt.csv and summary_info.csv into a folder, and returns their paths.
func ORD(ctx context.Context, run *lake.Run, opts Options) ([]string, error) {
	if err := intact(run); err != nil {
		return nil, err
	}
	rows, err := reports.ReadRows(run, "metrics", "curves")
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	if len(rows.Curves) == 0 {
		return nil, fmt.Errorf("run %s has no exceedance curve for ORD tables to hold; use --format csv or xlsx", run.ID())
	}
	var files []file
	for _, t := range ordTables(run.ID(), rows) {
		files = append(files, file{t.Name + ".csv", func(w io.Writer) error {
			printer, _ := reports.NewPrinter(w, "csv")
			return reports.Print(printer, t)
		}})
	}
	return place(opts.Path, files, opts.Force)
}

// ordTables gives a SummaryId to each loss with a curve, and to each other mean of the same simulations.
func ordTables(runID string, rows *reports.Rows) []*table.Table {
	var summaries []summaryRow
	var alt []altRow
	ids := map[summaryRow]int64{}
	identify := func(simulation, scenario, subject, basis string) int64 {
		key := summaryRow{0, runID, simulation, scenario, subject, basis}
		if ids[key] == 0 {
			id := int64(len(ids) + 1)
			ids[key], alt = id, append(alt, altRow{id, sampleMean, reports.Null(), reports.Null()})
			summaries = append(summaries, summaryRow{id, runID, simulation, scenario, subject, basis})
		}
		return ids[key]
	}
	var ept []eptRow
	curved := map[string]bool{}
	for _, c := range rows.Curves {
		curved[c.Simulation] = true
		if id := identify(c.Simulation, c.Scenario, c.Subject, c.Basis); epTypes[c.Curve] != 0 && !c.Loss.IsNull() {
			ept = append(ept, eptRow{id, fullUncertainty, epTypes[c.Curve], c.ReturnPeriod, c.Loss})
		}
	}
	slices.SortStableFunc(ept, func(a, b eptRow) int {
		return cmp.Or(cmp.Compare(a.SummaryID, b.SummaryID), cmp.Compare(a.EPType, b.EPType), cmp.Compare(b.ReturnPeriod, a.ReturnPeriod))
	})
	for _, m := range rows.Metrics {
		if !curved[m.Simulation] || m.Metric != "mean" && m.Metric != "sd" {
			continue
		}
		if id := identify(m.Simulation, m.Scenario, m.Subject, m.Basis); m.Metric == "mean" {
			alt[id-1].MeanLoss = m.Value
		} else {
			alt[id-1].SDLoss = m.Value
		}
	}
	return []*table.Table{reports.Tabulate("ept", ept), reports.Tabulate("alt", alt), reports.Tabulate("summary_info", summaries)}
}
