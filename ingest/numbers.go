package ingest

import (
	"bytes"
	"math"
	"strconv"
)

// numeral is a number written [sign]digits[.digits][e[sign]digits], with the value ±mantissa × 10^exponent.
type numeral struct {
	mantissa uint64
	exponent int
	// decimals counts the digits after the point, and is -1 with no point.
	decimals int
	negative bool
	// long is set if the digits do not fit the mantissa.
	long        bool
	scientific  bool
	leadingZero bool
}

// scanPlain is the quick way through the usual number: up to 15 digits, perhaps with a mark among them.
// Decimals is −1 without a mark.
func scanPlain(cell []byte, mark byte) (mantissa int64, decimals int, ok bool) {
	decimals = -1
	for i, b := range cell {
		switch {
		case b-'0' <= 9:
			mantissa = 10*mantissa + int64(b-'0')
		case b == mark && decimals < 0 && i > 0:
			decimals = len(cell) - i - 1
		default:
			return 0, 0, false
		}
	}
	return mantissa, decimals, len(cell) > 0 && len(cell) <= 15
}

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14}

// scanNumeral does not take what else strconv does: hexadecimal, underscores, Inf and NaN.
func scanNumeral(cell []byte, mark byte) (n numeral, ok bool) {
	i := 0
	if len(cell) > 0 && (cell[0] == '-' || cell[0] == '+') {
		n.negative, i = cell[0] == '-', 1
	}
	start, point := i, -1
	for ; i < len(cell); i++ {
		if digit := cell[i] - '0'; digit <= 9 {
			n.long = n.long || n.mantissa >= 1e18
			n.mantissa = 10*n.mantissa + uint64(digit)
		} else if cell[i] == mark && point < 0 {
			point = i
		} else {
			break
		}
	}
	whole := i - start
	n.decimals = -1
	if point >= 0 {
		whole, n.decimals = point-start, i-point-1
		n.exponent = -n.decimals
	}
	if whole == 0 && n.decimals <= 0 {
		return n, false
	}
	n.leadingZero = whole > 1 && cell[start] == '0'
	if i == len(cell) {
		return n, true
	}
	power, ok := scanExponent(cell[i:])
	n.exponent, n.scientific = n.exponent+power, true
	return n, ok
}

func scanExponent(s []byte) (int, bool) {
	if len(s) < 2 || s[0]|0x20 != 'e' {
		return 0, false
	}
	sign, power := 1, 0
	if s = s[1:]; s[0] == '-' {
		sign, s = -1, s[1:]
	} else if s[0] == '+' {
		s = s[1:]
	}
	if len(s) == 0 || len(s) > 3 {
		return 0, false
	}
	for _, b := range s {
		if b-'0' > 9 {
			return 0, false
		}
		power = 10*power + int(b-'0')
	}
	return sign * power, true
}

// plain reports whether the numeral is digits alone.
func (n numeral) plain() bool { return n.decimals < 0 && !n.scientific }

// integer returns the value if it is exactly a 64-bit integer, as 12, 12.0 and 1e+05 are.
func (n numeral) integer() (int64, bool) {
	m, exponent := n.mantissa, n.exponent
	for ; exponent < 0 && m%10 == 0; exponent++ {
		m /= 10
	}
	for ; exponent > 0 && m < 1e18; exponent-- {
		m *= 10
	}
	if n.negative {
		return -int64(m), !n.long && exponent == 0 && m <= 1<<63
	}
	return int64(m), !n.long && exponent == 0 && m < 1<<63
}

// float returns the nearest float to the numeral, whose text is cell, unless that is out of range.
func (n numeral) float(cell []byte) (float64, bool) {
	// Both operands are exact, so one operation rounds correctly (Clinger, 1990).
	if n.long || n.mantissa > 1<<53 || n.exponent < -22 || n.exponent > 22 {
		var buffer [64]byte
		text := append(buffer[:0], cell...)
		if i := bytes.IndexByte(text, ','); i >= 0 {
			text[i] = '.'
		}
		v, err := strconv.ParseFloat(string(text), 64)
		return v, err == nil && (v != 0 || n.mantissa == 0)
	}
	v := float64(n.mantissa)
	if n.exponent < 0 {
		v /= math.Pow10(-n.exponent)
	} else {
		v *= math.Pow10(n.exponent)
	}
	if n.negative {
		v = -v
	}
	return v, true
}
