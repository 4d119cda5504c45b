package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/tailrace/tailrace/ingest"
	"github.com/tailrace/tailrace/internal/table"
	"github.com/tailrace/tailrace/reports"
)

type inspectOptions struct {
	path string
	sets []string
	rows int
}

func newInspectCommand(g *globalOptions) *cobra.Command {
	var opts inspectOptions
	command := &cobra.Command{
		Use:     "inspect FILE",
		Short:   "Show how a file, glob or URL is read, with a sources entry to paste",
		Example: "  tailrace inspect claims.csv\n  tailrace inspect claims.xlsx --set sheet=2024",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			opts.path = args[0]
			return runInspect(command.Context(), g, opts)
		},
	}
	command.Flags().StringArrayVar(&opts.sets, "set", nil, "give a source key, as `key=value`")
	command.Flags().IntVar(&opts.rows, "rows", 10, "the `number` of rows to print")
	return command
}

// inspection is what reading a source showed.
type inspection struct {
	detected []ingest.Detection
	report   ingest.Report
	head     *table.Table
	entry    string
}

func runInspect(ctx context.Context, g *globalOptions, opts inspectOptions) error {
	if opts.rows < 0 {
		return usagef("--rows %d is negative; give 0 or more", opts.rows)
	}
	entry, err := newSourceEntry(opts.path, opts.sets)
	if err != nil {
		return usageError{err}
	}
	found, err := inspect(ctx, entry, opts.rows)
	if errors.As(err, new(*ingest.SettingError)) {
		return usagef("%w\ngive a source key with --set key=value", err)
	}
	if err != nil {
		return err
	}
	if g.json {
		return found.printJSON(g)
	}
	return found.print(g)
}

func inspect(ctx context.Context, entry *sourceEntry, rows int) (_ *inspection, err error) {
	downloads, err := os.MkdirTemp("", "tailrace-")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(downloads)) }()
	files, err := entry.source.Files(ctx, ".", downloads)
	if err != nil {
		return nil, err
	}
	reader, err := entry.source.Open(ctx, entry.name, files, ingest.Options{Jobs: runtime.GOMAXPROCS(0), Now: time.Now().UTC()})
	if err != nil {
		return nil, err
	}
	head := &headSink{limit: rows}
	report, err := reader.Read(ctx, head, nil)
	if err != nil {
		return nil, err
	}
	return &inspection{detected: reader.Detected(), report: report, head: &head.Table, entry: entry.yaml(reader.Columns())}, nil
}

// headSink keeps the first rows of a table.
type headSink struct {
	table.Table
	limit int
}

func (h *headSink) Write(batch *table.Table) error {
	for row := range min(batch.Len(), h.limit-h.Len()) {
		for i, c := range h.Columns {
			c.AppendCell(batch.Columns[i], row)
		}
	}
	return nil
}

func (i *inspection) firstRows(format string) ([]byte, error) {
	var out bytes.Buffer
	printer, _ := reports.NewPrinter(&out, format)
	err := reports.Print(printer, i.head)
	return out.Bytes(), err
}

func (i *inspection) print(g *globalOptions) error {
	rows, err := i.firstRows("table")
	if err != nil {
		return err
	}
	var out strings.Builder
	line := func(label, text string) { fmt.Fprintf(&out, "%-11s %s\n", label+":", reports.Printable(text)) }
	for _, d := range i.detected {
		line(d.Key, d.Value)
	}
	for _, note := range i.report.Notes {
		line("note", note)
	}
	for _, warning := range i.report.Warnings {
		line("warning", warning)
	}
	line("table", reports.RowCounts(i.report.Kept, i.report.Filtered, i.report.Rejected))
	_, err = fmt.Fprintf(g.stdout, "%s\n%s\n%s", &out, rows, i.entry)
	return err
}

func (i *inspection) printJSON(g *globalOptions) error {
	type detection struct {
		Key   string `json:"key"`
		Value string `json:"value"`
	}
	type counts struct {
		Read     int64 `json:"read"`
		Kept     int64 `json:"kept"`
		Filtered int64 `json:"filtered"`
		Rejected int64 `json:"rejected"`
	}
	rows, err := i.firstRows("json")
	if err != nil {
		return err
	}
	detected := []detection{}
	for _, d := range i.detected {
		detected = append(detected, detection{d.Key, d.Value})
	}
	r := i.report
	return g.printJSON(struct {
		Detected  []detection     `json:"detected"`
		Notes     []string        `json:"notes"`
		Warnings  []string        `json:"warnings"`
		Rows      counts          `json:"rows"`
		Columns   []table.Field   `json:"columns"`
		FirstRows json.RawMessage `json:"first_rows"`
		Entry     string          `json:"entry"`
	}{
		detected, append([]string{}, r.Notes...), append([]string{}, r.Warnings...),
		counts{r.Read, r.Kept, r.Filtered, r.Rejected}, i.head.Fields(), rows, i.entry,
	})
}
