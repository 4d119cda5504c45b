package ingest

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/tailrace/tailrace/ingest/internal/container"
)

const (
	// The layout is judged from the first headBytes bytes and headRecords records.
	// Each later row is checked against it.
	headBytes   = 512 << 10
	headRecords = 200
	maxColumns  = 16384
)

// layout says where the table starts in a file's text, and what its rows look like.
type layout struct {
	separator byte
	// header holds the columns' headers, all empty if the file is headerless.
	header     []string
	headerless bool
	headerLine int
	// The first row is on firstLine, at offset.
	offset    int64
	firstLine int
	// skipped counts the lines above the header that are not blank.
	skipped int
	// valued lists the positions that hold amounts or dates in most of the first rows.
	valued []int
	// spacing is the usual number of blank lines between rows.
	spacing int
}

// record is a line near the top of a file that is not blank, split at a trial separator.
type record struct {
	cells []string
	err   error
	// The record ends at the offset end, and runs from line up to nextLine.
	end, line, nextLine int
	comment             bool
	// prose is set if a space follows each separator, as in a sentence.
	prose  bool
	values int
}

// reading is the top of a file as one separator splits it.
type reading struct {
	separator byte
	records   []record
	// width is the commonest number of cells above one. Support counts the records of that width
	// and their values, so that a separator which cuts numbers apart loses to one that does not.
	width, support int
}

var separatorLine = regexp.MustCompile(`^"?(?i:sep)=(.)"?[,;\t]*(\r\n|\r|\n)`)

// findLayout detects whatever the source does not declare, in the text from a line on.
func (s Source) findLayout(p *part, line int) (l layout, err error) {
	if s.Header != nil {
		line = max(*s.Header, 1)
	}
	offset, head, err := p.head(line)
	if err != nil {
		return l, err
	}
	separators := []byte(",;\t|")
	if match := separatorLine.FindSubmatch(head); match != nil {
		separators, offset, head, line = match[1][:1], offset+int64(len(match[0])), head[len(match[0]):], line+1
	}
	if declared, ok := s.separator(); ok {
		separators = []byte{declared}
	}
	if p.stored.Format == container.Workbook {
		separators = []byte{','}
	}
	r, err := s.chooseReading(p.Name, head, line, separators)
	if err != nil {
		return l, err
	}
	at := 0
	if s.Header == nil {
		if at, err = r.findHeader(p.Name, s.Skip != nil); err != nil {
			return l, err
		}
	}
	h := r.records[at]
	switch {
	case h.err != nil:
		return l, fmt.Errorf("%s:%d: %w, or set header to the line of the column names", p.Name, h.line, h.err)
	case len(h.cells) > maxColumns:
		return l, fmt.Errorf("%s:%d: %d columns are more than the limit of %d; check the separator", p.Name, h.line, len(h.cells), maxColumns)
	}
	l = layout{separator: r.separator, header: h.cells, headerLine: h.line, offset: offset + int64(h.end), firstLine: h.nextLine, skipped: at}
	rows := r.records[at+1:]
	if l.headerless = s.Header != nil && *s.Header == 0; l.headerless {
		l.header, l.offset, l.firstLine, rows = make([]string, len(h.cells)), offset, line, r.records
	}
	if s.Skip != nil {
		l.firstLine += *s.Skip
		rows = slices.DeleteFunc(rows, func(row record) bool { return row.line < l.firstLine })
		l.offset, err = p.offsetOf(l.firstLine)
	}
	l.describeRows(rows)
	return l, err
}

// head returns the whole lines at the top of the text from a line on, and their offset.
func (p *part) head(line int) (offset int64, head []byte, err error) {
	if line > 1 {
		if offset, err = p.offsetOf(line); err != nil {
			return 0, nil, err
		}
	}
	var ended bool
	err = p.withText(offset, func(in *container.Stream) error {
		head, ended, err = fill(nil, in, headBytes)
		return err
	})
	if err == nil && !ended {
		// The last line is cut short, and a CR before it may be half of a CR LF.
		if head = head[:bytes.LastIndexAny(head[:len(head)-1], "\r\n")+1]; len(head) == 0 {
			err = fmt.Errorf("%s:%d: the line is longer than %d KiB; check that this is delimited text", p.Name, line, headBytes>>10)
		}
	}
	return offset, head, errors.Join(err, checkText(head, p.Name, line))
}

