package ingest

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"golang.org/x/text/unicode/norm"
)

// grid is a run of records of one file.
type grid struct {
	part *part
	text []byte
	// cells holds the rows that are as wide as the table, and lines the line on which each starts.
	cells []span
	lines []int
	// odd lists, in order, the records that may not be data. Those as wide as the table are rows too.
	odd []oddRecord
	// records counts what is not blank, and next is the line after the last of them, or 0.
	records, next int
	// fatal is a fault past which the text cannot be read.
	fatal error
}

// oddRecord is a record that is ragged, or has no value where the table has them.
type oddRecord struct {
	// index is its place among the grid's records, and previous the line after the record before it, or 0.
	index, line, previous int
	cells                 []string
	// fault says why it is no row; it is nil for one as wide as the table.
	fault error
	// dropped is set on comments and repeats of the header, which are neither rows nor faults.
	dropped bool
}

func (g *grid) rows() int { return len(g.lines) }

func (g *grid) cell(row, position int) []byte {
	s := g.cells[row*len(g.part.header)+position]
	return g.text[s.start:s.end]
}

// composed joins letters and their accents, which macOS stores apart, so that equal names are equal text.
func composed(text []byte) []byte {
	if bytes.IndexByte(text, 0xcc) < 0 { // the first byte of the common combining marks
		return text
	}
	return norm.NFC.Bytes(text)
}

// split finds the records of g.text, which starts on the given line, up to the table's end.
func (g *grid) split(line int) {
	p := g.part
	g.cells, g.lines, g.odd, g.records, g.next = g.cells[:0], g.lines[:0], g.odd[:0], 0, 0
	if g.fatal = checkText(g.text, p.Name, line); g.fatal != nil {
		return
	}
	g.text = composed(g.text)
	for s := (splitter{text: g.text, separator: p.separator, line: line}); s.position < len(s.text) && !p.endsBefore(s.line); {
		start := s.line
		cells, blank, err := s.next(g.cells)
		row := cells[len(g.cells):]
		if err != nil && errors.Is(err, errUnclosedQuote) {
			g.fatal = fmt.Errorf("%s:%d: column %q: %w", p.Name, start, p.label(min(len(row), len(p.header)-1)), err)
			return
		}
		if blank {
			continue
		}
		keep := err == nil && len(row) == len(p.header)
		if !keep || !g.plainlyData(row) {
			odd := p.examine(g.texts(row), err)
			odd.index, odd.line, odd.previous = g.records, start, g.next
			g.odd, keep = append(g.odd, odd), keep && !odd.dropped
		}
		if keep && (p.totals == nil || !slices.Contains(p.totals, start)) {
			g.cells, g.lines = cells, append(g.lines, start)
		}
		g.records, g.next = g.records+1, s.line
	}
}

// plainlyData is the quick test that spares nearly every row a closer look.
func (g *grid) plainlyData(row []span) bool {
	for _, position := range g.part.valued {
		if cell := g.text[row[position].start:row[position].end]; len(cell) > 0 && (cell[0]-'0' <= 9 && cell[len(cell)-1]-'0' <= 9 || looksLikeValue(cell)) {
			return true
		}
	}
	if len(g.part.valued) > 0 {
		return false
	}
	first, last := row[0], row[len(row)-1]
	return last.start < last.end && string(g.text[first.start:first.end]) != g.part.header[0]
}

func (g *grid) texts(row []span) []string {
	texts := make([]string, len(row))
	for i, s := range row {
		texts[i] = string(g.text[s.start:s.end])
	}
	return texts
}

func (p *part) examine(cells []string, fault error) oddRecord {
	odd := oddRecord{cells: cells, fault: fault}
	if fault == nil && len(cells) != len(p.header) {
		odd.fault = fmt.Errorf("the row that starts with %s has %d cells, but the table has %d columns; correct or remove it, and quote any cell that holds %q",
			quote([]byte(cells[0])), len(cells), len(p.header), string(p.separator))
	}
	first := cells[0]
	comment := len(first) > 1 && first[0] == '#' && (first[1] == ' ' || first[1] == '#') && (odd.fault != nil || padded(cells))
	odd.dropped = comment || slices.Equal(cells, p.header)
	return odd
}
