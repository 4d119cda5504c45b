package ingest

import (
	"bytes"

	"github.com/tailrace/tailrace/internal/table"
)

// cellKind is what a cell looks like by itself.
type cellKind uint8

const (
	integerCell cellKind = iota
	decimalCell
	dateCell
	timestampCell
	// codeCell is digits that a number would not keep: a leading zero, or more than 64 bits.
	codeCell
	booleanCell
	wordCell
	emptyCell
	cellKinds
)

func classify(cell []byte) cellKind {
	if len(cell) == 0 {
		return emptyCell
	}
	if cell[0] <= '9' {
		if n, ok := scanNumeral(cell); ok {
			return classifyNumeral(n, cell)
		}
		if m, ok := table.ParseISO(cell); ok && m.HasTime {
			return timestampCell
		} else if ok {
			return dateCell
		}
	}
	switch {
	case spellsMissing(cell):
		return emptyCell
	case bytes.EqualFold(cell, []byte("true")), bytes.EqualFold(cell, []byte("false")):
		return booleanCell
	}
	return wordCell
}

func classifyNumeral(n numeral, cell []byte) cellKind {
	if n.leadingZero {
		return codeCell
	}
	if n.plain() {
		if _, ok := n.integer(); !ok {
			return codeCell
		}
		return integerCell
	}
	if n.scientific || n.long {
		if _, ok := n.float(cell); !ok {
			return wordCell
		}
	}
	return decimalCell
}

// spellsMissing recognises the usual spellings of a missing number, date or boolean.
// A dash is not one: in accounts it stands for zero.
func spellsMissing(cell []byte) bool {
	switch string(cell) {
	case "NA", "na", "n.a.", "NaN", "nan", "NaT", "None", ".":
		return true
	}
	return spellsMissingText(cell)
}

// spellsMissingText recognises the spellings that are never meant as text. NA is Namibia.
func spellsMissingText(cell []byte) bool {
	switch string(cell) {
	case "", "N/A", "n/a", "#N/A", "<NA>", "NULL", "null", `\N`:
		return true
	}
	return false
}

// missingList is the spellings of a missing value that a source declares.
type missingList []string

func (m missingList) has(cell []byte) bool {
	for _, spelling := range m {
		if string(cell) == spelling {
			return true
		}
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

// appendCell appends a cell that is not declared missing, and reports whether it is of c's type.
// One that is not is appended as a null.
func appendCell(c *table.Column, cell []byte) bool {
	var v int64
	var ok bool
	switch c.Type {
	case table.Text:
		if !spellsMissingText(cell) {
			c.AppendText(cell)
			return true
		}
	case table.Number:
		if f, ok := parseNumber(cell); ok {
			c.AppendFloat(f)
			return true
		}
	case table.Integer:
		v, ok = parseInteger(cell)
	case table.Boolean:
		v, ok = parseBoolean(cell)
	case table.Date, table.Timestamp:
		var m table.Moment
		m, ok = table.ParseISO(cell)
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
