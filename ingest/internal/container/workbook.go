package container

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/tailrace/tailrace/internal/suggest"
)

// A workbook is held in memory, so its limits are lower than those of text.
const (
	maxWorkbookBytes = 512 << 20
	maxSheetCells    = 50_000_000
)

// renderWorkbook picks a sheet and keeps it as comma-separated text.
func (f *File) renderWorkbook(ctx context.Context, wanted string) (err error) {
	s, err := f.openBytes()
	if err != nil {
		return err
	}
	defer func() {
		// Excelize panics on some kinds of damage.
		if cause := recover(); cause != nil {
			err = f.damaged(fmt.Errorf("%v", cause))
		}
		err = errors.Join(err, s.Close())
	}()
	f.size = s.size
	book, err := excelize.OpenReader(io.LimitReader(s, maxWorkbookBytes), excelize.Options{RawCellValue: true, UnzipSizeLimit: maxWorkbookBytes, UnzipXMLSizeLimit: maxWorkbookBytes})
	if err != nil {
		return fmt.Errorf("%s is not a readable .xlsx workbook within the limit of %d MiB unpacked (%w); save the sheet as CSV", f.name, maxWorkbookBytes>>20, err)
	}
	defer func() { err = errors.Join(err, book.Close()) }()
	rows, err := f.chooseSheet(book, wanted)
	if err != nil {
		return err
	}
	cells, err := newCellReader(book, f.Sheet)
	if err != nil {
		return f.damaged(err)
	}
	return f.renderRows(ctx, cells, rows)
}

func (f *File) chooseSheet(book *excelize.File, wanted string) ([][]string, error) {
	sheets := book.GetSheetList()
	for i, sheet := range sheets {
		visible, err := book.GetSheetVisible(sheet)
		if err != nil {
			return nil, f.damaged(err)
		}
		if wanted == "" && !visible || wanted != "" && !strings.EqualFold(strings.TrimSpace(sheet), strings.TrimSpace(wanted)) {
			continue
		}
		if sheet != wanted && slices.Contains(sheets, wanted) {
			continue
		}
		rows, err := book.GetRows(sheet, excelize.Options{RawCellValue: true})
		switch {
		case err != nil:
			return nil, f.damaged(err)
		case len(rows) == 0 && wanted != "":
			return nil, fmt.Errorf("%s: the sheet %q is empty; set sheet to another", f.name, sheet)
		case len(rows) == 0:
			continue
		}
		if f.Sheet = sheet; wanted == "" && len(sheets) > 1 {
			f.Notes = append(f.Notes, fmt.Sprintf("%s: read the sheet %q; set sheet for one of the others: %s", f.name, sheet, strings.Join(slices.Delete(sheets, i, i+1), ", ")))
		}
		return rows, nil
	}
	if wanted != "" {
		return nil, fmt.Errorf("%s: sheet: no sheet %q; %s", f.name, wanted, suggest.Hint(wanted, sheets))
	}
	return nil, fmt.Errorf("%s has no visible sheet with cells in it; set sheet to read a hidden one", f.name)
}

// lineBreaks become spaces, so that a line's number is its row's.
var lineBreaks = strings.NewReplacer("\r\n", " ", "\r", " ", "\n", " ")

func (f *File) renderRows(ctx context.Context, cells *cellReader, rows [][]string) error {
	width := 0
	for _, row := range rows {
		width = max(width, len(row))
	}
	if width*len(rows) > maxSheetCells {
		return fmt.Errorf("%s: the sheet %q spans %d rows and %d columns, past the limit of %d cells; clear its stray cells, or save it as CSV", f.name, f.Sheet, len(rows), width, maxSheetCells)
	}
	var out bytes.Buffer
	for y, row := range rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		for x, raw := range row {
			cell, err := excelize.CoordinatesToCellName(x+1, y+1)
			if err != nil {
				return f.damaged(err)
			}
			text, err := cells.text(cell, raw)
			if err != nil {
				return fmt.Errorf("%s:%d: cell %s of sheet %q: %w", f.name, y+1, cell, f.Sheet, err)
			}
			if text = lineBreaks.Replace(text); strings.ContainsAny(text, "\",;|\t") {
				text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
			}
			if x > 0 {
				out.WriteByte(',')
			}
			out.WriteString(text)
		}
		out.WriteString(strings.Repeat(",", width-max(len(row), 1)) + "\n")
	}
	f.sheetText = out.Bytes()
	return nil
}
