package ingest

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"
)

var (
	errUnclosedQuote = errors.New(`a quote opens and never closes; close it, and write a quote inside a cell as ""`)
	errAfterQuote    = errors.New(`text follows a closing quote; write a quote inside a cell as ""`)
)

// span locates a cell in its text, without quotes and padding.
type span struct{ start, end uint32 }

// splitter splits delimited text into records as RFC 4180 does, but with any line ending, with
// padding around cells, and with quotes inside an unquoted cell taken literally.
// It undoubles quotes in place.
type splitter struct {
	text      []byte
	separator byte
	// position and line are those of the next record.
	position, line int
}

func isPadding(b, separator byte) bool { return b == ' ' || b == '\t' && separator != '\t' }

func isLineEnd(b byte) bool { return b == '\n' || b == '\r' }

// afterLineEnd returns the position after the line ending at i, which may be the end of text.
func afterLineEnd(text []byte, i int) int {
	if i+1 < len(text) && text[i] == '\r' && text[i+1] == '\n' {
		return i + 2
	}
	return min(i+1, len(text))
}

// nextLine returns the start of the line after the one that holds position i.
func nextLine(text []byte, i int) int {
	for i < len(text) && !isLineEnd(text[i]) {
		i++
	}
	return afterLineEnd(text, i)
}

// lineEnds counts LF, CR LF and lone CR.
func lineEnds(text []byte) int {
	n := bytes.Count(text, []byte{'\n'})
	for {
		i := bytes.IndexByte(text, '\r')
		if i < 0 {
			return n
		}
		if text = text[i+1:]; len(text) == 0 || text[0] != '\n' {
			n++
		}
	}
}

// closingQuote returns the position of the quote that closes a cell whose content starts at i, or -1.
func closingQuote(text []byte, i int) (position int, doubled bool) {
	for {
		n := bytes.IndexByte(text[i:], '"')
		if n < 0 {
			return -1, doubled
		}
		if i += n; i+1 == len(text) || text[i+1] != '"' {
			return i, doubled
		}
		i, doubled = i+2, true
	}
}

// next appends the cells of the next record, and reports whether all of them are empty.
// After an error, the cells before the faulty one are appended and the splitter has not moved.
func (s *splitter) next(cells []span) (extended []span, blank bool, err error) {
	text, separator, i, lines := s.text, s.separator, s.position, 1
	blank = true
	for {
		for i < len(text) && isPadding(text[i], separator) {
			i++
		}
		var end int
		start := i
		if i < len(text) && text[i] == '"' {
			closing, doubled := closingQuote(text, i+1)
			if closing < 0 {
				return cells, false, errUnclosedQuote
			}
			start, end = i+1, closing
			for i = closing + 1; i < len(text) && isPadding(text[i], separator); {
				i++
			}
			if i < len(text) && text[i] != separator && !isLineEnd(text[i]) {
				return cells, false, errAfterQuote
			}
			lines += lineEnds(text[start:end])
			if doubled {
				end = start + undouble(text[start:end])
			}
			for start < end && isPadding(text[start], separator) {
				start++
			}
		} else {
			for i < len(text) && text[i] != separator && (text[i] > '\r' || !isLineEnd(text[i])) {
				i++
			}
			end = i
		}
		for end > start && isPadding(text[end-1], separator) {
			end--
		}
		cells, blank = append(cells, span{uint32(start), uint32(end)}), blank && start == end
		if i == len(text) || text[i] != separator {
			s.position, s.line = afterLineEnd(text, i), s.line+lines
			return cells, blank, nil
		}
		i++
	}
}

// undouble turns each "" into " and returns the new length.
func undouble(cell []byte) int {
	n := 0
	for i := 0; i < len(cell); i, n = i+1, n+1 {
		if cell[n] = cell[i]; cell[i] == '"' {
			i++
		}
	}
	return n
}

// recordEnd returns the end of the first record that reaches past target, or -1 if text does not
// hold it all. Text starts a record. It agrees with splitter, but only hops from quote to quote.
func recordEnd(text []byte, separator byte, target int) int {
	for i := 0; ; {
		quote := len(text)
		if n := bytes.IndexByte(text[i:], '"'); n >= 0 {
			quote = i + n
		}
		for j := max(i, target); j < quote; j++ {
			// A CR in the last byte may be half of a CR LF.
			if isLineEnd(text[j]) && j+1 < len(text) {
				return afterLineEnd(text, j)
			}
		}
		if quote == len(text) {
			return -1
		}
		before := quote - 1
		for before >= 0 && isPadding(text[before], separator) {
			before--
		}
		if before < 0 || text[before] == separator || isLineEnd(text[before]) {
			if quote, _ = closingQuote(text, quote+1); quote < 0 {
				return -1
			}
		}
		i = quote + 1
	}
}

// checkText refuses text, which starts on the given line of a file, unless it is UTF-8 with no NUL.
func checkText(text []byte, file string, line int) error {
	if utf8.Valid(text) && bytes.IndexByte(text, 0) < 0 {
		return nil
	}
	for i := 0; ; {
		r, size := utf8.DecodeRune(text[i:])
		if r == 0 || r == utf8.RuneError && size == 1 {
			return fmt.Errorf("%s:%d: byte 0x%02x is not UTF-8 text; save the file as CSV in UTF-8", file, line+lineEnds(text[:i]), text[i])
		}
		i += size
	}
}

// grid is a run of rows of one file, each as wide as its header. It is all that the passes see of
// a file's format.
type grid struct {
	part  *part
	text  []byte
	cells []span
	// lines holds the line on which each row starts.
	lines []int
}

func (g *grid) rows() int { return len(g.lines) }

func (g *grid) cell(row, position int) []byte {
	s := g.cells[row*len(g.part.header)+position]
	return g.text[s.start:s.end]
}

// split finds the rows of g.text, which starts on the given line. It drops blank rows.
func (g *grid) split(line int) error {
	p := g.part
	if err := checkText(g.text, p.Name, line); err != nil {
		return err
	}
	g.cells, g.lines = g.cells[:0], g.lines[:0]
	for s := (splitter{text: g.text, separator: p.separator, line: line}); s.position < len(s.text); {
		start := s.line
		cells, blank, err := s.next(g.cells)
		width := len(cells) - len(g.cells)
		switch {
		case err != nil && width < len(p.header):
			return fmt.Errorf("%s:%d: column %q: %w", p.Name, start, p.label(width), err)
		case err != nil:
			return fmt.Errorf("%s:%d: %w", p.Name, start, err)
		case blank:
		case width != len(p.header):
			first := cells[len(g.cells)]
			return fmt.Errorf("%s:%d: the row that starts with %s has %d cells, but the table has %d columns; correct or remove it, and quote any cell that holds %q",
				p.Name, start, quote(g.text[first.start:first.end]), width, len(p.header), string(p.separator))
		default:
			g.cells, g.lines = cells, append(g.lines, start)
		}
	}
	return nil
}

// quote returns a cell as messages show it.
func quote(cell []byte) string {
	const shown = 60
	if utf8.RuneCount(cell) > shown {
		return fmt.Sprintf("%.*q…", shown, cell)
	}
	return fmt.Sprintf("%q", cell)
}
