package distributions

import "math"

// summedValues is how many values of a discrete GPD are summed one by one.
const summedValues = 8192

// floored is a DiscreteGPD with its sums prepared.
type floored struct {
	DiscreteGPD
	// head is the law of min(X, edge).
	head *Discrete
	edge float64
}

// Severity returns the law as that of a claim, for a whole Threshold. Its moments sum over the first
// 8,192 values, and take the midpoint rule beyond.
func (d DiscreteGPD) Severity() Severity {
	var values, masses []float64
	for i, reach := 0.0, 1.0; i <= summedValues && reach > 0; i++ {
		next := 0.0
		if i < summedValues {
			next = d.AtLeast(d.Threshold + i + 1)
		}
		values, masses = append(values, d.Threshold+i), append(masses, reach-next)
		reach = next
	}
	return &floored{d, NewDiscrete(values, masses), d.Threshold + summedValues}
}

func (f *floored) Survival(x float64) float64 { return f.AtLeast(math.Floor(x) + 1) }

func (f *floored) InverseSurvival(p float64) float64 {
	x := f.DiscreteGPD.InverseSurvival(p)
	if x > f.Threshold && f.AtLeast(x) <= p {
		return x - 1
	}
	return x
}

func (f *floored) TailIndex() float64 { return GPD(f.DiscreteGPD).TailIndex() }

func (f *floored) LimitedMoment(order int, limit float64) float64 {
	return f.layerMoment(order, 0, limit)
}

func (f *floored) atoms() []float64 { return f.head.values }

func (f *floored) layerMoment(order int, from, to float64) float64 {
	sum := layerMoment(f.head, order, from, min(to, f.edge))
	// Past the head come the rest of one step, whole steps, and the start of another.
	start := max(from, f.edge)
	if to <= start {
		return sum
	}
	first := min(math.Ceil(start), to)
	last := max(math.Floor(to), first)
	step := func(left, right float64) float64 {
		if left == right {
			return 0
		}
		return f.Survival(left) * stacked(order, left-from, func(j int) float64 { return power(right-left, j) })
	}
	whole := stacked(order, first-from, func(j int) float64 { return layerMoment(GPD(f.DiscreteGPD), j, first+0.5, last+0.5) })
	return sum + step(start, first) + whole + step(last, to)
}
