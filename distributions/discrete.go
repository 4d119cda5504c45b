package distributions

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// Discrete is a law on finitely many values. Every look-up is a binary search.
type Discrete struct {
	values, masses []float64
	// atLeast[i] is P(X ≥ values[i]), and ends with a 0.
	atLeast []float64
	// under[i][k−1] is E[X^k; X < values[i]], and ends with the whole moments.
	under [][4]float64
}

// NewDiscrete returns the law of values ≥ 0, which may repeat and come in any order. The probabilities
// are scaled to add up to 1, and one must be positive. Nil makes them equal.
func NewDiscrete(values, probabilities []float64) *Discrete {
	type point struct{ value, weight float64 }
	points := make([]point, len(values))
	for i, x := range values {
		points[i] = point{x, 1}
		if probabilities != nil {
			points[i].weight = probabilities[i]
		}
	}
	slices.SortFunc(points, func(a, b point) int { return cmp.Compare(a.value, b.value) })
	d := &Discrete{}
	for _, p := range points {
		if last := len(d.values) - 1; last >= 0 && d.values[last] == p.value {
			d.masses[last] += p.weight
		} else if p.weight > 0 {
			d.values, d.masses = append(d.values, p.value), append(d.masses, p.weight)
		}
	}
	n := len(d.values)
	d.atLeast, d.under = make([]float64, n+1), make([][4]float64, n+1)
	for i := n - 1; i >= 0; i-- {
		d.atLeast[i] = d.atLeast[i+1] + d.masses[i]
	}
	total := d.atLeast[0]
	for i, x := range d.values {
		d.atLeast[i] /= total
		d.masses[i] /= total
		for k := range 4 {
			d.under[i+1][k] = d.under[i][k] + d.masses[i]*power(x, k+1)
		}
	}
	return d
}

// rank returns the number of values up to and including x.
func (d *Discrete) rank(x float64) int {
	return sort.Search(len(d.values), func(i int) bool { return d.values[i] > x })
}

// Survival implements Severity.
func (d *Discrete) Survival(x float64) float64 { return d.atLeast[d.rank(x)] }

// InverseSurvival implements Severity.
func (d *Discrete) InverseSurvival(p float64) float64 {
	return d.values[sort.Search(len(d.values)-1, func(i int) bool { return d.atLeast[i+1] <= p })]
}

// LimitedMoment implements Severity.
func (d *Discrete) LimitedMoment(order int, limit float64) float64 {
	i := d.rank(limit)
	if i == len(d.values) {
		return d.under[i][order-1]
	}
	return d.under[i][order-1] + d.atLeast[i]*power(limit, order)
}

// TailIndex implements Severity.
func (*Discrete) TailIndex() float64 { return math.Inf(1) }

func (d *Discrete) atoms() []float64 { return d.values }

func (d *Discrete) layerMoment(order int, from, to float64) float64 {
	if order == 1 { // a lattice asks for this at every point
		whole := d.LimitedMoment(1, to)
		if part := whole - d.LimitedMoment(1, from); part > 1e-5*whole {
			return part
		}
	}
	end, sum := d.rank(to), 0.0
	for i := d.rank(from); i < end; i++ {
		sum += d.masses[i] * power(d.values[i]-from, order)
	}
	if end < len(d.values) {
		sum += d.atLeast[end] * power(to-from, order)
	}
	return sum
}
