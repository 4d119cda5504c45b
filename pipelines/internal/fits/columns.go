package fits

import (
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/calibrate"
	"github.com/tailrace/tailrace/internal/table"
)

// distinctColumns refuses a list that names a column twice.
func distinctColumns(key string, names []string) error {
	for i, name := range names {
		if slices.Contains(names[:i], name) {
			return fmt.Errorf("%s: column %q is listed twice; list it once", key, name)
		}
	}
	return nil
}

// bindColumns looks up a list of numeric columns, and returns the function that gathers their rows.
func bindColumns(b *binder, key string, names []string) func(rows []int) []calibrate.Column {
	var columns []*table.Column
	for _, name := range names {
		columns = append(columns, b.number(key, name))
	}
	return func(rows []int) []calibrate.Column {
		gathered := make([]calibrate.Column, len(columns))
		for i, c := range columns {
			gathered[i] = calibrate.Column{Name: names[i], Values: gather(c, rows)}
		}
		return gathered
	}
}

// bindLabels looks up a column of any type, and returns the function that numbers the distinct
// values of its rows.
func bindLabels(b *binder, key, name string) func(rows []int) []int {
	c, err := b.table.Column(name)
	b.need(key, c, err)
	return func(rows []int) []int {
		switch c.Type {
		case table.Text:
			return numberLabels(rows, func(row int) string { return string(c.Text(row)) })
		case table.Number:
			return numberLabels(rows, func(row int) float64 { return c.Floats[row] })
		default:
			return numberLabels(rows, func(row int) int64 { return c.Ints[row] })
		}
	}
}

func numberLabels[K comparable](rows []int, value func(row int) K) []int {
	numbers, labels := map[K]int{}, make([]int, len(rows))
	for i, row := range rows {
		v := value(row)
		label, seen := numbers[v]
		if !seen {
			label = len(numbers)
			numbers[v] = label
		}
		labels[i] = label
	}
	return labels
}
