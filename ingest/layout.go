package ingest

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const (
	// The layout is judged from a file's first headBytes bytes and headRecords records.
	// Each later row is checked against it.
	headBytes   = 256 << 10
	headRecords = 200
	maxColumns  = 16384
)

// layout says where the table is in a file's text.
type layout struct {
	separator byte
	// header holds the columns' headers, all empty if the file has none.
	header     []string
	headerLine int
	// opening is the text before the first row, which is on firstLine.
	opening   []byte
	firstLine int
	// skipped counts the lines above the header that are not blank.
	skipped int
}

// record is a line near the top of a file that is not blank, split at a trial separator.
type record struct {
	cells []string
	err   error
	// The record is text[start:end], from line up to nextLine.
	start, end, line, nextLine int
	comment                    bool
	// prose is set if a space follows each separator, as in a sentence.
	prose bool
}

// reading is the top of a file as one separator splits it.
type reading struct {
	separator byte
	records   []record
	// width is the commonest number of cells above one, and support the number of such records.
	width, support int
}

// findLayout detects whatever the source does not declare.
func (s Source) findLayout(f File) (l layout, err error) {
	var head []byte
	var ended bool
	err = withStream(f, func(in *stream) error {
		head, ended, err = fill(nil, in, headBytes)
		return err
	})
	if err != nil {
		return l, err
	}
	if !ended {
		// The last line is cut short, and a CR before it may be half of a CR LF.
		head = head[:bytes.LastIndexAny(head[:len(head)-1], "\r\n")+1]
		if len(head) == 0 {
			return l, fmt.Errorf("%s:1: the line is longer than %d KiB; check that this is delimited text", f.Name, headBytes>>10)
		}
	}
	if err := checkText(head, f.Name, 1); err != nil {
		return l, err
	}
	r, err := s.chooseReading(f.Name, head)
	if err != nil {
		return l, err
	}
	at := 0
	if s.Header == nil {
		if at, err = r.findHeader(f.Name); err != nil {
			return l, err
		}
	}
	h := r.records[at]
	switch {
	case h.err != nil:
		return l, fmt.Errorf("%s:%d: %w, or set header to the line of the column names", f.Name, h.line, h.err)
	case len(h.cells) > maxColumns:
		return l, fmt.Errorf("%s:%d: %d columns are more than the limit of %d; check the separator", f.Name, h.line, len(h.cells), maxColumns)
	case s.Header != nil && *s.Header == 0:
		return layout{separator: r.separator, header: make([]string, len(h.cells)), headerLine: h.line, firstLine: 1}, nil
	}
	return layout{separator: r.separator, header: h.cells, headerLine: h.line, opening: bytes.Clone(head[:h.end]), firstLine: h.nextLine, skipped: at}, nil
}

// chooseReading takes the separator that splits the most records alike.
func (s Source) chooseReading(file string, head []byte) (reading, error) {
	separators := []byte(",;\t|")
	if declared, ok := s.separator(); ok {
		separators = []byte{declared}
	}
	readings := make([]reading, len(separators))
	for i, separator := range separators {
		readings[i] = readHead(head, separator, s.Header)
	}
	slices.SortStableFunc(readings, func(a, b reading) int { return b.support - a.support })
	best := readings[0]
	switch {
	case s.Header != nil && *s.Header > 0 && (len(best.records) == 0 || best.records[0].line != *s.Header):
		return best, fmt.Errorf("%s:%d: the line is blank or beyond the top of the file; set header to the line of the column names", file, *s.Header)
	case len(best.records) == 0:
		return best, fmt.Errorf("%s is empty; it needs at least a header", file)
	case len(readings) > 1 && best.support > 0 && best.support == readings[1].support:
		return best, fmt.Errorf("%s: both %q and %q split the rows evenly; set separator to one of them", file, string(best.separator), string(readings[1].separator))
	}
	return best, nil
}

