package ingest

import (
	"bytes"
	"slices"

	"github.com/tailrace/tailrace/internal/table"
)

// style says how the cells of one column of one file are written.
type style struct {
	mark  decimalMark
	order dateOrder
	// markDeclared and orderDeclared are set where the project file says so.
	markDeclared, orderDeclared bool
	suffixes                    []Suffix
	missing                     []string
	// lastYear is the latest that a year of two digits can be.
	lastYear int64
}

// declaresMissing also matches -999.0 to -999, as a spreadsheet may have rewritten it.
func (s *style) declaresMissing(cell []byte) bool {
	for _, spelling := range s.missing {
		rest, ok := bytes.CutPrefix(cell, []byte(spelling))
		if ok && len(rest) == 0 {
			return true
		}
		if n, numeric := scanNumeral([]byte(spelling), '.'); ok && numeric && !n.scientific {
			if n.decimals < 0 && len(rest) > 1 && rest[0] == s.mark.char() {
				rest = rest[1:]
			} else if n.decimals < 0 {
				continue
			}
			if len(bytes.Trim(rest, "0")) == 0 {
				return true
			}
		}
	}
	return false
}

// spellsMissing recognises the usual spellings of a missing number, date or boolean.
func spellsMissing(cell []byte) bool {
	switch string(cell) {
	case "NA", "na", "n.a.", "N.A.", "#NA", "NaN", "nan", "NAN", "NaT", "None", "none", "NONE", "Null", "nil", "missing", "Missing", ".", "..", "?", "\u00a0":
		return true
	}
	return spellsMissingText(cell) || isDash(cell)
}

func isDash(cell []byte) bool {
	switch string(cell) {
	case "-", "--", "–", "—":
		return true
	}
	return false
}

// spellsMissingText recognises the spellings that are never meant as text. NA is Namibia.
func spellsMissingText(cell []byte) bool {
	switch string(cell) {
	case "", "N/A", "n/a", "#N/A", "<NA>", "NULL", "null", `\N`:
		return true
	}
	return false
}

func parseBoolean(cell []byte) (int64, bool) {
	for i, spelling := range [...]string{"false", "true", "0", "1", "no", "yes", "n", "y", "f", "t"} {
		if bytes.EqualFold(cell, []byte(spelling)) {
			return int64(i % 2), true
		}
	}
	return 0, false
}

func (s *style) number(cell []byte) (float64, bool) {
	if mantissa, decimals, ok := scanPlain(cell, s.mark.char()); ok {
		return float64(mantissa) / powersOfTen[max(decimals, 0)], true
	}
	if n, ok := scanNumeral(cell, s.mark.char()); ok {
		return n.float(cell)
	}
	a, ok := s.amount(cell)
	return a.value, ok
}

func (s *style) integer(cell []byte) (int64, bool) {
	if mantissa, decimals, ok := scanPlain(cell, s.mark.char()); ok && decimals < 0 {
		return mantissa, true
	}
	if n, ok := scanNumeral(cell, s.mark.char()); ok {
		return n.integer()
	}
	if a, ok := s.amount(cell); ok {
		return a.whole()
	}
	return 0, false
}

func (s *style) moment(cell []byte) (table.Moment, bool) {
	if m, ok := table.ParseISO(cell); ok {
		return m, true
	}
	d, ok := splitDate(cell)
	if !ok {
		return table.Moment{}, false
	}
	m, _, ok := d.read(s.order, s.orderDeclared, s.lastYear)
	return m, ok
}

// appendCell appends a cell and reports whether it is of c's type. One that is not is appended as a null.
func (s *style) appendCell(c *table.Column, cell []byte) bool {
	if len(cell) == 0 || s.missing != nil && s.declaresMissing(cell) {
		c.AppendNull()
		return true
	}
	var v int64
	var ok bool
	switch c.Type {
	case table.Text:
		if !spellsMissingText(cell) {
			c.AppendText(cell)
			return true
		}
	case table.Number:
		if f, ok := s.number(cell); ok {
			c.AppendFloat(f)
			return true
		}
	case table.Integer:
		v, ok = s.integer(cell)
	case table.Boolean:
		v, ok = parseBoolean(cell)
	case table.Date, table.Timestamp:
		var m table.Moment
		m, ok = s.moment(cell)
		if v = m.Micros; c.Type == table.Date {
			v = m.Day
		}
	}
	if ok {
		c.AppendInt(v)
		return true
	}
	c.AppendNull()
	return spellsMissing(cell)
}

// expected completes "is not ..." for a cell that appendCell refused.
func expected(kind table.Type) string {
	switch kind {
	case table.Integer:
		return "an integer such as 1234"
	case table.Number:
		return "a number such as 1234.5"
	case table.Boolean:
		return "true or false"
	case table.Date:
		return "a date such as 2020-01-31"
	default:
		return "a timestamp such as 2020-01-31 14:30:00"
	}
}

var anyStyle = style{lastYear: 2099, suffixes: []Suffix{{"K", 1e3}, {"M", 1e6}, {"B", 1e9}}}

// looksLikeValue reports whether a cell is an amount or a date in any notation.
func looksLikeValue(cell []byte) bool {
	digits, others := 0, 0
	for _, b := range cell {
		if b-'0' <= 9 {
			digits++
		} else if b != ' ' && b != ':' && (b < '+' || b > '/') {
			others++
		}
	}
	if digits == 0 || others == 0 {
		return digits > 0
	}
	for _, mark := range [...]decimalMark{point, comma} {
		s := anyStyle
		s.mark = mark
		if _, ok := s.amount(cell); ok {
			return true
		}
	}
	_, ok := anyStyle.moment(cell)
	return ok
}

func isValue(cell string) bool { return looksLikeValue([]byte(cell)) }

func isWord(cell string) bool { return !spellsMissing([]byte(cell)) && !isValue(cell) }

func allWords(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !isWord(cell) })
}

func countValues(cells []string) (n int) {
	for _, cell := range cells {
		if isValue(cell) {
			n++
		}
	}
	return n
}

// padded reports whether only the first of several cells is filled, as spreadsheets save a title.
func padded(cells []string) bool {
	return len(cells) > 1 && !slices.ContainsFunc(cells[1:], func(cell string) bool { return cell != "" })
}
