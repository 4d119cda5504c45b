package surplus

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// capital is a distribution of capital, in units.
type capital struct {
	// at[i] is the probability of surviving with i + 1 − short. Premium need not be whole: every
	// state lacks the same fraction short, from 0 to below 1, so ruin is still decided exactly.
	at          []float64
	short, ruin float64
}

// add moves every survivor by an amount, and ruins those who are left with 0 or less.
func (c *capital) add(amount float64) {
	net := amount - c.short
	if near := math.Round(net); math.Abs(net-near) < 1e-9 { // the rounding of many periods' premium
		net = near
	}
	steps := math.Ceil(net)
	c.short = steps - net
	if steps >= 0 {
		c.at = slices.Insert(c.at, 0, make([]float64, int(steps))...)
		return
	}
	lost := int(min(-steps, float64(len(c.at))))
	c.ruin += floats.Sum(c.at[:lost])
	c.at = c.at[lost:]
}

// mean counts ruin as 0.
func (c *capital) mean() (sum float64) {
	for i, p := range c.at {
		sum += p * (float64(i+1) - c.short)
	}
	return sum
}

// thin turns the probabilities of 0, 1, 2, … units into cumulative ones, and picks 0 and at most 41
// evenly spaced states that span all but a millionth of the survivors at either end.
func thin(mass []float64) (states []int) {
	const tail, steps = 1e-6, 40
	floats.CumSum(mass, mass)
	first := slices.IndexFunc(mass, func(p float64) bool { return p > mass[0]+tail })
	if first < 0 {
		return []int{0}
	}
	last := max(first, slices.IndexFunc(mass, func(p float64) bool { return p >= mass[len(mass)-1]-tail }))
	states = []int{0}
	for k := range steps + 1 {
		states = append(states, first+k*(last-first)/steps)
	}
	return slices.Compact(states)
}
