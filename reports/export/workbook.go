package export

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/table"
)

// longestInteger has the 15 digits that Excel keeps.
const longestInteger = 999_999_999_999_999

// Workbook writes one sheet for each table, and returns the file's path.
func Workbook(ctx context.Context, run *lake.Run, opts Options) ([]string, error) {
	tables, err := choose(run, opts.Tables)
	if err != nil {
		return nil, err
	}
	if err := fitSheets(tables); err != nil {
		return nil, err
	}
	write := func(w io.Writer) error { return writeWorkbook(ctx, w, tables) }
	return place(filepath.Dir(opts.Path), []file{{filepath.Base(opts.Path), write}}, opts.Force)
}

func fitSheets(tables []stored) error {
	var faults []error
	for _, t := range tables {
		if t.rows >= excelize.TotalRows {
			faults = append(faults, fmt.Errorf("%s has %d rows, and an Excel sheet holds %d below its header; choose other tables with --table, or use --format csv", t.name, t.rows, excelize.TotalRows-1))
		}
	}
	return errors.Join(faults...)
}

func writeWorkbook(ctx context.Context, w io.Writer, tables []stored) (err error) {
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	look, err := newStyles(book)
	if err != nil {
		return err
	}
	for i, t := range tables {
		name := sheetName(t.name, i)
		if i == 0 {
			err = book.SetSheetName(book.GetSheetName(0), name)
		} else {
			_, err = book.NewSheet(name)
		}
		if err != nil {
			return err
		}
		s := &sheet{styles: look}
		if s.out, err = book.NewStreamWriter(name); err != nil {
			return err
		}
		if err := t.stream(ctx, s); err != nil {
			return err
		}
		if err := s.out.Flush(); err != nil {
			return err
		}
	}
	return book.Write(w)
}

// sheetName marks a name that Excel finds too long, or keeps for itself, with the sheet's number.
// No table's name has a ~.
func sheetName(name string, index int) string {
	units := utf16.Encode([]rune(name))
	if len(units) <= excelize.MaxSheetNameLength && !strings.EqualFold(name, "history") {
		return name
	}
	mark := fmt.Sprint("~", index+1)
	return string(utf16.Decode(units[:min(len(units), excelize.MaxSheetNameLength-len(mark))])) + mark
}

type styles struct{ header, text, date, timestamp int }

func newStyles(book *excelize.File) (s styles, err error) {
	const asText = 49 // Excel's format @, under which a cell stays text when it is edited
	add := func(style excelize.Style) int {
		id, fault := book.NewStyle(&style)
		err = errors.Join(err, fault)
		return id
	}
	s.header = add(excelize.Style{NumFmt: asText, Font: &excelize.Font{Bold: true}})
	s.text = add(excelize.Style{NumFmt: asText})
	s.date = add(excelize.Style{CustomNumFmt: new("yyyy-mm-dd")})
	s.timestamp = add(excelize.Style{CustomNumFmt: new("yyyy-mm-dd hh:mm:ss")})
	return s, err
}

// sheet is a table.Sink.
type sheet struct {
	styles
	out  *excelize.StreamWriter
	rows int
}

func (s *sheet) Begin(fields []table.Field) error {
	if len(fields) > excelize.MaxColumns {
		return fmt.Errorf("it has %d columns, and an Excel sheet holds %d; use --format csv", len(fields), excelize.MaxColumns)
	}
	header := make([]any, len(fields))
	for i, f := range fields {
		header[i] = excelize.Cell{StyleID: s.header, Value: f.Name}
	}
	return errors.Join(
		s.out.SetColWidth(1, max(len(fields), 1), 20),
		s.out.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}),
		s.add(header))
}

func (s *sheet) add(cells []any) error {
	s.rows++
	return s.out.SetRow(fmt.Sprint("A", s.rows), cells)
}

func (s *sheet) Write(batch *table.Table) error {
	cells := make([]any, len(batch.Columns))
	for row := range batch.Len() {
		for i, c := range batch.Columns {
			if c.Type == table.Text && overlong(c.Text(row)) {
				return fmt.Errorf("row %d of %s is longer than the %d characters of an Excel cell; use --format csv", s.rows, c.Name, excelize.TotalCellChars)
			}
			cells[i] = s.cell(c, row)
		}
		if err := s.add(cells); err != nil {
			return err
		}
	}
	return nil
}

func overlong(text []byte) bool {
	return len(text) > excelize.TotalCellChars && len(utf16.Encode([]rune(string(text)))) > excelize.TotalCellChars
}

// cell gives as text what Excel would alter: a long integer, or a day before its calendar is right.
func (s *sheet) cell(c *table.Column, row int) any {
	firstDay, _ := table.MakeDate(1900, 3, 1)
	switch {
	case !c.Valid[row]:
		return nil
	case c.Type == table.Number:
		return roundForExcel(c.Floats[row])
	case c.Type == table.Boolean:
		return c.Ints[row] != 0
	case c.Type == table.Integer && -longestInteger <= c.Ints[row] && c.Ints[row] <= longestInteger:
		return c.Ints[row]
	case c.Type.Temporal() && table.DayOf(c.Micros(row)) >= firstDay:
		const unixEpoch = 25569 // 1970-01-01 in Excel's count of days
		serial := excelize.Cell{StyleID: s.timestamp, Value: unixEpoch + float64(c.Micros(row))/table.MicrosPerDay}
		if c.Type == table.Date {
			serial.StyleID = s.date
		}
		return serial
	default:
		return excelize.Cell{StyleID: s.text, Value: c.Format(row)}
	}
}

// roundForExcel rounds to Excel's 15 significant digits, where the library would cut the rest off.
func roundForExcel(x float64) float64 {
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 14, 64), 64)
	if err != nil { // rounded up past the largest float
		return x
	}
	return rounded
}
