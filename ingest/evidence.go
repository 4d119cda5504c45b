package ingest

import (
	"bytes"
	"fmt"
	"math/bits"

	"github.com/tailrace/tailrace/internal/table"
)

// trait is something that a cell shows about its column.
type trait uint8

const (
	// A cell has one of these.
	isNumber trait = iota
	isMoment
	// isCode is digits that a number would not keep: a leading zero, or more than 64 bits.
	isCode
	isBoolean
	isText
	isDashed

	// A number may prove a decimal mark or read differently under each, and may be a fraction under either.
	provesPoint
	provesComma
	eitherMark
	fractionUnderPoint
	fractionUnderComma
	// A number may also read as a date: 19800410, or 192607.
	compactDay
	compactMonth
	// A date may rule an order out, or read differently under each.
	provesDayFirst
	provesMonthFirst
	provesYearFirst
	eitherOrder
	hasClock
	shortYear
	// season is a date such as 2010-11, which may as well be a financial year.
	season
	// signed numbers have a currency or percent sign, and otherSign ones another than the first.
	signed
	otherSign
	traitCount
)

type traits uint32

func (t trait) bit() traits { return 1 << t }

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

// evidence is what the cells of a column say about its type and notation. The evidence of a run of
// rows merges with that of the next, so a decision rests on every cell and on no sample.
type evidence struct {
	count [traitCount]int64
	first [traitCount]place
	// sign is the first currency or percent sign.
	sign string
}

func (e *evidence) has(t trait) bool { return e.count[t] > 0 }

// plainWords is the run of words after which a chunk's column is text whatever follows.
const plainWords = 64

// observe replaces the evidence with that of one column of g.
func (e *evidence) observe(g *grid, position int, s style, undeclared bool) {
	*e = evidence{}
	var usual traits
	var repeats int64
	defer func() { e.repeat(usual, repeats) }()
	for row := range g.rows() {
		cell := g.cell(row, position)
		if len(cell) == 0 || s.missing != nil && s.declaresMissing(cell) {
			continue
		}
		found, sign := s.traitsOf(cell)
		if found == usual && sign == nil && found&isText.bit() == 0 { // a run of cells that show nothing new
			repeats++
			continue
		}
		e.repeat(usual, repeats)
		usual, repeats = found, 0
		if sign != nil {
			if found |= signed.bit(); e.sign == "" {
				e.sign = string(sign)
			} else if e.sign != string(sign) {
				found |= otherSign.bit()
			}
		}
		for ; found != 0; found &= found - 1 {
			t := bits.TrailingZeros32(uint32(found))
			if e.count[t]++; e.count[t] == 1 {
				e.first[t] = placeOf(g, row, position, cell)
			}
		}
		if undeclared && e.count[isText] == plainWords && !e.has(isNumber) && !e.has(isMoment) {
			e.count[isText] += int64(g.rows() - row - 1)
			return
		}
	}
}

func (e *evidence) repeat(found traits, n int64) {
	for ; found != 0 && n > 0; found &= found - 1 {
		e.count[bits.TrailingZeros32(uint32(found))] += n
	}
}

// merge adds the evidence of later rows.
func (e *evidence) merge(later *evidence) {
	if e.sign == "" {
		e.sign = later.sign
	} else if later.sign != "" && later.sign != e.sign && !e.has(otherSign) {
		e.count[otherSign], e.first[otherSign] = 1, later.first[signed]
	}
	for t, n := range later.count {
		if e.count[t] == 0 {
			e.first[t] = later.first[t]
		}
		e.count[t] += n
	}
}

func (s *style) traitsOf(cell []byte) (found traits, sign []byte) {
	digits := cell
	if len(cell) > 1 && cell[0] == '-' {
		digits = cell[1:]
	}
	if n, decimals, ok := scanPlain(digits, '.'); ok && (digits[0] != '0' || len(digits) == 1 || digits[1] == '.') {
		switch {
		case decimals < 0:
			return isNumber.bit() | compactTraits(len(cell), n, cell[0] == '-'), nil
		case (decimals != 3 || digits[0] == '0' || len(digits) > 7) && (s.mark == point || !s.markDeclared):
			return isNumber.bit() | provesPoint.bit() | fractionUnderPoint.bit(), nil
		}
	}
	if m, ok := table.ParseISO(cell); ok && m.HasTime {
		return isMoment.bit() | hasClock.bit(), nil
	} else if ok {
		return isMoment.bit(), nil
	}
	switch {
	case isDash(cell):
		return isDashed.bit(), nil
	case spellsMissing(cell):
		return 0, nil
	case bytes.EqualFold(cell, []byte("true")), bytes.EqualFold(cell, []byte("false")):
		return isBoolean.bit(), nil
	case !bytes.ContainsAny(cell, "0123456789"):
		return isText.bit(), nil
	}
	if found, sign = s.amountTraits(cell); found == 0 {
		found = s.dateTraits(cell)
	}
	return found, sign
}

func compactTraits(width int, n int64, negative bool) traits {
	switch {
	case negative:
	case width == 8 && plausibleYear(n/1e4):
		if _, ok := table.MakeDate(n/1e4, n/100%100, n%100); ok {
			return compactDay.bit()
		}
	case width == 6 && plausibleYear(n/100) && n%100 >= 1 && n%100 <= 12:
		return compactMonth.bit()
	}
	return 0
}

func (s *style) amountTraits(cell []byte) (found traits, sign []byte) {
	var readings [2]amount
	var ok [2]bool
	for _, mark := range [...]decimalMark{point, comma} {
		trial := *s
		trial.mark = mark
		if readings[mark], ok[mark] = trial.amount(cell); !ok[mark] || s.markDeclared && mark != s.mark {
			ok[mark] = false
			continue
		}
		a := &readings[mark]
		_, fits := a.integer()
		if a.leadingZero || a.plain() && !a.scaled && !fits {
			return isCode.bit(), nil
		}
		if found, sign = found|isNumber.bit(), a.sign; a.scaled || !a.plain() {
			found |= (fractionUnderPoint + trait(mark)).bit()
		}
	}
	switch {
	case ok[point] && ok[comma] && readings[point].value != readings[comma].value:
		found |= eitherMark.bit()
	case ok[point] && !ok[comma]:
		found |= provesPoint.bit()
	case ok[comma] && !ok[point]:
		found |= provesComma.bit()
	}
	return found, sign
}

func (s *style) dateTraits(cell []byte) traits {
	d, ok := splitDate(cell)
	if !ok {
		return isText.bit()
	}
	found := isMoment.bit()
	m, short, ok := d.read(s.order, s.orderDeclared, s.lastYear)
	if d.ordered() && !s.orderDeclared {
		dmy, _, dmyOK := d.read(dayFirst, false, s.lastYear)
		mdy, _, mdyOK := d.read(monthFirst, false, s.lastYear)
		switch m, short, ok = dmy, d.widths[2] == 2, true; {
		case dmyOK && mdyOK && dmy != mdy:
			found |= eitherOrder.bit()
		case dmyOK && mdyOK:
		case dmyOK:
			found |= provesDayFirst.bit()
		case mdyOK:
			m, found = mdy, found|provesMonthFirst.bit()
		default:
			m, short, ok = d.read(yearFirst, false, s.lastYear)
			found |= provesYearFirst.bit()
		}
	}
	if !ok {
		return isText.bit()
	}
	if m.HasTime {
		found |= hasClock.bit()
	}
	if short {
		found |= shortYear.bit()
	}
	if d.count == 2 && d.named < 0 && (d.parts[0]+1)%100 == d.parts[1] {
		found |= season.bit()
	}
	return found
}
