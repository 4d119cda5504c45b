package ingest

import (
	"bytes"
	"strings"
	"time"

	"github.com/tailrace/tailrace/internal/table"
)

// dateOrder is the order of day, month and year in a date that is all digits.
type dateOrder int

const (
	dayFirst dateOrder = iota
	monthFirst
	yearFirst
)

var dateOrderNames = [...]string{"dmy", "mdy", "ymd"}

// dateText is a date split into its parts, which may still be read in several orders.
type dateText struct {
	parts, widths [3]int64
	count         int
	// named is the place of a month's name, or -1.
	named     int
	separator byte
	clock     []byte
}

// splitDate finds up to three numbers or a month's name, after any weekday and before any time.
func splitDate(cell []byte) (d dateText, ok bool) {
	d.named = -1
	if len(cell) < 6 || len(cell) > 60 {
		return d, false
	}
	for i := 0; i < len(cell); {
		start := i
		switch b := cell[i]; {
		case d.count == 3 || b == 'T' && d.count == 1 && d.widths[0] == 8:
			d.clock = bytes.TrimLeft(cell[i:], "T ,:")
			return d, len(d.clock) > 0 && len(d.clock) < len(cell)-i
		case b-'0' <= 9:
			for ; i < len(cell) && cell[i]-'0' <= 9 && i-start < 14; i++ {
				d.parts[d.count] = 10*d.parts[d.count] + int64(cell[i]-'0')
			}
			d.widths[d.count] = int64(i - start)
			d.count++
			if ordinal := string(cell[i:min(i+2, len(cell))]); ordinal == "st" || ordinal == "nd" || ordinal == "rd" || ordinal == "th" {
				i += 2
			}
		case b|0x20-'a' < 26:
			for i < len(cell) && cell[i]|0x20-'a' < 26 {
				i++
			}
			if month := nameIndex(cell[start:i], 12, func(n int) string { return time.Month(n + 1).String() }); month >= 0 && d.named < 0 {
				d.parts[d.count], d.named = int64(month+1), d.count
				d.count++
			} else if start > 0 || nameIndex(cell[:i], 7, func(n int) string { return time.Weekday(n).String() }) < 0 {
				return d, false
			}
		case start > 0 && strings.IndexByte("-/., ", b) >= 0 && i+1 < len(cell):
			if d.count > 0 && d.separator == 0 {
				d.separator = b
			} else if b != d.separator && d.count > 0 {
				d.separator = ' ' // mixed, which only a month's name excuses
			}
			i++
		default:
			return d, false
		}
	}
	return d, d.count > 0
}

// nameIndex finds the English name of which word is the whole, the first three letters, or "Sept".
func nameIndex(word []byte, count int, name func(int) string) int {
	for n := 0; n < count && len(word) >= 3; n++ {
		full := name(n)
		if (len(word) == 3 || len(word) == len(full) || len(word) == 4 && full[0] == 'S' && count == 12) && len(word) <= len(full) && bytes.EqualFold(word, []byte(full[:len(word)])) {
			return n
		}
	}
	return -1
}

// ordered reports whether the reading depends on the order of day and month.
func (d *dateText) ordered() bool { return d.count == 3 && d.named < 0 && d.widths[0] <= 2 }

