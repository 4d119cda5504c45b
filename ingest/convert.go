package ingest

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/ingest/internal/container"
	"github.com/tailrace/tailrace/internal/expression"
	"github.com/tailrace/tailrace/internal/table"
)

// batch is the second pass's result for one chunk.
type batch struct {
	converted, refined *table.Table
	// lines holds the line of each converted row that was not rejected.
	lines   []int
	rejects []Reject
	scratch refinerScratch
}

// Read is the second pass. It begins sink and sends it the rows in the order of the files. Rows that
// do not parse go to reject, which may be nil, and fail the read once they pass MaxRejects.
func (r *Reader) Read(ctx context.Context, sink table.Sink, reject func(Reject) error) (Report, error) {
	report := Report{Notes: slices.Clone(r.opened.Notes), Warnings: slices.Clone(r.opened.Warnings)}
	if err := sink.Begin(r.Fields()); err != nil {
		return report, err
	}
	for _, f := range r.files {
		report.Files = append(report.Files, FileRows{Name: f.Name})
	}
	var first Reject
	take := func(file int, b *batch) error {
		for _, bad := range b.rejects {
			if report.Rejected++; report.Rejected == 1 {
				first = bad
			}
			if err := r.source.MaxRejects.check(first, report.Rejected, unknownRows); err != nil {
				return err
			}
			if reject != nil {
				if err := reject(bad); err != nil {
					return err
				}
			}
		}
		rows := int64(len(b.lines) + len(b.rejects))
		report.Read, report.Files[file].Rows = report.Read+rows, report.Files[file].Rows+rows
		report.Kept, report.Filtered = report.Kept+int64(b.refined.Len()), report.Filtered+int64(len(b.lines)-b.refined.Len())
		if b.refined.Len() == 0 {
			return nil
		}
		return sink.Write(b.refined)
	}
	err := r.eachBatch(ctx, take)
	if err == nil {
		err = r.source.MaxRejects.check(first, report.Rejected, report.Read)
	}
	if report.Rejected > 0 {
		report.warnf("%d of %d rows went to the table rejects; the first is %s", report.Rejected, report.Read, first.describe())
	}
	const coverRows = 5
	if len(r.surveys) > 0 && report.Read <= coverRows && r.source.Sheet == "" {
		if first := r.surveys[0]; first.stored.Format == container.Workbook && len(first.stored.Notes) > 0 {
			report.warnf("%s: the sheet %q is so short that it may be a cover; set sheet to confirm it or to choose another", first.Name, first.stored.Sheet)
		}
	}
	if report.Read == 0 {
		report.warnf("%s has a header but no rows", r.files[0].Name)
	} else if report.Kept == 0 && report.Filtered > 0 {
		report.warnf("where keeps none of the %d rows", report.Filtered)
	}
	return report, err
}

func (r *Reader) eachBatch(ctx context.Context, take func(file int, b *batch) error) error {
	if r.parquet != nil {
		var b batch
		return r.parquet.read(ctx, func(file File, firstRow int, rows *table.Table) error {
			b.lines = b.lines[:0]
			for i := range rows.Len() {
				b.lines = append(b.lines, firstRow+i)
			}
			if err := r.refine(file.Name, rows, &b); err != nil {
				return err
			}
			return take(slices.Index(r.files, file), &b)
		})
	}
	for i, s := range r.surveys {
		if err := scan(ctx, r.scanner, s.part, r.process, func(_ *grid, b *batch) error { return take(i, b) }); err != nil {
			return err
		}
		r.done += s.Size
	}
	return nil
}

func (r *Reader) refine(file string, rows *table.Table, b *batch) (err error) {
	b.refined, err = r.refiner.apply(rows, &b.scratch, func(key string, fault *expression.RowError) error {
		return fmt.Errorf("%s:%d: %s: %s", file, b.lines[fault.Row], key, fault.Problem)
	})
	return err
}

// process converts a grid's cells, sets aside the rows with a fault, and refines the others.
func (r *Reader) process(g *grid, b *batch) error {
	if g.fatal != nil {
		return g.fatal
	}
	if b.converted == nil {
		b.converted = table.New(r.name, r.fields)
	}
	b.converted.Reset()
	p, stem := g.part, []byte(g.part.stem())
	b.lines, b.rejects = append(b.lines[:0], g.lines...), b.rejects[:0]
	for i, c := range b.converted.Columns {
		position, style := p.positions[i], &p.styles[i]
		for row, line := range b.lines {
			cell := stem
			if position != fileNamePosition {
				cell = g.cell(row, position)
			}
			if !style.appendCell(c, cell) && line > 0 {
				b.lines[row] = 0
				b.rejects = append(b.rejects, Reject{p.Name, line, p.label(position), string(cell), "not " + expected(c.Type)})
			}
		}
	}
	rows := b.converted
	if len(b.rejects) > 0 {
		var sound []int
		for row, line := range b.lines {
			if line > 0 {
				sound = append(sound, row)
			}
		}
		rows, b.lines = rows.Take(sound), slices.DeleteFunc(b.lines, func(line int) bool { return line == 0 })
	}
	for _, odd := range g.odd {
		if odd.fault != nil && !odd.dropped {
			b.rejects = append(b.rejects, Reject{p.Name, odd.line, "", strings.Join(odd.cells, string(p.separator)), odd.fault.Error()})
		}
	}
	slices.SortFunc(b.rejects, func(a, b Reject) int { return cmp.Compare(a.Line, b.Line) })
	return r.refine(p.Name, rows, b)
}
