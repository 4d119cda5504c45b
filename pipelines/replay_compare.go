package pipelines

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/table"
)

// Mismatch says how a replayed table departs from the stored one.
type Mismatch struct {
	Table   string `json:"table"`
	Message string `json:"message"`
}

// compare notes each column whose cells are not the stored ones, bit for bit.
func (r *Replayed) compare(past *lake.Run, again *table.Table) error {
	path, err := past.TablePath(again.Name)
	if err != nil {
		return err
	}
	stored, err := lake.ReadTable(path, again.Name)
	if err != nil {
		return err
	}
	differ := func(format string, args ...any) {
		r.Differences = append(r.Differences, Mismatch{again.Name, fmt.Sprintf(format, args...)})
	}
	if stored.Len() != again.Len() {
		differ("%d rows are stored, and the replay has %d", stored.Len(), again.Len())
		return nil
	}
	for _, name := range again.Names() {
		if !slices.Contains(stored.Names(), name) {
			differ("only the replay has the column %s", name)
		}
	}
	for _, was := range stored.Columns {
		i := again.Index(was.Name)
		if i < 0 || again.Columns[i].Type != was.Type {
			differ("the replay has no %s column %s", was.Type, was.Name)
			continue
		}
		is := again.Columns[i]
		if cells, row := differingCells(was, is); cells > 0 {
			differ("%s differs in %d of %d rows, most in row %d%s: stored %q, replayed %q",
				was.Name, cells, was.Len(), row+1, replayLabel(stored, row), was.Format(row), is.Format(row))
		}
	}
	return nil
}

// differingCells counts the cells that differ, and finds the largest relative gap.
func differingCells(was, is *table.Column) (cells, worst int) {
	largest := -1.0
	for row, valid := range was.Valid {
		gap := math.Inf(1)
		if valid && is.Valid[row] && was.Type == table.Number {
			a, b := was.Floats[row], is.Floats[row]
			if math.Float64bits(a) == math.Float64bits(b) {
				continue
			}
			gap = math.Abs(a-b) / max(math.Abs(a), math.Abs(b), math.SmallestNonzeroFloat64)
		} else if valid == is.Valid[row] && was.Format(row) == is.Format(row) {
			continue
		}
		if cells++; gap > largest {
			largest, worst = gap, row
		}
	}
	return cells, worst
}

// replayLabel names a result's row by the text columns that follow run_id.
func replayLabel(t *table.Table, row int) string {
	if !slices.Contains(computedTables, t.Name) {
		return ""
	}
	var words []string
	for _, c := range t.Columns[1:] {
		if c.Type != table.Text {
			break
		}
		words = append(words, strings.Fields(c.Format(row))...)
	}
	return " (" + strings.Join(words, " ") + ")"
}
