package ingest

import (
	"bytes"
	"math"
	"strconv"
	"unicode"
	"unicode/utf8"
)

// decimalMark is the character before a number's decimals. The other one may separate thousands.
type decimalMark int

const (
	point decimalMark = iota
	comma
)

func (m decimalMark) char() byte { return ".,"[m] }

// amount is a number as people write it, such as (€1.234,50), 12% or 2.5M.
type amount struct {
	value float64
	// unit is what the last digit is worth.
	unit float64
	numeral
	// scaled is set if a suffix or a percent sign applied.
	scaled bool
	// sign is the currency or percent sign, if there is one.
	sign []byte
}

// whole returns the value if it is an integer.
func (a *amount) whole() (int64, bool) {
	if !a.scaled {
		return a.integer()
	}
	return int64(a.value), a.value == math.Trunc(a.value) && math.Abs(a.value) < 1<<53
}

// amount reads a cell under the style's decimal mark and suffixes.
func (s *style) amount(cell []byte) (a amount, ok bool) {
	digits, negative, factor, sign := s.undress(cell)
	if len(digits) == 0 || len(digits) > 400 {
		return a, false
	}
	var buffer [48]byte
	text := buffer[:0]
	if negative {
		text = append(text, '-')
	}
	if text, ok = ungroup(text, digits, s.mark); !ok {
		return a, false
	}
	if a.numeral, ok = scanNumeral(text, s.mark.char()); !ok {
		return a, false
	}
	a.sign, a.scaled = sign, factor != 1
	// A power of ten moves the exponent, so that 0.07% and 1.1K are the floats nearest to their digits.
	if shift := int(math.Round(math.Log10(factor))); a.scaled && math.Pow10(shift) == factor && !a.scientific {
		a.exponent, factor = a.exponent+shift, 1
		text = strconv.AppendInt(append(text, 'e'), int64(shift), 10)
	}
	a.value, ok = a.float(text)
	a.value, a.unit = a.value*factor, math.Pow10(a.exponent)*factor
	return a, ok && !math.IsInf(a.value, 0)
}

var currencyCodes = bytes.Fields([]byte("US$ A$ C$ R$ HK$ NZ$ USD EUR GBP CHF JPY CAD AUD NZD SEK NOK DKK PLN CZK CNY INR BRL ZAR kr. kr zł"))

// undress takes signs, brackets, a currency and a suffix off a cell, each at most once and in any order.
func (s *style) undress(cell []byte) (digits []byte, negative bool, factor float64, sign []byte) {
	factor = 1
	signed, suffixed := false, false
	for {
		if cell = bytes.TrimSpace(cell); len(cell) == 0 {
			return nil, false, 1, nil
		}
		first, head := utf8.DecodeRune(cell)
		last, tail := utf8.DecodeLastRune(cell)
		opensPlainly, endsPlainly := first-'0' >= 0 && first-'0' <= 9 || first == '.' || first == ',', last-'0' >= 0 && last-'0' <= 9
		if opensPlainly && endsPlainly {
			return cell, negative, factor, sign
		}
		suffix := s.suffixOf(cell)
		switch {
		case !signed && first == '(' && last == ')':
			cell, signed, negative = cell[1:len(cell)-1], true, true
		case !signed && (isMinus(first) || first == '+'):
			cell, signed, negative = cell[head:], true, first != '+'
		case !signed && isMinus(last):
			cell, signed, negative = cell[:len(cell)-tail], true, true
		case !suffixed && suffix != nil:
			cell, suffixed, factor = cell[:len(cell)-len(suffix.Name)], true, suffix.Factor
		case sign != nil:
			return nil, false, 1, nil
		case !suffixed && last == '%':
			cell, sign, suffixed, factor = cell[:len(cell)-1], cell[len(cell)-1:], true, 0.01
		default:
			if cell, sign = cutCurrency(cell, first, last); sign == nil {
				if opensPlainly && last == rune(s.mark.char()) { // as in "12."
					return cell, negative, factor, nil
				}
				return nil, false, 1, nil
			}
		}
	}
}

func isMinus(r rune) bool { return r == '-' || r == '−' || r == '–' }

// suffixOf returns the longest suffix that ends the cell, preferring one in the same case.
func (s *style) suffixOf(cell []byte) (found *Suffix) {
	for i, suffix := range s.suffixes {
		if len(suffix.Name) >= len(cell) {
			continue
		}
		end := cell[len(cell)-len(suffix.Name):]
		if bytes.EqualFold(end, []byte(suffix.Name)) && (found == nil || len(suffix.Name) > len(found.Name) || len(suffix.Name) == len(found.Name) && string(end) == suffix.Name) {
			found = &s.suffixes[i]
		}
	}
	return found
}

func cutCurrency(cell []byte, first, last rune) (rest, sign []byte) {
	for _, code := range currencyCodes {
		// Letters run into digits in a code such as EUR001, so a space must follow them.
		if rest, ok := bytes.CutPrefix(cell, code); ok && (code[len(code)-1] == '$' || len(bytes.TrimSpace(rest)) < len(rest)) {
			return rest, code
		}
		if rest, ok := bytes.CutSuffix(cell, code); ok {
			return rest, code
		}
	}
	if size := utf8.RuneLen(first); unicode.Is(unicode.Sc, first) {
		return cell[size:], cell[:size]
	}
	if size := utf8.RuneLen(last); unicode.Is(unicode.Sc, last) {
		return cell[:len(cell)-size], cell[len(cell)-size:]
	}
	return cell, nil
}

// ungroup appends digits without their thousands separators, which must be of one kind and stand
// where they belong: every three digits, or as in India every two before the last three.
func ungroup(out, digits []byte, mark decimalMark) ([]byte, bool) {
	var separator rune
	run, groups, inner := 0, 0, 0
	for i := 0; i < len(digits); {
		r, size := utf8.DecodeRune(digits[i:])
		switch r {
		case '0', '1', '2', '3', '4', '5', '6', '7', '8', '9':
			out, run = append(out, digits[i]), run+1
		case rune((1 - mark).char()), ' ', '\u00a0', '\u202f', '\u2009', '\'', '’':
			opens := groups == 0 && run >= 1 && run <= 3 && digits[0] != '0'
			continues := groups > 0 && r == separator && (run == 3 || run == 2 && r == ',') && (inner == 0 || run == inner)
			if !opens && !continues {
				return out, false
			}
			if continues {
				inner = run
			}
			separator, groups, run = r, groups+1, 0
		default:
			return append(out, digits[i:]...), groups == 0 || run == 3
		}
		i += size
	}
	return out, groups == 0 || run == 3
}
