package ingest

import (
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/internal/table"
)

// place locates and quotes a cell.
type place struct {
	part           *part
	line, position int
	quoted         string
}

func placeOf(g *grid, row, position int, cell []byte) place {
	return place{part: g.part, line: g.lines[row], position: position, quoted: quote(cell)}
}

func (p place) String() string {
	return fmt.Sprintf("%s:%d: column %q: %s", p.part.Name, p.line, p.part.label(p.position), p.quoted)
}

// evidence is what the cells of a column say about its type. The evidence of a run of rows merges
// with that of the next, so a decision rests on every cell and on no sample.
type evidence struct {
	count [cellKinds]int64
	// first holds the first cell of each kind, in the order of their appearance.
	first []sighting
	// provesPoint is set by a decimal whose point cannot be a thousands separator, such as 1.5.
	provesPoint bool
}

type sighting struct {
	kind cellKind
	place
}

// observe replaces the evidence with that of one column of g.
func (e *evidence) observe(g *grid, position int, missing missingList) {
	*e = evidence{first: e.first[:0]}
	for row := range g.rows() {
		cell := g.cell(row, position)
		if missing.has(cell) {
			continue
		}
		kind := classify(cell)
		if kind == decimalCell && !e.provesPoint {
			e.provesPoint = !mayBeGrouped(cell)
		}
		if e.count[kind]++; e.count[kind] == 1 {
			e.first = append(e.first, sighting{kind, placeOf(g, row, position, cell)})
		}
	}
}

// merge adds the evidence of later rows.
func (e *evidence) merge(later *evidence) {
	e.provesPoint = e.provesPoint || later.provesPoint
	for _, s := range later.first {
		if e.count[s.kind] == 0 {
			e.first = append(e.first, s)
		}
		e.count[s.kind] += later.count[s.kind]
	}
}

// decide returns the narrowest type that holds every cell, and reports why a column is text if that
// may surprise.
func (e *evidence) decide(name string, report *Report) table.Field {
	n := e.count
	numbers, moments := n[integerCell]+n[decimalCell], n[dateCell]+n[timestampCell]
	filled := numbers + moments + n[codeCell] + n[booleanCell] + n[wordCell]
	field := table.Field{Name: name, Type: table.Text}
	switch filled {
	case 0:
	case n[integerCell]:
		field.Type = table.Integer
	case numbers:
		field.Type = table.Number
	case n[dateCell]:
		field.Type = table.Date
	case moments:
		field.Type = table.Timestamp
	case n[booleanCell]:
		field.Type = table.Boolean
	case numbers + n[codeCell]:
		code := e.firstOf(func(k cellKind) bool { return k == codeCell })
		report.Notes = append(report.Notes, fmt.Sprintf("%s would lose digits as a number, so %s is text; declare its type if it holds amounts", code, name))
	default:
		if numbers+moments == 0 {
			break
		}
		noun, fits := "a number", func(k cellKind) bool { return k == integerCell || k == decimalCell || k == codeCell }
		if moments > numbers {
			noun, fits = "a date", func(k cellKind) bool { return k == dateCell || k == timestampCell }
		}
		field.OddCell = fmt.Sprintf("%s is not %s", e.firstOf(func(k cellKind) bool { return k != emptyCell && !fits(k) }), noun)
		// A column of names in which a few happen to be digits is no surprise as text.
		if 10*max(numbers, moments) >= filled {
			report.Warnings = append(report.Warnings, fmt.Sprintf("%s, so %s is text; correct the cell, list it under missing, or declare the column's type", field.OddCell, name))
		}
	}
	return field
}

// checkDecimalMark refuses numbers such as 1.234 from a file that is not comma-separated, where the
// point may separate thousands, unless some cell of the source proves it a decimal point.
func checkDecimalMark(fields []table.Field, columns []evidence) error {
	if slices.ContainsFunc(columns, func(e evidence) bool { return e.provesPoint }) {
		return nil
	}
	for i, e := range columns {
		if !fields[i].Type.Numeric() || e.count[decimalCell] == 0 {
			continue
		}
		if cell := e.firstOf(func(k cellKind) bool { return k == decimalCell }); cell.part.separator != ',' {
			return fmt.Errorf(`%s may have a decimal point or a thousands separator; set decimal: "." if it is a decimal point, or save the file without thousands separators`, cell)
		}
	}
	return nil
}

// firstOf returns the first cell of a wanted kind, of which there must be one.
func (e *evidence) firstOf(wanted func(cellKind) bool) place {
	for _, s := range e.first {
		if wanted(s.kind) {
			return s.place
		}
	}
	return place{}
}
