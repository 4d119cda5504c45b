package calibrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Sample is a set of finite observations.
type Sample struct {
	Values []float64
	// Weights says how often each value was observed. Nil means once each.
	Weights []float64
}

// point is a distinct value and the total weight of its ties.
type point struct{ value, weight float64 }

// collapse returns the distinct values that pass keep and have weight, in increasing order, and
// their total weight.
func (s Sample) collapse(keep func(float64) bool) ([]point, float64) {
	var points []point
	if s.Weights == nil {
		// Bare floats sort about twice as fast as pairs.
		kept := slices.DeleteFunc(slices.Clone(s.Values), func(v float64) bool { return !keep(v) })
		slices.Sort(kept)
		points = make([]point, len(kept))
		for i, v := range kept {
			points[i] = point{v, 1}
		}
	} else {
		for i, v := range s.Values {
			if s.Weights[i] > 0 && keep(v) {
				points = append(points, point{v, s.Weights[i]})
			}
		}
		slices.SortFunc(points, func(a, b point) int {
			return cmp.Or(cmp.Compare(a.value, b.value), cmp.Compare(a.weight, b.weight))
		})
	}
	distinct, total := points[:0], 0.0
	for _, p := range points {
		total += p.weight
		if last := len(distinct) - 1; last >= 0 && distinct[last].value == p.value {
			distinct[last].weight += p.weight
		} else {
			distinct = append(distinct, p)
		}
	}
	return distinct, total
}

// checkColumns checks that the columns are finite and equally long, and that the weights suit them.
func checkColumns(weights []float64, columns ...[]float64) error {
	n := len(columns[0])
	for _, column := range columns {
		if len(column) != n {
			return fmt.Errorf("the columns have %d and %d values; they must be equally long", n, len(column))
		}
		for _, v := range column {
			if !finite(v) {
				return fmt.Errorf("the value %v is not a finite number", v)
			}
		}
	}
	if weights != nil && len(weights) != n {
		return fmt.Errorf("there are %d weights for %d values; give one each", len(weights), n)
	}
	for _, w := range weights {
		if w < 0 || !finite(w) {
			return fmt.Errorf("the weight %v is not a frequency; weights must be finite and at least 0", w)
		}
	}
	return nil
}

func weightAt(weights []float64, i int) float64 {
	if weights == nil {
		return 1
	}
	return weights[i]
}

func finite(v float64) bool { return v-v == 0 }

func whole(v float64) bool { return v == math.Floor(v) }
