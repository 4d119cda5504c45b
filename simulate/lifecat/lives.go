package lifecat

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// grade sets the accuracy of a calculation. The gap between the two grades is its reported error.
type grade int

const (
	coarse grade = 1
	fine   grade = 2
)

var legendreNodes, legendreWeights = func() (x, w [8]float64) {
	quad.Legendre{}.FixedLocations(x[:], w[:], 0, 1)
	return x, w
}()

// tollMass returns P(X = x), extended smoothly between the integers, without cancellation.
func (s source) tollMass(x float64) float64 {
	above := s.toll
	above.Threshold, above.Scale = 0, s.localScale(x)
	if above.Scale <= 0 {
		return 0
	}
	hazard := 1 / above.Scale
	if above.Shape != 0 {
		hazard = math.Log1p(max(above.Shape*hazard, -1)) / above.Shape
	}
	return s.toll.Survival(x) * -math.Expm1(-hazard)
}

// localScale returns the scale of the excess over x.
func (s source) localScale(x float64) float64 {
	return s.toll.Scale + s.toll.Shape*(x-s.toll.Threshold)
}

// overTolls visits nodes x and weights w with Σ w·f(x) ≈ E[f(X); X < end], and returns end. It suits an f
// that is the chance of fewer than lives insured deaths, or that grows like x^order. Tolls up to a little
// above lives are visited one by one. Beyond them the terms are smooth, so Euler and Maclaurin's formula
// turns the sum into an integral, on panels that grow geometrically.
func (s source) overTolls(lives, order int, g grade, visit func(x, weight float64)) (end float64) {
	margin, n := 48*float64(g), float64(lives)
	last := math.Inf(1)
	if s.toll.Shape < 0 {
		last = math.Floor(s.toll.Threshold - s.toll.Scale/s.toll.Shape)
	}
	oneByOne := func(from, to float64) {
		for x := from; x <= to; x++ {
			visit(x, s.tollMass(x))
		}
	}
	// The correction at an edge is f′/24.
	edge := func(inside, outside float64) {
		visit(inside, s.tollMass(inside)/24)
		visit(outside, -s.tollMass(outside)/24)
	}
	first := max(s.toll.Threshold, n) + margin
	if last < first+2*margin {
		oneByOne(s.toll.Threshold, last)
		return math.Inf(1)
	}
	oneByOne(s.toll.Threshold, first-1)
	edge(first, first-1)
	size := func(x float64) float64 { return s.toll.Survival(x) * math.Pow(x, float64(order)) }
	negligible, far, stop := 1e-14*size(first), math.Pow(1e40, float64(g)), last-margin+0.5
	for x := first - 0.5; x < stop; {
		if size(x) <= negligible || x > far {
			return x + 0.5
		}
		width := min(x-n, x-s.toll.Threshold+1, 2*s.localScale(x), (last-x)/2, s.resolution(x, n)) * 2 / float64(1+g)
		next := min(x+width, stop)
		if next == x {
			return x
		}
		for i, node := range legendreNodes {
			at := x + node*(next-x)
			visit(at, legendreWeights[i]*(next-x)*s.tollMass(at))
		}
		x = next
	}
	edge(last-margin, last-margin+1)
	for back := range int(margin) {
		x := last - float64(back)
		visit(x, s.tollMass(x))
	}
	return math.Inf(1)
}

// resolution returns the range of tolls near x over which P(Y = y | X) changes little, for any y < lives.
func (s source) resolution(x, lives float64) float64 {
	q := s.insured.Mean
	sharpness := min(s.insured.concentration(math.Log(x))*q, lives) / max(1-q, 1e-9)
	if q*x > 4*lives {
		sharpness = min(sharpness, 9)
	}
	return max(3*x/math.Sqrt(1+sharpness), math.Sqrt(x-lives))
}

// lives returns P(Y = y) for y < n, and P(Y ≥ n), for one catastrophe.
func (s source) lives(n int, g grade) (mass []float64, beyond float64) {
	mass = make([]float64, n)
	visit := func(x, weight float64) {
		if math.Abs(weight) > 1e-80 {
			beyond += s.insured.accumulate(mass, x, weight)
		}
	}
	if end := s.overTolls(n, 0, g, visit); !math.IsInf(end, 1) {
		visit(end, s.toll.Survival(end))
	}
	return mass, max(beyond, 0)
}

// factorialMoment returns E[Y(Y − 1)…] with order factors, for an order below the toll's tail index.
func (s source) factorialMoment(order int, g grade) float64 {
	sum := 0.0
	end := s.overTolls(0, order, g, func(x, weight float64) {
		sum += weight * falling(x, order) * s.insured.shareMoment(order, math.Log(x))
	})
	if s.toll.Shape > 0 {
		// Beyond the end the toll is a Pareto variable; the concentration is taken at the mean ln X of what is left.
		left := 1 - float64(order)*s.toll.Shape
		sum += s.toll.Survival(end) * falling(end, order) / left * s.insured.shareMoment(order, math.Log(end)+s.toll.Shape/left)
	}
	return sum
}

func falling(x float64, order int) float64 {
	product := 1.0
	for i := range order {
		product *= x - float64(i)
	}
	return product
}
