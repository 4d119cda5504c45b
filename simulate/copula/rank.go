package copula

import (
	"cmp"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync"
)

const (
	digitBits = 11
	digitMask = 1<<digitBits - 1
	// An entry holds a position in its low indexBits, and three digits of its value above them.
	indexBits = 64 - 3*digitBits
	indexMask = 1<<indexBits - 1
)

var scratch = sync.Pool{New: func() any { return new([]uint64) }}

// ordinal maps floats to integers in the same order, and both zeros to one.
func ordinal(x float64) uint64 {
	if x == 0 {
		return 1 << 63
	}
	b := math.Float64bits(x)
	return b ^ (uint64(int64(b)>>63) | 1<<63)
}

// ascending returns the positions from the smallest value to the largest, with ties in random order.
// A radix sort on the leading bits leaves only short runs to compare.
func ascending(values []float64, r *rand.Rand) []int32 {
	n := len(values)
	buffer := scratch.Get().(*[]uint64) //nolint:errcheck // the pool holds nothing else
	defer scratch.Put(buffer)
	*buffer = slices.Grow((*buffer)[:0], 2*n)
	entries, spare := (*buffer)[:n], (*buffer)[n:2*n]
	least, most := uint64(math.MaxUint64), uint64(0)
	for i, x := range values {
		key := ordinal(x)
		entries[i], least, most = key, min(least, key), max(most, key)
	}
	drop := max(bits.Len64(most-least)-3*digitBits, 0)
	var counts [3][1 << digitBits]int32
	for i, key := range entries {
		key = (key - least) >> drop
		counts[0][key&digitMask]++
		counts[1][key>>digitBits&digitMask]++
		counts[2][key>>(2*digitBits)&digitMask]++
		entries[i] = key<<indexBits | uint64(i)
	}
	for pass := range counts {
		scatter(spare, entries, &counts[pass], uint(indexBits+pass*digitBits))
		entries, spare = spare, entries
	}
	order := make([]int32, n)
	for from, to := 0, 0; from < n; from = to {
		for ; to < n && entries[to]>>indexBits == entries[from]>>indexBits; to++ {
			order[to] = int32(entries[to] & indexMask)
		}
		if to-from > 1 {
			settle(order[from:to], values, r)
		}
	}
	return order
}

// scatter is a stable counting sort on one digit.
func scatter(to, from []uint64, counts *[1 << digitBits]int32, shift uint) {
	var start int32
	for digit, count := range counts {
		counts[digit], start = start, start+count
	}
	for _, entry := range from {
		next := &counts[entry>>(shift&63)&digitMask]
		to[*next] = entry
		*next++
	}
}

// settle sorts a run by value and shuffles its ties. Left in the order of their years, the ties of
// two lines would be paired with each other.
func settle(run []int32, values []float64, r *rand.Rand) {
	slices.SortFunc(run, func(a, b int32) int { return cmp.Compare(values[a], values[b]) })
	first, tied := 0, values[run[0]]
	for i := 1; i < len(run); i++ {
		if x := values[run[i]]; x != tied {
			first, tied = i, x
			continue
		}
		j := first + r.IntN(i-first+1)
		run[i], run[j] = run[j], run[i]
	}
}
