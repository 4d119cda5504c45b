package ingest

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"unicode/utf8"
)

var (
	errUnclosedQuote = errors.New(`a quote opens and never closes; close it, and write a quote inside a cell as ""`)
	errAfterQuote    = errors.New(`text follows a closing quote; write a quote inside a cell as ""`)
)

// ones has a 1 in each byte.
const ones = 0x0101010101010101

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
	if len(text) < 32 && !slices.ContainsFunc(text, isLineEnd) { // most quoted cells
		return 0
	}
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
// After errUnclosedQuote the splitter has not moved; after errAfterQuote it has passed the record.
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
			opening := i
			start, end = i+1, closing
			for i = closing + 1; i < len(text) && isPadding(text[i], separator); {
				i++
			}
			for ; i < len(text) && text[i] != separator && !isLineEnd(text[i]); i++ {
				err, doubled, start, end = errAfterQuote, false, opening, i+1
			}
			lines += lineEnds(text[start:end])
			if doubled {
				end = start + undouble(text[start:end])
			}
			for start < end && isPadding(text[start], separator) {
				start++
			}
		} else {
			// Eight bytes at a time: a byte below n in x sets its top bit in (x − n·ones) &^ x.
			for ; i+8 <= len(text); i += 8 {
				word := binary.LittleEndian.Uint64(text[i:])
				other := word ^ ones*uint64(separator)
				if found := ((other-ones)&^other | (word-ones*('\r'+1))&^word) & (ones << 7); found != 0 {
					i += bits.TrailingZeros64(found) / 8
					break
				}
			}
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
			return cells, blank, err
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

// quote returns a cell as messages show it.
func quote(cell []byte) string {
	const shown = 60
	if utf8.RuneCount(cell) > shown {
		return fmt.Sprintf("%.*q…", shown, cell)
	}
	return fmt.Sprintf("%q", cell)
}