// describeRows learns from the first rows what the others should look like.
func (l *layout) describeRows(rows []record) {
	if len(rows) > 0 && len(rows[0].cells) != len(l.header) {
		// A separator may trail every row and not the header, or the header alone.
		width := len(rows[0].cells)
		alike := slices.DeleteFunc(slices.Clone(rows), func(r record) bool { return len(r.cells) != width || width > len(l.header) && r.cells[width-1] != "" })
		if 2*len(alike) > len(rows) && !slices.ContainsFunc(rows, func(r record) bool { return len(r.cells) == len(l.header) }) && trails(l.header, rows[0].cells) {
			l.header = append(slices.Clip(l.header), "")[:width]
		}
	}
	balance, spaced := make([]int, len(l.header)), 0
	for i, row := range rows {
		if i > 0 && row.line > rows[i-1].nextLine {
			spaced++
		}
		for position, cell := range row.cells {
			switch {
			case len(row.cells) != len(l.header) || i > 0 && row.values == 0: // perhaps a note or a header
			case isValue(cell):
				balance[position]++
			case isWord(cell):
				balance[position]--
			}
		}
	}
	for position, surplus := range balance {
		if surplus > 0 {
			l.valued = append(l.valued, position)
		}
	}
	if len(rows) > 1 && spaced == len(rows)-1 && rows[0].line > l.firstLine {
		l.spacing = rows[1].line - rows[0].nextLine
	}
}

// trails reports whether two records differ in width only by an empty last cell.
func trails(a, b []string) bool {
	if len(a) > len(b) {
		a, b = b, a
	}
	return len(b) == len(a)+1 && b[len(a)] == ""
}

// chooseReading takes the separator with the most support.
func (s Source) chooseReading(file string, head []byte, line int, separators []byte) (reading, error) {
	readings := make([]reading, len(separators))
	for i, separator := range separators {
		readings[i] = readHead(head, separator, line, s.Header == nil)
	}
	slices.SortStableFunc(readings, func(a, b reading) int { return b.support - a.support })
	best := readings[0]
	switch {
	case s.Header != nil && *s.Header > 0 && (len(best.records) == 0 || best.records[0].line != line):
		return best, fmt.Errorf("%s:%d: the line is blank or beyond the end of the file; set header to the line of the column names", file, *s.Header)
	case len(best.records) == 0:
		return best, fmt.Errorf("%s is empty; it needs at least a header", file)
	case len(readings) == 1:
	case best.support > 0 && best.support == readings[1].support:
		return best, fmt.Errorf("%s: both %q and %q split the rows evenly; set separator to one of them", file, string(best.separator), string(readings[1].separator))
	case best.separator == ',' && best.width == 2 && readings[1].support == 0 && readings[1].oneColumn():
		return readings[1], nil
	}
	return best, nil
}

// oneColumn reports whether the records are one name above numbers whose commas separate no cells.
func (r reading) oneColumn() bool {
	rows := slices.DeleteFunc(slices.Clone(r.records), func(rec record) bool { return rec.comment })
	if len(rows) < 2 || rows[0].err != nil || !isWord(rows[0].cells[0]) || bytes.ContainsRune([]byte(rows[0].cells[0]), ',') {
		return false
	}
	return !slices.ContainsFunc(rows[1:], func(row record) bool {
		_, decimal := (&style{mark: comma}).amount([]byte(append(row.cells, "")[0]))
		_, grouped := (&style{mark: point}).amount([]byte(append(row.cells, "")[0]))
		return !decimal && !grouped
	})
}

func readHead(head []byte, separator byte, line int, comments bool) reading {
	r := reading{separator: separator, width: 1}
	s := splitter{text: bytes.Clone(head), separator: separator, line: line}
	counts, support := map[int]int{}, map[int]int{}
	for seen := 0; s.position < len(head) && seen < headRecords; {
		start, rec := s.position, record{line: s.line}
		raw := head[start:nextLine(head, start)]
		// A "#" alone in its cell heads a column of row numbers.
		rec.comment = comments && seen == 0 && raw[0] == '#' && (len(raw) == 1 || raw[1] != separator)
		rec.prose = bytes.Count(raw, []byte{separator}) == bytes.Count(raw, []byte{separator, ' '})
		var spans []span
		var blank bool
		if !rec.comment {
			spans, blank, rec.err = s.next(nil)
		}
		if rec.comment || rec.err != nil {
			copy(s.text[start:s.position], head[start:])
			spans, s.position, s.line = nil, start+len(raw), rec.line+1
		}
		if blank {
			continue
		}
		for _, cell := range spans {
			rec.cells = append(rec.cells, string(composed(s.text[cell.start:cell.end])))
		}
		rec.end, rec.nextLine, rec.values = s.position, s.line, countValues(rec.cells)
		r.records = append(r.records, rec)
		if rec.comment {
			continue
		}
		// One line that splits proves nothing, unless it is the first.
		width := len(spans)
		counts[width]++
		if support[width] += 2 + rec.values; width > 1 && support[width] > r.support && (counts[width] > 1 || seen == 0) {
			r.width, r.support = width, support[width]
		}
		seen++
	}
	// It counts against a separator that it splits neither the first line nor any row of names.
	names := func(rec record) bool { return len(rec.cells) >= max(r.width-1, 2) && rec.values == 0 }
	if !slices.ContainsFunc(r.records, names) && len(r.records) > 0 && len(r.records[0].cells) != r.width {
		r.support = (r.support + 3) / 4
	}
	return r
}
