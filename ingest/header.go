package ingest

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const headerFix = "set header to the line of the column names, or to 0 if there is none"

// findHeader returns the position of the first record that is as wide as the table and is no title.
// It refuses wherever a row of data might be lost as the header, or the header as a title.
func (r reading) findHeader(file string, skipDeclared bool) (int, error) {
	width := r.firstTableWidth()
	for i := 0; i < len(r.records); i++ {
		rec, below := r.records[i], r.records[i+1:]
		fits := len(rec.cells) == width || len(below) > 0 && len(below[0].cells) == width && rec.values == 0 && len(rec.cells) > 1 && below[0].values > 0 && trails(rec.cells, below[0].cells)
		if rec.comment || rec.err == nil && (!fits || rec.isTitle(below)) {
			continue
		}
		if rec.err != nil {
			return i, nil
		}
		if n := r.details(i); n > 0 {
			i += n - 1
			continue
		}
		for j, above := range r.records[:i] {
			// A header that lacks a cell, or has one too many, must not pass for a title.
			adjacent := j == i-1 && above.nextLine == rec.line
			row := above.values > 0 && above.filled() > 2
			if len(above.cells) > 1 && len(above.cells) != width && !above.prose && !padded(above.cells) && (row || adjacent && (rec.values > 0 || above.values == 0 && len(above.cells) >= width-1)) {
				return 0, fmt.Errorf("%s:%d: the row has %d cells, but line %d has %d; correct one of them, or %s", file, rec.line, width, above.line, len(above.cells), headerFix)
			}
		}
		if rec.isData(below) {
			return 0, fmt.Errorf("%s:%d: %s looks like data, not like a header; %s", file, rec.line, quote([]byte(strings.Join(rec.cells, string(r.separator)))), headerFix)
		}
		if !skipDeclared && len(below) > 1 && below[0].isUnits(below[1]) && !slices.Equal(below[0].cells, rec.cells) {
			return 0, fmt.Errorf("%s:%d: the row below the header holds no values either; set header: %d if it names the columns, skip: 1 if it holds units, or skip: 0 if it is data", file, below[0].line, below[0].line)
		}
		return i, nil
	}
	return 0, fmt.Errorf("%s has no line that looks like a header; %s", file, headerFix)
}

// firstTableWidth prefers the first of several stacked tables to the longest.
func (r reading) firstTableWidth() int {
	for i, rec := range r.records[:max(len(r.records)-2, 0)] {
		if len(rec.cells) == r.width {
			break
		}
		row := func(below record) bool { return len(below.cells) == len(rec.cells) && below.values > 0 }
		if len(rec.cells) > 1 && !rec.prose && rec.values == 0 && row(r.records[i+1]) && row(r.records[i+2]) && r.details(i) == 0 {
			return len(rec.cells)
		}
	}
	return r.width
}

// details counts the records from i on if they are pairs such as "Exported, 2024-01-31" above a
// table. Pairs of a name and a number throughout are a table of their own.
func (r reading) details(i int) int {
	numbers := 0
	for n, rec := range r.records[i:] {
		if n > 0 && rec.values == 0 && len(r.records) > i+n+1 && rec.wordsAbove(r.records[i+n+1:]) > 0 && (rec.filled() > 2 || rec.line > r.records[i+n-1].nextLine && numbers == 0) {
			if numbers >= 2 && numbers == n-1 || r.records[i].values == 0 && slices.Equal(rec.cells, r.records[i].cells) {
				return 0
			}
			return n
		}
		if len(rec.cells) == 0 || rec.filled() > 2 || !isWord(rec.cells[0]) {
			return 0
		}
		if len(rec.cells) > 1 && !strings.HasSuffix(rec.cells[0], ":") {
			if _, ok := anyStyle.number([]byte(strings.ReplaceAll(rec.cells[1], ",", ""))); ok {
				numbers++
			}
		}
	}
	return 0
}

func (r record) filled() (n int) {
	for _, cell := range r.cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// wordsAbove counts the words of a record without values that stand above values of the next.
func (r record) wordsAbove(below []record) (n int) {
	for i, cell := range r.cells {
		if r.values == 0 && len(below) > 0 && i < len(below[0].cells) && isWord(cell) && isValue(below[0].cells[i]) {
			n++
		}
	}
	return n
}

// isUnits reports whether the first row has words or dashes where the next has values. A name with
// one odd cell beside it is data all the same.
func (r record) isUnits(next record) bool {
	words := r.wordsAbove([]record{next})
	named := len(r.cells) > 0 && len(next.cells) > 0 && isWord(r.cells[0]) && isWord(next.cells[0])
	return next.values >= 2 && (words >= 2 || words == 1 && !named || strings.Trim(strings.Join(r.cells, ""), "-") == "")
}

// isTitle recognises a title that happens to be as wide as the table. It is padded, or it is a
// sentence or a sparse row of group names above a fuller row of names that is itself above values.
func (r record) isTitle(below []record) bool {
	if padded(r.cells) {
		return !isValue(r.cells[0])
	}
	if len(r.cells) < 2 || len(below) < 2 || below[0].values > 0 || below[1].values == 0 || below[0].filled() < len(below[0].cells)-1 {
		return false
	}
	return r.prose && !below[0].prose || r.values == 0 && r.filled() < below[0].filled() && r.filled() < len(r.cells)-1 && below[0].wordsAbove(below[1:]) > 0
}

// isData reports whether the record has values, and no name above a value of the next row.
// A name followed by counting integers, such as development years, is a header all the same.
func (r record) isData(below []record) bool {
	if r.values == 0 {
		return false
	}
	if len(below) > 0 && len(below[0].cells) == len(r.cells) {
		for i, cell := range r.cells {
			if isWord(cell) && isValue(below[0].cells[i]) {
				return false
			}
		}
	}
	first, shortestRun := slices.IndexFunc(r.cells, isValue), 3
	start, err := strconv.Atoi(r.cells[first])
	if plausibleYear(int64(start)) {
		shortestRun = 2
	}
	if err != nil || first == 0 || len(r.cells)-first < shortestRun {
		return true
	}
	for i, cell := range r.cells[first:] {
		if cell != strconv.Itoa(start+i) {
			return true
		}
	}
	return false
}
