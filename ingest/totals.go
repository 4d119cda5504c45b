package ingest

import (
	"bytes"
	"context"
	"math"
	"regexp"
	"slices"
)

const (
	// smallFile is the size up to which any last row is tested. In a larger file that costs a pass,
	// so only one that is labelled or lacks its first cell is.
	smallFile = 8 << 20
	// labelColumns is how many leading cells may hold the label of a row of totals.
	labelColumns = 3
)

var totalLabel = regexp.MustCompile(`(?i)^((grand|sub)[ -]?)?(totals?|totale?s|totalt?e?|sum|summ[ae]|gesamt(summe)?|totaal|all|overall)\b|\b(sub)?total:?$`)

func (g *grid) labelled(row int) bool {
	for position := range min(labelColumns, len(g.part.header)) {
		cell := g.cell(row, position)
		if len(cell) < 3 || cell[0] <= '9' && cell[len(cell)-1] <= '9' {
			continue
		}
		// The expression is slow, so it sees only cells that start or end as a label does.
		switch string([]byte{cell[0] | 0x20, cell[1] | 0x20, cell[2] | 0x20}) {
		case "tot", "sum", "sub", "gra", "ges", "all", "ove":
		default:
			if !bytes.HasSuffix(bytes.TrimSuffix(cell, []byte{':'}), []byte("otal")) {
				continue
			}
		}
		if totalLabel.Match(cell) {
			return true
		}
	}
	return false
}

// anonymous reports whether a row lacks what names the others: its first cell, or the date or number there.
func (g *grid) anonymous(row int) bool {
	position := 0
	for position+1 < len(g.part.header) && g.part.header[position] == "" && !slices.Contains(g.part.valued, position) {
		position++ // a sheet's margin is empty in every row
	}
	first := g.cell(row, position)
	return len(first) == 0 || slices.Contains(g.part.valued, position) && !looksLikeValue(first)
}

// tally is the sums of a run of rows: for each column of values, under each decimal mark.
type tally struct {
	sums [][2]float64
	rows int
}

// amounts is one row, as a tally with the value of each cell's last digit.
type amounts struct {
	tally
	units [][2]float64
}

func (a *amounts) read(g *grid, row int, styles []style) {
	a.sums, a.units, a.rows = a.sums[:0], a.units[:0], 1
	for i, position := range g.part.valued {
		var values, units [2]float64
		for mark := range values {
			styles[i].mark = decimalMark(mark)
			if amount, ok := styles[i].amount(g.cell(row, position)); ok {
				values[mark], units[mark] = amount.value, amount.unit
			}
		}
		a.sums, a.units = append(a.sums, values), append(a.units, units)
	}
}

func (t *tally) add(other tally, sign float64) {
	if t.sums == nil {
		t.sums = make([][2]float64, len(other.sums))
	}
	for i, s := range other.sums {
		t.sums[i][0], t.sums[i][1] = t.sums[i][0]+sign*s[0], t.sums[i][1]+sign*s[1]
	}
	t.rows += int(sign) * other.rows
}

// totalled reports whether the row is the total of the tally. With a label, one column that adds up
// to within rounding is enough, since others may hold averages. Without one, sums must be exact, and
// too many digits must agree for chance: 1, 2, 3 is no table with a total.
func (t tally) totalled(row *amounts, labelled, anonymous bool) bool {
	for mark := 0; mark < 2 && t.rows > 0; mark++ {
		matches, others, digits := 0, 0, 0.0
		for i, sum := range t.sums {
			value, unit := row.sums[i][mark], row.units[i][mark]
			slack := 1e-10 * math.Abs(value)
			if labelled {
				slack += min(unit*float64(t.rows+1)/2, 1e-3*math.Abs(value))
			}
			switch {
			case value == 0:
			case math.Abs(sum[mark]-value) <= slack:
				matches, digits = matches+1, digits+significantDigits(value, unit)
			default:
				others++
			}
		}
		switch {
		case matches == 0:
		case labelled && (t.rows > 1 || others == 0):
			return true
		case t.rows > 1 && (anonymous && digits >= 2 || t.rows > 2 && matches >= others && digits >= 4):
			return true
		}
	}
	return false
}

func significantDigits(value, unit float64) float64 {
	n := math.Abs(math.Round(value / unit))
	for n >= 10 && math.Mod(n, 10) == 0 {
		n /= 10
	}
	return math.Floor(math.Log10(n)) + 1
}

// findTotals makes a pass over the table for rows that sum the rows above: all of them, or those since
// the last subtotal. A labelled first row may sum the rows below instead.
func (r *Reader) findTotals(ctx context.Context, p *part, lastLine int) error {
	var all, section tally
	var row, first amounts
	var found []int
	firstLine, styles := 0, make([]style, len(p.valued))
	for i, position := range p.valued {
		styles[i] = r.declaredStyle(p, position)
	}
	err := scan(ctx, r.scanner, p, func(*grid, *struct{}) error { return nil }, func(g *grid, _ *struct{}) error {
		for i, line := range g.lines {
			row.read(g, i, styles)
			labelled, last := g.labelled(i), line == lastLine
			if (labelled || last) && (all.totalled(&row, labelled, g.anonymous(i)) || section.totalled(&row, labelled, g.anonymous(i))) {
				found, section = append(found, line), tally{}
				continue
			}
			if labelled && last && all.rows > 0 {
				r.opened.warnf("%s:%d: kept this row, which reads like a total but does not sum the rows above; set totals: last or totals: keep", p.Name, line)
			}
			if labelled && all.rows == 0 {
				firstLine = line
				first.read(g, i, styles)
			}
			all.add(row.tally, 1)
			section.add(row.tally, 1)
		}
		return nil
	})
	if firstLine > 0 {
		if all.add(first.tally, -1); all.rows > 1 && all.totalled(&first, true, false) {
			found = append([]int{firstLine}, found...)
		}
	}
	if p.totals = found; len(found) == 1 {
		r.opened.notef("%s:%d: skipped a row of totals; set totals: keep if it is data", p.Name, found[0])
	} else if len(found) > 1 {
		r.opened.notef("%s:%d: skipped %d rows of totals from here on; set totals: keep if they are data", p.Name, found[0], len(found))
	}
	return err
}
