package calibrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// partition gives each row a level, numbered from 0 without gaps.
type partition struct {
	level  []int
	levels int
}

// newPartition renumbers the labels of the listed rows.
func newPartition(labels, rows []int) partition {
	numbers, level := map[int]int{}, make([]int, len(rows))
	for i, row := range rows {
		number, seen := numbers[labels[row]]
		if !seen {
			number = len(numbers)
			numbers[labels[row]] = number
		}
		level[i] = number
	}
	return partition{level, len(numbers)}
}

// within reports whether each level of p lies in one level of outer.
func (p partition) within(outer partition) bool {
	home := make([]int, p.levels)
	for i, level := range p.level {
		home[level] = outer.level[i]
	}
	for i, level := range p.level {
		if home[level] != outer.level[i] {
			return false
		}
	}
	return true
}

// absorb replaces a column from standardise by its residual on the effects' indicator columns D,
// which are scaled to unit length and never formed. The method is conjugate gradients for least
// squares, which needs about the square root of the sweeps that repeated demeaning does.
func absorb(column, weights []float64, effects []partition) error {
	const mostSteps = 20000
	roots := make([]float64, len(column))
	for i := range roots {
		roots[i] = math.Sqrt(weightAt(weights, i))
	}
	var totals []float64
	offsets := make([]int, len(effects))
	for e, p := range effects {
		offsets[e], totals = len(totals), append(totals, make([]float64, p.levels)...)
		for i, level := range p.level {
			totals[offsets[e]+level] += weightAt(weights, i)
		}
	}
	gradient, direction, image := make([]float64, len(totals)), make([]float64, len(totals)), make([]float64, len(column))
	previous := math.Inf(1)
	for range mostSteps {
		clear(gradient)
		for e, p := range effects {
			for i, level := range p.level {
				gradient[offsets[e]+level] += roots[i] * column[i]
			}
		}
		size := 0.0
		for j, g := range gradient {
			size += g * g / totals[j]
		}
		if size < 1e-27 {
			return nil
		}
		for j, g := range gradient {
			direction[j] = g/totals[j] + size/previous*direction[j]
		}
		clear(image)
		for e, p := range effects {
			for i, level := range p.level {
				image[i] += roots[i] * direction[offsets[e]+level]
			}
		}
		floats.AddScaled(column, -size/floats.Dot(image, image), image)
		previous = size
	}
	return refusal{ErrNoMaximum, "absorbing the effects did not converge, because few rows link their levels; leave an effect out"}
}

// effectsRank returns the number of independent columns among a constant and the effects' indicators.
func effectsRank(effects []partition) (int, error) {
	// An effect adds nothing to one that subdivides it.
	var kept []partition
	for _, p := range slices.SortedStableFunc(slices.Values(effects), func(a, b partition) int { return cmp.Compare(b.levels, a.levels) }) {
		if !slices.ContainsFunc(kept, func(finer partition) bool { return finer.within(p) }) {
			kept = append(kept, p)
		}
	}
	switch len(kept) {
	case 0:
		return 1, nil
	case 1:
		return kept[0].levels, nil
	case 2:
		return forestSize(kept[0], kept[1]), nil
	}
	rest, err := remainingRank(kept[0], kept[1:])
	return kept[0].levels + rest, err
}

// forestSize returns the number of levels less the number of connected components, in the graph
// where each row joins its two levels (Abowd, Creecy and Kramarz 2002).
func forestSize(a, b partition) int {
	parent := make([]int, a.levels+b.levels)
	for i := range parent {
		parent[i] = i
	}
	find := func(i int) int {
		for ; parent[i] != i; i = parent[i] {
			parent[i] = parent[parent[i]]
		}
		return i
	}
	edges := 0
	for i, level := range a.level {
		if from, to := find(level), find(a.levels+b.level[i]); from != to {
			parent[from] = to
			edges++
		}
	}
	return edges
}

// remainingRank returns the rank of the other effects' indicators once demeaned within first, by
// elimination on the upper triangle of their Gram matrix.
func remainingRank(first partition, others []partition) (int, error) {
	const mostLevels = 3000
	m, rows := 0, len(first.level)
	members, offsets := make([][]int, first.levels), make([]int, len(others))
	for e, p := range others {
		offsets[e], m = m, m+p.levels
		for i, level := range p.level {
			members[first.level[i]] = append(members[first.level[i]], offsets[e]+level)
		}
	}
	if m > mostLevels {
		return 0, fmt.Errorf("with three or more effects, all but the largest may have %d levels together, and these have %d; leave an effect out", mostLevels, m)
	}
	gram, counts := make([]float64, m*m), make([]float64, m)
	for e, p := range others {
		for o := e; o < len(others); o++ {
			for i := range rows {
				gram[(offsets[e]+p.level[i])*m+offsets[o]+others[o].level[i]]++
			}
		}
	}
	tolerances := make([]float64, m)
	for j := range m {
		tolerances[j] = 1e-9 * gram[j*m+j]
	}
	for _, columns := range members {
		size := float64(len(columns) / len(others))
		for _, j := range columns {
			counts[j]++
		}
		slices.Sort(columns)
		columns = slices.Compact(columns)
		for at, j := range columns {
			for _, l := range columns[at:] {
				gram[j*m+l] -= counts[j] * counts[l] / size
			}
			counts[j] = 0
		}
	}
	rank := 0
	for j := range m {
		row := gram[j*m : (j+1)*m]
		if row[j] <= tolerances[j] {
			continue
		}
		rank++
		for l := j + 1; l < m; l++ {
			if row[l] != 0 {
				floats.AddScaled(gram[l*m+l:(l+1)*m], -row[l]/row[j], row[l:])
			}
		}
	}
	return rank, nil
}