// readHead splits head from its declared header, if it has one, or else from its top.
func readHead(head []byte, separator byte, header *int) reading {
	r := reading{separator: separator, width: 1}
	s := splitter{text: bytes.Clone(head), separator: separator, line: 1}
	for header != nil && s.line < *header && s.position < len(head) {
		s.position, s.line = nextLine(head, s.position), s.line+1
	}
	counts := map[int]int{}
	for seen := 0; s.position < len(head) && seen < headRecords; {
		rec := record{start: s.position, line: s.line}
		raw := head[rec.start:nextLine(head, rec.start)]
		// A "#" alone in its cell heads a column of row numbers.
		rec.comment = header == nil && seen == 0 && raw[0] == '#' && (len(raw) == 1 || raw[1] != separator)
		rec.prose = bytes.Count(raw, []byte{separator}) == bytes.Count(raw, []byte{separator, ' '})
		var spans []span
		var blank bool
		if !rec.comment {
			spans, blank, rec.err = s.next(nil)
		}
		if rec.comment || rec.err != nil {
			spans, s.position, s.line = nil, rec.start+len(raw), s.line+1
		}
		if blank {
			continue
		}
		for _, cell := range spans {
			rec.cells = append(rec.cells, string(s.text[cell.start:cell.end]))
		}
		rec.end, rec.nextLine = s.position, s.line
		r.records = append(r.records, rec)
		if rec.comment {
			continue
		}
		// One line that splits proves nothing, unless it is the first.
		width := len(spans)
		if counts[width]++; width > 1 && counts[width] > r.support && (counts[width] > 1 || seen == 0) {
			r.width, r.support = width, counts[width]
		}
		seen++
	}
	return r
}

// findHeader returns the position of the first record that is as wide as the table and is no title.
// It refuses wherever a row of data might be lost as the header, or the header as a title.
func (r reading) findHeader(file string) (int, error) {
	const fix = "set header to the line of the column names, or to 0 if there is none"
	for i, rec := range r.records {
		below := r.records[i+1:]
		if rec.comment || rec.err == nil && (len(rec.cells) != r.width || rec.isTitle(below)) {
			continue
		}
		if rec.err != nil {
			return i, nil
		}
		for j, above := range r.records[:i] {
			// A header that lacks a cell, or has one too many, must not pass for a title.
			adjacent := j == i-1 && above.nextLine == rec.line
			if len(above.cells) > 1 && !above.prose && !above.padded() && (above.values() > 0 && len(above.cells) > 2 || adjacent && (rec.values() > 0 || len(above.cells) >= r.width-1)) {
				return 0, fmt.Errorf("%s:%d: the row has %d cells, but line %d has %d; correct one of them, or %s", file, rec.line, r.width, above.line, len(above.cells), fix)
			}
		}
		if rec.isData(below) {
			return 0, fmt.Errorf("%s:%d: %s looks like data, not like a header; %s", file, rec.line, quote([]byte(strings.Join(rec.cells, string(r.separator)))), fix)
		}
		return i, nil
	}
	return 0, fmt.Errorf("%s has no line that looks like a header; %s", file, fix)
}

// isValue reports whether a cell looks like an amount or a date in any notation.
func isValue(cell string) bool {
	return classify([]byte(cell)) <= codeCell || strings.ContainsAny(cell, "0123456789") && strings.Trim(cell, "0123456789.,-+/: ") == ""
}

func (r record) values() (n int) {
	for _, cell := range r.cells {
		if isValue(cell) {
			n++
		}
	}
	return n
}

// padded reports whether only the first of several cells is filled, as spreadsheets save a title.
func (r record) padded() bool { return len(r.cells) > 1 && strings.Join(r.cells[1:], "") == "" }

// isTitle recognises a title that happens to be as wide as the table: it is padded, or it is a
// sentence above a row of names that is itself above values.
func (r record) isTitle(below []record) bool {
	if r.padded() {
		return !isValue(r.cells[0])
	}
	return len(r.cells) > 1 && r.prose && len(below) > 1 && !below[0].prose && below[0].values() == 0 && below[1].values() > 0 &&
		!slices.ContainsFunc(below[0].cells[min(1, len(below[0].cells)):], func(cell string) bool { return classify([]byte(cell)) == emptyCell })
}

// isData reports whether the record has values, and no name above a value of the next row.
// A name followed by counting integers, such as development years, is a header all the same.
func (r record) isData(below []record) bool {
	if r.values() == 0 {
		return false
	}
	if len(below) > 0 && len(below[0].cells) == len(r.cells) {
		for i, cell := range r.cells {
			if classify([]byte(cell)) == wordCell && !isValue(cell) && isValue(below[0].cells[i]) {
				return false
			}
		}
	}
	const shortestRun = 3
	first := slices.IndexFunc(r.cells, isValue)
	start, err := strconv.Atoi(r.cells[first])
	if err != nil || first == 0 || len(r.cells)-first < shortestRun {
		return true
	}
	for i, cell := range r.cells[first:] {
		if cell != strconv.Itoa(start+i) {
			return true
		}
	}
	return false
}
