package reports

import (
	"math"
	"strconv"
	"strings"
)

// shownDigits is the most significant digits that a figure for people has.
const shownDigits = 4

// Figure formats a value for people, as in 85.2M, with no more digits than its error supports.
func Figure(value, err Number) string {
	x, e := float64(value), float64(err)
	if value.IsNull() {
		return "–"
	}
	if x == 0 {
		return "0"
	}
	magnitude := int(math.Floor(math.Log10(math.Abs(x))))
	digits := shownDigits
	if e > 0 && !err.IsNull() {
		digits = min(max(magnitude-int(math.Floor(math.Log10(e)))+1, 1), shownDigits)
	}
	rounded := strconv.FormatFloat(x, 'e', digits-1, 64)
	x, _ = strconv.ParseFloat(rounded, 64)
	magnitude = int(math.Floor(math.Log10(math.Abs(x)) + 1e-9))
	if magnitude < -5 || magnitude >= 15 {
		return rounded
	}
	suffix := ""
	if magnitude >= 6 {
		thousands := magnitude / 3
		suffix, x, magnitude = "  MBT"[thousands:thousands+1], x/math.Pow10(3*thousands), magnitude%3
	}
	text := strconv.FormatFloat(x, 'f', max(digits-1-magnitude, 0), 64)
	if !(e > 0) && strings.Contains(text, ".") {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return groupThousands(text) + suffix
}

// Count formats a number of things, as in "2,167 rows".
func Count(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return groupThousands(strconv.FormatInt(n, 10)) + " " + noun
}

func groupThousands(number string) string {
	end := strings.IndexByte(number, '.')
	if end < 0 {
		end = len(number)
	}
	for i := end - 3; i > 0 && number[i-1] != '-'; i -= 3 {
		number = number[:i] + "," + number[i:]
	}
	return number
}
