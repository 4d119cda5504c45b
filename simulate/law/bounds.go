package law

import (
	"math"
	"slices"

	"github.com/tailrace/tailrace/simulate/internal/check"
)

// maxAmount keeps the fourth moments of claims within a float.
const maxAmount = 1e30

func within(faults *check.List, key string, x, low, high float64) bool {
	return faults.That(x >= low && x <= high, key, "must be from %g to %g, not %g", low, high, x)
}

func whole(faults *check.List, key string, x float64) bool {
	return within(faults, key, x, 0, 1e15) && faults.That(x == math.Trunc(x), key, "must be a whole number, not %g", x)
}

// size requires a positive amount.
func size(faults *check.List, key string, x float64) bool {
	return faults.Above(key, x, 0) && within(faults, key, x, 0, maxAmount)
}

// amounts requires a column with an amount in each of its rows, and names the first that is at fault.
func amounts(faults *check.List, key string, column []float64, rows int) bool {
	if i := slices.IndexFunc(column, func(x float64) bool { return !(x >= 0 && x <= maxAmount) }); i >= 0 {
		return faults.That(false, key, "entry %d is %g, but must be from 0 to %g", i+1, column[i], maxAmount)
	}
	return faults.That(len(column) == rows, key, "has %d entries, but needs %d", len(column), rows)
}
