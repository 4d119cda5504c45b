package ingest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tailrace/tailrace/internal/expression"
	"github.com/tailrace/tailrace/internal/table"
)

// Options says how to read a source.
type Options struct {
	// Jobs is the number of chunks parsed at once. It does not change the result.
	Jobs int
	// Now is the date of the run, for whatever a file leaves relative to the present.
	Now time.Time
	// Progress, if set, receives the bytes done and due over both passes, on the caller's goroutine.
	Progress func(done, total int64)

	// chunkBytes lets tests put a chunk's end at any record.
	chunkBytes int
}

// Report accounts for the rows of a source: Read = Kept + Filtered + Rejected.
type Report struct {
	Read, Kept, Filtered, Rejected int64
	// Notes say what was skipped or decided; Warnings say what deserves a look.
	Notes, Warnings []string
}

// Reader is a source whose layout and types are settled.
type Reader struct {
	name    string
	scanner scanner
	missing missingList
	// fields are the columns taken from the files, before derive.
	fields  []table.Field
	refiner *refiner
	opened  Report

	onProgress  func(done, total int64)
	done, total int64
}

// Open settles the layout of each file and the type of each column, which takes a pass over the
// files unless the source leaves nothing open. The table is called name in errors.
func (s Source) Open(ctx context.Context, name string, files []File, opts Options) (*Reader, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("no file matches %s", s.Path)
	}
	r := &Reader{name: name, missing: s.Missing, onProgress: opts.Progress, scanner: scanner{jobs: max(opts.Jobs, 1), chunkBytes: chunkBytes}}
	if opts.chunkBytes > 0 {
		r.scanner.chunkBytes = opts.chunkBytes
	}
	for _, f := range files {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := r.addFile(s, f); err != nil {
			return nil, err
		}
	}
	for _, c := range s.Columns {
		if c.Type == "" && c.From == fromFile {
			c.Type = table.Text
		}
		r.fields = append(r.fields, table.Field{Name: c.Name, Type: c.Type})
	}
	if len(s.Columns) == 0 {
		for _, column := range r.scanner.parts[0].names() {
			r.fields = append(r.fields, table.Field{Name: column})
		}
	}
	if err := r.inferTypes(ctx, s.Decimal != ""); err != nil {
		return nil, err
	}
	var err error
	if r.refiner, err = s.refinement().compile(name, r.fields); err != nil {
		return nil, err
	}
	return r, nil
}

func (r *Reader) addFile(s Source, f File) error {
	l, err := s.findLayout(f)
	if err != nil {
		return err
	}
	if l.skipped > 0 {
		r.opened.Notes = append(r.opened.Notes, fmt.Sprintf("%s: skipped the text above the header on line %d", f.Name, l.headerLine))
	}
	p := &part{File: f, layout: l}
	r.scanner.parts, r.total = append(r.scanner.parts, p), r.total+f.Size
	if len(s.Columns) > 0 {
		return p.bind(s.Columns)
	}
	return p.bindLike(r.scanner.parts[0])
}

func (r *Reader) progress(stored int64) {
	if r.onProgress != nil {
		r.onProgress(r.done+stored, r.total)
	}
}

// inferTypes is the first pass. It types the fields that have no type yet, and checks the decimal mark.
func (r *Reader) inferTypes(ctx context.Context, markDeclared bool) error {
	markOpen := !markDeclared && slices.ContainsFunc(r.scanner.parts, func(p *part) bool { return p.separator != ',' })
	var open []int
	for i, f := range r.fields {
		if f.Type == "" || markOpen && f.Type == table.Number && r.scanner.parts[0].positions[i] != fileNamePosition {
			open = append(open, i)
		}
	}
	if len(open) == 0 {
		return nil
	}
	onePass := r.total
	r.total += onePass
	whole := make([]evidence, len(open))
	err := scan(ctx, r.scanner, r.progress, func(g *grid, found *[]evidence) error {
		if *found == nil {
			*found = make([]evidence, len(open))
		}
		for i, column := range open {
			(*found)[i].observe(g, g.part.positions[column], r.missing)
		}
		return nil
	}, func(found *[]evidence) error {
		for i := range whole {
			whole[i].merge(&(*found)[i])
		}
		return nil
	})
	if err != nil {
		return err
	}
	r.done = onePass
	observed := make([]table.Field, len(open))
	for i, column := range open {
		if r.fields[column].Type == "" {
			r.fields[column] = whole[i].decide(r.fields[column].Name, &r.opened)
		}
		observed[i] = r.fields[column]
	}
	if !markOpen {
		return nil
	}
	return checkDecimalMark(observed, whole)
}

// Fields returns the table's columns, derived ones included.
func (r *Reader) Fields() []table.Field { return slices.Clone(r.refiner.fields) }

// batch is the second pass's result for one chunk.
type batch struct {
	converted, refined *table.Table
	scratch            refinerScratch
}

// Read is the second pass. It begins sink and sends it the rows in the order of the files.
func (r *Reader) Read(ctx context.Context, sink table.Sink) (Report, error) {
	report := Report{Notes: slices.Clone(r.opened.Notes), Warnings: slices.Clone(r.opened.Warnings)}
	if err := sink.Begin(r.Fields()); err != nil {
		return report, err
	}
	err := scan(ctx, r.scanner, r.progress, r.process, func(b *batch) error {
		report.Read += int64(b.converted.Len())
		report.Kept += int64(b.refined.Len())
		if b.refined.Len() == 0 {
			return nil
		}
		return sink.Write(b.refined)
	})
	report.Filtered = report.Read - report.Kept - report.Rejected
	switch {
	case err != nil:
	case report.Read == 0:
		report.Warnings = append(report.Warnings, r.scanner.parts[0].Name+" has a header but no rows")
	case report.Kept == 0:
		report.Warnings = append(report.Warnings, fmt.Sprintf("where keeps none of the %d rows", report.Read))
	}
	return report, err
}

func (r *Reader) process(g *grid, b *batch) (err error) {
	if b.converted == nil {
		b.converted = table.New(r.name, r.fields)
	}
	if err := r.convert(g, b.converted); err != nil {
		return err
	}
	b.refined, err = r.refiner.apply(b.converted, &b.scratch, func(key string, fault *expression.RowError) error {
		return fmt.Errorf("%s:%d: %s: %s", g.part.Name, g.lines[fault.Row], key, fault.Problem)
	})
	return err
}

// convert replaces the rows of out with those of g, or reports the first cell that does not parse.
func (r *Reader) convert(g *grid, out *table.Table) (fault error) {
	out.Reset()
	rows, stem := g.rows(), []byte(g.part.stem())
	for i, c := range out.Columns {
		position := g.part.positions[i]
		for row := 0; row < rows; row++ {
			cell := stem
			if position != fileNamePosition {
				cell = g.cell(row, position)
			}
			if r.missing.has(cell) {
				c.AppendNull()
			} else if !appendCell(c, cell) {
				// The other columns need only be searched for an earlier fault.
				rows = row
				fault = fmt.Errorf("%s is not %s; %w", placeOf(g, row, position, cell), expected(c.Type), errBadCell)
			}
		}
	}
	return fault
}

var errBadCell = errors.New("correct the cell, list it under missing, or declare another type")
