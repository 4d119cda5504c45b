package risk

import "slices"

// selectRanks reorders x so that each of the ascending ranks holds its order statistic, with nothing
// larger before it and nothing smaller after. x[0] has the rank first. It is a quickselect that
// follows all the ranks at once.
func selectRanks(x []float64, first int, ranks []int) {
	for rounds := 0; len(ranks) > 0; rounds++ {
		if len(x) < 32 || rounds > 64 {
			slices.Sort(x)
			return
		}
		var probes [9]float64
		for i := range probes {
			probes[i] = x[(len(x)-1)*i/8]
		}
		slices.Sort(probes[:])
		pivot := probes[4]
		below := partition(x, pivot, false)
		equal := below
		if probes[3] == pivot || probes[5] == pivot { // many ties, such as years without a loss
			equal += partition(x[below:], pivot, true)
		}
		lower, _ := slices.BinarySearch(ranks, first+below)
		upper, _ := slices.BinarySearch(ranks, first+equal)
		selectRanks(x[:below], first, ranks[:lower])
		x, first, ranks = x[equal:], first+equal, ranks[upper:]
	}
}

// partition moves the values below the pivot, or up to it, to the front and counts them. It swaps
// every value, because a branch on random data costs more than the swap.
func partition(x []float64, pivot float64, inclusive bool) int {
	front := 0
	for i, v := range x {
		x[i], x[front] = x[front], v
		step := 0
		if v < pivot {
			step = 1
		}
		if inclusive && v == pivot {
			step = 1
		}
		front += step
	}
	return front
}
