package ingest

import (
	"fmt"
	"regexp"

	"github.com/tailrace/tailrace/internal/table"
)

// numeric and temporal report whether every filled cell is a number, or a date.
func (e *evidence) numeric() bool { return e.has(isNumber) && e.count[isNumber] == e.filled() }
func (e *evidence) temporal() bool {
	return e.count[isMoment] > e.count[season] && e.count[isMoment] == e.filled()
}

func (e *evidence) filled() int64 {
	return e.count[isNumber] + e.count[isMoment] + e.count[isCode] + e.count[isBoolean] + e.count[isText]
}

var (
	dateName  = regexp.MustCompile(`date|datum|(^|_)(day|dt|month|yearmonth|yyyymm(dd)?|period|ym|column_1)($|_)`)
	otherName = regexp.MustCompile(`(^|_)(id|no|nr|num|number|code|key|ref|policy|claim|loss|amount|paid|value|premium)$`)
)

// compact reports whether a column of integers holds dates such as 19800410 or 192607. Since they
// could be amounts or numbers of policies, the column's name has a say.
func (e *evidence) compact(name string) bool {
	n := e.count[isNumber]
	if dateName.MatchString(name) {
		return e.count[compactDay] == n || e.count[compactMonth] == n
	}
	return e.count[compactDay] == n && n >= 3 && !otherName.MatchString(name)
}

// decide returns the narrowest type that holds every cell, and reports why a column is text if that
// may surprise. Any numbers are typed as integers until their decimal mark is known.
func (e *evidence) decide(name string, report *Report) table.Field {
	numbers, moments := e.count[isNumber], e.count[isMoment]
	field := table.Field{Name: name, Type: table.Text}
	switch {
	case e.filled() == 0:
	case e.numeric() && e.compact(name):
		field.Type = table.Date
		report.notef("%s is read as a date; declare the type integer if it is a number", e.first[isNumber])
	case e.numeric():
		field.Type = table.Integer
	case e.temporal() && e.has(hasClock):
		field.Type = table.Timestamp
	case e.temporal():
		field.Type = table.Date
	case e.count[isBoolean] == e.filled():
		field.Type = table.Boolean
	case numbers+e.count[isCode] == e.filled():
		report.notef("%s would lose digits as a number, so %s is text; declare its type if it holds amounts", e.first[isCode], name)
	case numbers > 0 || moments > e.count[season]:
		noun, odd := "a number", e.earliest(isMoment, isBoolean, isText)
		if moments > numbers {
			noun, odd = "a date", e.earliest(isNumber, isCode, isBoolean, isText)
		}
		field.OddCell = fmt.Sprintf("%s is not %s", odd, noun)
		// A column of names in which a few happen to be digits is no surprise as text.
		if 10*max(numbers, moments) >= e.filled() {
			report.warnf("%s, so %s is text; correct the cell, list it under missing, or declare the column's type", field.OddCell, name)
		}
	}
	return field
}

// earliest returns the first cell with any of the traits, of which there must be one.
func (e *evidence) earliest(wanted ...trait) (first place) {
	for _, t := range wanted {
		if p := e.first[t]; e.has(t) && (first.part == nil || p.part == first.part && p.line < first.line || p.part.Name < first.part.Name) {
			first = p
		}
	}
	return first
}

// caution warns of the readings of a typed column that rest on a convention.
func (e *evidence) caution(field table.Field, lastYear int64, report *Report) {
	if field.Type != table.Text && e.has(isDashed) {
		report.warnf("%s is read as missing, not as 0; list it under missing to confirm that", e.first[isDashed])
	}
	if field.Type.Temporal() && e.has(shortYear) {
		report.warnf("%s has a year of two digits, which is read as one from %d to %d; write years in full", e.first[shortYear], lastYear-99, lastYear)
	}
	if !field.Type.Numeric() {
		return
	}
	if e.has(otherSign) {
		report.warnf("%s is not in %s as line %d is; the amounts are read without conversion", e.first[otherSign], e.sign, e.first[signed].line)
	} else if e.sign == "%" && e.count[signed] < e.count[isNumber] {
		report.warnf("%s is read as a fraction, but other cells have no percent sign; give all or none one", e.first[signed])
	}
}
