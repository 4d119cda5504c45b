// Package export writes a published run for other programs: as an Excel workbook, as CSV files, or as
// Open Results Data tables. It computes no figure.
package export

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/table"
	"github.com/tailrace/tailrace/reports"
)

// Options says what to write, and where.
type Options struct {
	// Path is the workbook, or the folder of the CSV files.
	Path string
	// Tables names the tables to write; none stands for all. ORD ignores it.
	Tables []string
	// Force allows files to be replaced.
	Force bool
}

// stored is one table of a run.
type stored struct {
	name, path string
	rows       int64
}

// choose returns the named tables, or all of them with the results first.
func choose(run *lake.Run, names []string) ([]stored, error) {
	rows := map[string]int64{}
	for _, f := range run.Outputs {
		if name, ok := strings.CutSuffix(f.Name, lake.TableFile("")); ok {
			rows[name] = f.Rows
		}
	}
	if len(names) == 0 {
		names = reports.TableNames()
		for _, f := range run.Outputs {
			names = append(names, strings.TrimSuffix(f.Name, lake.TableFile("")))
		}
		names = slices.DeleteFunc(names, func(name string) bool { _, held := rows[name]; return !held })
	}
	var tables []stored
	for _, name := range names {
		path, err := run.TablePath(name)
		if err != nil {
			return nil, err
		}
		if t := (stored{name, path, rows[name]}); !slices.Contains(tables, t) {
			tables = append(tables, t)
		}
	}
	return tables, intact(run)
}

// intact refuses a damaged run: outside the lake, no hash would give its figures away.
func intact(run *lake.Run) error {
	if err := errors.Join(run.CheckHashes()...); err != nil {
		return fmt.Errorf("run %s is damaged; run the project again, or export another run:\n%w", run.ID(), err)
	}
	return nil
}

// stream sends the table to a sink, until the context ends.
func (t stored) stream(ctx context.Context, sink table.Sink) error {
	if err := lake.StreamTable(t.path, stoppable{sink, ctx}); err != nil {
		return fmt.Errorf("cannot export %s: %w", t.name, err)
	}
	return nil
}

type stoppable struct {
	table.Sink
	ctx context.Context
}

func (s stoppable) Write(batch *table.Table) error {
	if err := s.ctx.Err(); err != nil {
		return err
	}
	return s.Sink.Write(batch)
}

// CSV writes one file for each table into a folder, and returns their paths.
func CSV(ctx context.Context, run *lake.Run, opts Options) ([]string, error) {
	tables, err := choose(run, opts.Tables)
	if err != nil {
		return nil, err
	}
	var files []file
	for _, t := range tables {
		files = append(files, file{t.name + ".csv", func(w io.Writer) error {
			printer, _ := reports.NewPrinter(w, "csv")
			if err := t.stream(ctx, printer); err != nil {
				return err
			}
			return printer.Close()
		}})
	}
	return place(opts.Path, files, opts.Force)
}
