package ingest

import (
	"context"
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/internal/table"
)

// survey is the first pass over one file.
type survey struct {
	*part
	// columns holds the evidence of each position; nil for one that has not been looked at.
	columns []*evidence
	// lastLine is the line of the last row, and suspect is set if some row may hold totals.
	lastLine int
	suspect  bool
}

// surveyFile finds a file's table, where it ends, and what its cells show.
func (r *Reader) surveyFile(ctx context.Context, p *part) error {
	from := 1
	for n := 1; n < r.source.Table; n++ {
		var err error
		if p.layout, err = r.source.findLayout(p, from); err != nil {
			return err
		}
		if err := r.findEnd(ctx, &survey{part: p}, &Report{}); err != nil {
			return err
		}
		if !p.stacked {
			return fmt.Errorf("%s holds %d tables, not %d; lower table", p.Name, n, r.source.Table)
		}
		from, p.extent = p.endLine, extent{}
	}
	var err error
	if p.layout, err = r.source.findLayout(p, from); err != nil {
		return err
	}
	if p.skipped > 0 {
		r.opened.notef("%s: skipped the text above the header, which is on line %d", p.Name, p.headerLine)
	}
	switch {
	case len(r.source.Columns) > 0:
		err = p.bind(r.source.Columns)
	case len(r.surveys) > 0:
		err = p.bindLike(r.surveys[0].part)
	default:
		err = p.bindLike(p)
	}
	if err != nil {
		return err
	}
	s := &survey{part: p}
	r.surveys = append(r.surveys, s)
	if err := r.findEnd(ctx, s, &r.opened); err != nil {
		return err
	}
	// The evidence so far includes whatever turns out to lie outside the table.
	if p.endsBefore(s.lastLine) {
		if err := r.observe(ctx, s, false, nil); err != nil {
			return err
		}
	}
	switch {
	case r.source.Totals == "last" && s.lastLine > 0:
		p.totals = []int{s.lastLine}
		r.opened.notef("%s:%d: skipped a row of totals", p.Name, s.lastLine)
	case r.source.Totals != "keep" && len(p.valued) > 0 && (s.suspect || p.Size <= smallFile):
		err = r.findTotals(ctx, p, s.lastLine)
	}
	if err == nil && len(p.totals) > 0 {
		err = r.observe(ctx, s, false, nil)
	}
	return err
}

func (r *Reader) findEnd(ctx context.Context, s *survey, report *Report) error {
	e, stacked := &edge{part: s.part, footer: r.source.Footer, next: s.firstLine}, false
	err := r.observe(ctx, s, false, func(g *grid) bool {
		stacked = e.follow(g)
		return stacked
	})
	e.settle(stacked, report)
	return err
}

// findings is the first pass's result for one chunk.
type findings struct {
	columns  []evidence
	labelled bool
}

// observe gathers the evidence of the columns that the source reads, or of all. If follow is set,
// it sees each grid in order, and ends the pass by returning true.
func (r *Reader) observe(ctx context.Context, s *survey, all bool, follow func(*grid) bool) error {
	var positions []int
	var styles []style
	var undeclared []bool
	s.columns, s.lastLine, s.suspect = make([]*evidence, len(s.header)), 0, false
	for position := range s.header {
		read, typed := false, false
		for i, at := range s.positions {
			if at == position {
				declared := len(r.source.Columns) > 0 && r.source.Columns[i].Type != ""
				read, typed = true, typed || declared && r.source.Columns[i].Type != table.Text
			}
		}
		if read || all {
			s.columns[position] = &evidence{}
			positions, styles, undeclared = append(positions, position), append(styles, r.declaredStyle(s.part, position)), append(undeclared, !typed)
		}
	}
	anonymous := false
	err := scan(ctx, r.scanner, s.part, func(g *grid, f *findings) error {
		f.columns, f.labelled = slices.Grow(f.columns[:0], len(positions))[:len(positions)], false
		for i, position := range positions {
			f.columns[i].observe(g, position, styles[i], undeclared[i])
		}
		for row := 0; row < g.rows() && !f.labelled; row++ {
			f.labelled = g.labelled(row)
		}
		return nil
	}, func(g *grid, f *findings) error {
		for i, position := range positions {
			s.columns[position].merge(&f.columns[i])
		}
		if last := g.rows() - 1; last >= 0 {
			s.lastLine, s.suspect, anonymous = g.lines[last], s.suspect || f.labelled, g.anonymous(last)
		}
		if follow != nil && follow(g) {
			return errEnough
		}
		return g.fatal
	})
	s.suspect = s.suspect || anonymous
	return err
}

// settleColumns types the fields, and settles each file's notation.
func (r *Reader) settleColumns(ctx context.Context) error {
	for _, s := range r.surveys {
		s.styles = make([]style, len(r.fields))
	}
	for column := range r.fields {
		field, declared := &r.fields[column], Column{}
		if len(r.source.Columns) > 0 {
			declared = r.source.Columns[column]
		}
		whole := &evidence{}
		for _, s := range r.surveys {
			if s.styles[column] = r.styleOf(declared); s.positions[column] != fileNamePosition {
				whole.merge(s.columns[s.positions[column]])
			}
		}
		if field.Type == "" {
			*field = whole.decide(field.Name, &r.opened)
		}
		whole.caution(*field, r.lastYear, &r.opened)
		for _, s := range r.surveys {
			if s.positions[column] == fileNamePosition {
				continue
			}
			if err := r.settleStyle(ctx, s, column); err != nil {
				return err
			}
			if declared.Type == "" && field.Type == table.Integer && s.columns[s.positions[column]].has(fractionUnderPoint+trait(s.styles[column].mark)) {
				field.Type = table.Number
			}
		}
	}
	r.dropUnusedColumns()
	return nil
}

// dropUnusedColumns removes the columns with neither a header nor a value, which trailing separators
// and the margins of a sheet leave.
func (r *Reader) dropUnusedColumns() {
	for column := len(r.fields) - 1; column >= 0 && len(r.fields) > 1 && len(r.source.Columns) == 0; column-- {
		if slices.ContainsFunc(r.surveys, func(s *survey) bool {
			return s.headerless || s.header[s.positions[column]] != "" || s.columns[s.positions[column]].filled() > 0
		}) {
			continue
		}
		r.fields = slices.Delete(r.fields, column, column+1)
		for _, s := range r.surveys {
			s.positions, s.styles = slices.Delete(s.positions, column, column+1), slices.Delete(s.styles, column, column+1)
		}
	}
}
