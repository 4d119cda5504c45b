package ingest

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

const maxFooterRows = 1000

// extent says which lines below the header belong to the table.
type extent struct {
	// endLine is the first line after the table, or 0 if the table reaches the end of the file.
	endLine int
	// stacked is set if another table follows.
	stacked bool
	// totals lists the lines that hold totals.
	totals []int
}

func (e *extent) endsBefore(line int) bool { return e.endLine > 0 && line >= e.endLine }

// edge follows a file's records in order, and finds where its table ends.
type edge struct {
	part *part
	// footer is the declared number of rows at the end; nil if it is to be detected.
	footer *int
	// last holds the lines of the latest records, for a declared footer.
	last []int
	// next is the line after the latest record.
	next int
	// run describes the odd records since the last plain row.
	run struct {
		// from is the first of the notes that reach up to here, and opening its text.
		from    int
		opening string
		// detached is set once a blank line has come between, and fromDetached if one preceded from.
		detached, fromDetached bool
		previous               []string
	}
	dropped, firstDropped int
}

// follow takes the next grid. It reports whether another table has begun.
func (e *edge) follow(g *grid) bool {
	if e.footer != nil {
		e.last = append(e.last, g.lines[max(len(g.lines)-*e.footer, 0):]...)
	}
	index := 0
	for _, odd := range g.odd {
		if odd.previous == 0 {
			odd.previous = e.next
		}
		if odd.index > index {
			e.run = edge{}.run
		}
		index = odd.index + 1
		if e.footer == nil && e.startsTable(odd) {
			return true
		}
		if e.footer != nil && (odd.fault != nil || odd.dropped) {
			e.last = append(e.last, odd.line)
		}
		if odd.dropped {
			if e.dropped++; e.dropped == 1 {
				e.firstDropped = odd.line
			}
		}
	}
	if g.records > index {
		e.run = edge{}.run
	}
	if e.footer != nil {
		slices.Sort(e.last)
		e.last = e.last[max(len(e.last)-*e.footer, 0):]
	}
	e.next = max(e.next, g.next)
	return false
}

func (e *edge) startsTable(odd oddRecord) bool {
	p, run := e.part, &e.run
	run.detached = run.detached || odd.line-odd.previous > p.spacing
	titled, above := run.from > 0, run.previous
	run.previous = odd.cells
	words := 0
	for _, position := range p.valued {
		if position < len(odd.cells) && isWord(odd.cells[position]) {
			words++
		}
	}
	full, repeat := odd.fault == nil, slices.Equal(odd.cells, p.header)
	header := repeat && (run.detached || titled) ||
		full && run.detached && !padded(odd.cells) && (words >= 2 || words == 1 && (titled || allWords(odd.cells)))
	belowOtherHeader := !full && titled && run.detached && len(above) == len(odd.cells) && countValues(above) == 0 && countValues(odd.cells) > 0 && len(above) > 1
	switch {
	case header || belowOtherHeader || e.isNote(odd):
		if !titled {
			run.from, run.opening, run.fromDetached = odd.line, strings.TrimRight(strings.Join(odd.cells, string(p.separator)), string(p.separator)), run.detached
		}
	default:
		run.from = 0
	}
	return header && (words >= 2 || repeat || titled || len(p.valued) == 1) || belowOtherHeader
}

// noteOpening matches how notes begin. A row that was cut short must not pass for one.
var noteOpening = regexp.MustCompile("(?i)^([#*†©(`]|--|(notes?|sources?|copyright|end of|generated|exported|printed|downloaded|page)\\b|[\\pL ]+:( |$)|\\d+ (rows?|records?)\\b)")

func (e *edge) isNote(odd oddRecord) bool {
	p, first := e.part, odd.cells[0]
	// Many words make a note only where the first column holds no names, which can be as long.
	prose := noteOpening.MatchString(first) || strings.Count(first, " ") >= 5 && (e.run.detached || slices.Contains(p.valued, 0))
	if odd.fault != nil {
		short := len(odd.cells) < len(p.header) || countValues(odd.cells) == 0
		return prose && (e.run.detached || countValues(odd.cells) == 0 || strings.HasSuffix(first, ":")) || e.run.detached && short && !isValue(first)
	}
	if len(p.header) == 1 {
		return prose && len(p.valued) == 1
	}
	wordAmongValues := len(p.header) > 2 && slices.Contains(p.valued, 0) && isWord(first)
	return padded(odd.cells) && (prose || e.run.detached && isWord(first) || wordAmongValues)
}

// settle records the table's end, and says what lies beyond it.
func (e *edge) settle(stacked bool, report *Report) {
	p := e.part
	if e.dropped > 0 {
		report.notef("%s:%d: skipped %d comments or repeats of the header", p.Name, e.firstDropped, e.dropped)
	}
	opening := quote([]byte(e.run.opening))
	switch p.endLine, p.stacked = e.run.from, stacked; {
	case len(e.last) > 0:
		p.endLine = e.last[0]
		report.notef("%s:%d: skipped the footer from here on", p.Name, p.endLine)
	case stacked:
		report.notef("%s:%d: skipped another table from %s on; set table to choose one, or footer: 0 to read on", p.Name, p.endLine, opening)
	case p.endLine > 0:
		message := fmt.Sprintf("%s:%d: skipped the footer from %s on; set footer to the number of rows that are not data", p.Name, p.endLine, opening)
		if e.run.fromDetached {
			report.Notes = append(report.Notes, message)
		} else {
			report.Warnings = append(report.Warnings, message)
		}
	}
}