// read returns the moment under an order. A year of two digits is the latest that is not after lastYear.
// Dates of six or eight digits alone are year first unless the order was declared.
func (d *dateText) read(order dateOrder, declared bool, lastYear int64) (m table.Moment, shortYear, ok bool) {
	parts, widths, clock := d.parts, d.widths, d.clock
	y, mo, day := 0, 1, 2
	switch {
	case d.count == 1 && d.named < 0:
		return d.readCompact(order, declared, lastYear)
	case d.named < 0 && (d.separator == ' ' || d.separator == ','), d.count == 1:
		return m, false, false
	case d.count == 2:
		if parts[2], widths[2] = 1, 1; widths[0] != 4 {
			y, mo = 1, 0
		}
		if widths[y] != 4 || d.named < 0 && (d.separator == '.' || widths[mo] != 2) {
			return m, false, false
		}
	case d.named == 0 || d.ordered() && order == monthFirst:
		y, mo, day = 2, 0, 1
	case widths[0] == 4 || d.ordered() && order == yearFirst:
	default:
		y, day = 2, 0
	}
	// 1.2.10 is a version or a paragraph, not a date.
	version := d.separator == '.' && d.named < 0 && widths[y] == 2 && widths[mo]+widths[day] < 4 && !declared
	if widths[y] != 2 && widths[y] != 4 || widths[mo] > 2 || widths[day] > 2 || d.named >= 0 && d.named != mo || version {
		return m, false, false
	}
	if shortYear = widths[y] == 2; shortYear {
		parts[y] = lastYear - (lastYear-parts[y])%100
	}
	days, ok := table.MakeDate(parts[y], parts[mo], parts[day])
	if !ok || len(clock) == 0 {
		return table.Moment{Day: days, Micros: days * table.MicrosPerDay}, shortYear, ok
	}
	m, ok = atClock(days, clock)
	return m, shortYear, ok
}

func (d *dateText) readCompact(order dateOrder, declared bool, lastYear int64) (m table.Moment, shortYear, ok bool) {
	n, width := d.parts[0], d.widths[0]
	split := dateText{count: 3, named: -1, separator: '-', clock: d.clock}
	var clock [16]byte
	switch {
	case width == 14:
		t := n % 1e6
		split.clock = append(clock[:0], byte('0'+t/1e5), byte('0'+t/1e4%10), ':', byte('0'+t/1e3%10), byte('0'+t/100%10), ':', byte('0'+t/10%10), byte('0'+t%10))
		n, width = n/1e6, 8
	case len(d.clock) >= 6 && d.clock[2] != ':':
		c := d.clock
		split.clock = append(append(clock[:0], c[0], c[1], ':', c[2], c[3], ':'), c[4:]...)
	}
	switch {
	case width == 8 && (!declared || order == yearFirst):
		split.parts, split.widths = [3]int64{n / 1e4, n / 100 % 100, n % 100}, [3]int64{4, 2, 2}
	case width == 8:
		split.parts, split.widths = [3]int64{n / 1e6, n / 1e4 % 100, n % 1e4}, [3]int64{2, 2, 4}
	case width == 6 && declared:
		split.parts, split.widths = [3]int64{n / 1e4, n / 100 % 100, n % 100}, [3]int64{2, 2, 2}
	case width == 6 && plausibleYear(n/100):
		split.parts, split.widths = [3]int64{n / 100, n % 100, 1}, [3]int64{4, 2, 2}
	default:
		return m, false, false
	}
	if split.widths[0] == 4 && !declared && !plausibleYear(split.parts[0]) {
		return m, false, false
	}
	return split.read(order, declared, lastYear)
}

func plausibleYear(year int64) bool { return year >= 1500 && year < 2200 }

// atClock is table.At, and also takes an hour of one digit, AM and PM, and GMT.
func atClock(day int64, clock []byte) (table.Moment, bool) {
	var buffer [64]byte
	text := buffer[:0]
	if len(clock) > 1 && clock[1] == ':' {
		text = append(text, '0')
	}
	text = bytes.TrimSuffix(append(text, clock...), []byte(" GMT"))
	if n := len(text) - 2; n > 3 && text[n+1]|0x20 == 'm' && (text[n]|0x20 == 'a' || text[n]|0x20 == 'p') {
		hour := 10*int(text[0]-'0') + int(text[1]-'0')
		if hour < 1 || hour > 12 {
			return table.Moment{}, false
		}
		if hour %= 12; text[n]|0x20 == 'p' {
			hour += 12
		}
		text[0], text[1] = byte('0'+hour/10), byte('0'+hour%10)
		text = bytes.TrimRight(text[:n], " \u202f")
	}
	return table.At(day, text)
}
