package container

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// numberFormat is as much of a cell's display format as bears on its meaning.
type numberFormat struct {
	date, clock bool
	// padded is the format itself if it is a code such as 00000 or 000-0000.
	padded string
}

var (
	// decoration is quoted text, an escaped or padding character, or a colour, locale or condition.
	decoration = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general`)
	elapsed    = regexp.MustCompile(`\[(h+|m+|s+)\]`)
	paddedCode = regexp.MustCompile(`^0[0 -]*0$`)
)

func parseFormat(code string) numberFormat {
	code = strings.ToLower(code)
	if plain := strings.ReplaceAll(code, `\`, ""); paddedCode.MatchString(plain) {
		return numberFormat{padded: plain}
	}
	if elapsed.MatchString(code) {
		return numberFormat{clock: true}
	}
	code = decoration.ReplaceAllString(code, "")
	clock := strings.ContainsAny(code, "hs")
	return numberFormat{clock: clock, date: strings.ContainsAny(code, "yd") || !clock && strings.Contains(code, "m")}
}

// builtInFormat follows ECMA-376, part 1, section 18.8.30.
func builtInFormat(id int) numberFormat {
	switch {
	case id == 22:
		return numberFormat{date: true, clock: true}
	case id >= 18 && id <= 21, id == 32, id == 33, id >= 45 && id <= 47:
		return numberFormat{clock: true}
	case id >= 14 && id <= 17, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return numberFormat{date: true}
	}
	return numberFormat{}
}

// cellReader turns the stored values of one sheet into text.
type cellReader struct {
	book     *excelize.File
	sheet    string
	from1904 bool
	// uncalculated is set by programs that store 0 for every formula.
	uncalculated bool
	formats      map[int]numberFormat
}

func newCellReader(book *excelize.File, sheet string) (*cellReader, error) {
	workbook, err := book.GetWorkbookProps()
	if err != nil {
		return nil, err
	}
	calculation, err := book.GetCalcProps()
	return &cellReader{
		book: book, sheet: sheet, formats: make(map[int]numberFormat),
		from1904:     workbook.Date1904 != nil && *workbook.Date1904,
		uncalculated: calculation.FullCalcOnLoad != nil && *calculation.FullCalcOnLoad,
	}, err
}

func (r *cellReader) text(cell, raw string) (string, error) {
	kind, err := r.book.GetCellType(r.sheet, cell)
	if err != nil {
		return "", err
	}
	if raw == "" || raw == "0" && r.uncalculated {
		if err := r.checkFormula(cell, raw, kind); err != nil || raw == "" {
			return "", err
		}
	}
	if kind == excelize.CellTypeBool {
		return strconv.FormatBool(raw == "1" || strings.EqualFold(raw, "true")), nil
	}
	value, err := strconv.ParseFloat(raw, 64)
	if isNumber := err == nil && (kind == excelize.CellTypeUnset || kind == excelize.CellTypeNumber); !isNumber {
		return raw, nil
	}
	format, err := r.format(cell)
	switch {
	case err != nil:
		return "", err
	case format.date:
		return serialDate(value, format.clock, r.from1904)
	case format.clock && value >= 0 && value < 1e6:
		return clockTime(value), nil
	}
	if _, err := strconv.ParseUint(raw, 10, 64); err != nil {
		// Whole numbers keep their digits, which may be more than a float holds.
		raw = strconv.FormatFloat(value, 'f', -1, 64)
	}
	return pad(raw, format.padded), nil
}

// checkFormula refuses a formula whose stored value is absent or only a placeholder.
func (r *cellReader) checkFormula(cell, raw string, kind excelize.CellType) error {
	formula, err := r.book.GetCellFormula(r.sheet, cell)
	if err != nil || formula == "" {
		return err
	}
	// An empty text and a zero may be true results, which only calculating can tell.
	if raw != "" || kind == excelize.CellTypeFormula {
		if value, err := r.book.CalcCellValue(r.sheet, cell, excelize.Options{RawCellValue: true}); value == raw && err == nil || raw == "" && err != nil {
			return nil
		}
	}
	return errors.New("the formula has no saved value; open the workbook in a spreadsheet program and save it again")
}

func (r *cellReader) format(cell string) (numberFormat, error) {
	id, err := r.book.GetCellStyle(r.sheet, cell)
	if format, known := r.formats[id]; known || err != nil {
		return format, err
	}
	style, err := r.book.GetStyle(id)
	switch {
	case err != nil && id == 0: // The workbook has no styles.
		r.formats[id] = numberFormat{}
	case err != nil:
		return numberFormat{}, err
	case style.CustomNumFmt != nil:
		r.formats[id] = parseFormat(*style.CustomNumFmt)
	default:
		r.formats[id] = builtInFormat(style.NumFmt)
	}
	return r.formats[id], nil
}

// pad writes a whole number's digits over the zeros of format, from the right.
func pad(digits, format string) string {
	if format == "" || strings.ContainsAny(digits, ".-") {
		return digits
	}
	out := []byte(format)
	for i := len(out) - 1; i >= 0 && digits != ""; i-- {
		if out[i] == '0' {
			out[i], digits = digits[len(digits)-1], digits[:len(digits)-1]
		}
	}
	return digits + string(out)
}

// Spreadsheets keep time to the millisecond; finer digits are the rounding of a fraction of a day.
const millisPerDay = 86_400_000

func serialDate(serial float64, clock, from1904 bool) (string, error) {
	const lastSerial = 2_957_003 // 9999-12-31 in the 1904 system
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	switch {
	case !(serial >= 0 && serial < lastSerial+1463), !from1904 && (serial < 1 || math.Floor(serial) == 60):
		// Left as a number, the cell is reported by the reader as an odd one among dates.
		return strconv.FormatFloat(serial, 'f', -1, 64), nil
	case from1904:
		epoch = epoch.AddDate(0, 0, 1462)
	case serial < 60: // Excel counts a 29 February 1900.
		epoch = epoch.AddDate(0, 0, 1)
	}
	millis := int64(math.Round(serial * millisPerDay))
	moment := time.UnixMilli(epoch.UnixMilli() + millis).UTC()
	if moment.Year() > 9999 {
		return "", errors.New("the date is after the year 9999; correct the cell or its format")
	}
	if !clock && millis%millisPerDay == 0 {
		return moment.Format(time.DateOnly), nil
	}
	return moment.Format("2006-01-02T15:04:05.999"), nil
}

// clockTime writes a time of day or a duration, whose hours may pass 24.
func clockTime(days float64) string {
	millis := int64(math.Round(days * millisPerDay))
	return fmt.Sprintf("%02d", millis/3_600_000) + time.UnixMilli(millis).UTC().Format(":04:05.999")
}
