package distributions

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Component is one law of a mixture, given by its moments. It is beta from 0 to a finite Maximum, where
// SD² < Mean·(Maximum − Mean), and gamma if Maximum is +Inf. With an SD of 0 it is constant.
type Component struct{ Weight, Mean, SD, Maximum float64 }

const (
	// sharedCells are dealt out to the components by their shares of the mixture's first two moments.
	sharedCells, fewestCells, mostCells = 400_000, 12, 4096
	// A bin spans 2^binShift neighbouring floats, or 0.1% to 0.2%. The bins cover 64 doublings.
	binShift, binCount = 43, 64 << 9
)

// Mixture tabulates a mixture, one of whose weights must be positive. Each component is cut into cells, each
// cell becomes two points with its mean and variance, and points within 0.2% merge at their mean. So the
// mean is kept, and the second moment to about one part in a million. Constant components are kept as they are.
func Mixture(components []Component) *Discrete {
	var values, weights []float64
	var spread []Component
	var first, second, top float64
	for _, c := range components {
		if c.SD <= 1e-3*c.Mean || c.Weight == 0 { // no wider than a bin
			values, weights = append(values, c.Mean), append(weights, c.Weight)
			continue
		}
		_, high := c.reach()
		spread, top = append(spread, c), max(top, high)
		first, second = first+c.Weight*c.Mean, second+c.Weight*c.square()
	}
	bins := make([]struct{ weight, sum float64 }, binCount)
	for i, c := range spread {
		share := c.Weight * (c.Mean/first + c.square()/second) / 2
		cells := min(max(int(share*sharedCells), fewestCells), mostCells)
		// The golden ratio staggers the cells, so that the errors of like components cancel.
		_, stagger := math.Modf(0.5 + float64(i)*math.Phi)
		c.tabulate(cells, stagger, func(x, probability float64) {
			bin := &bins[min((math.Float64bits(top)-math.Float64bits(min(x, top)))>>binShift, binCount-1)]
			bin.weight += c.Weight * probability
			bin.sum += c.Weight * probability * x
		})
	}
	for _, bin := range bins {
		if bin.weight > 0 {
			values, weights = append(values, bin.sum/bin.weight), append(weights, bin.weight)
		}
	}
	return NewDiscrete(values, weights)
}

func (c Component) square() float64 { return c.Mean*c.Mean + c.SD*c.SD }

// reach returns the range that holds all but about 1e-10 of the probability.
func (c Component) reach() (low, high float64) {
	variance := c.SD * c.SD
	return max(c.Mean-7*c.SD-20*variance/(c.Maximum-c.Mean), 0), min(c.Mean+7*c.SD+20*variance/c.Mean, c.Maximum)
}

// tailMoments holds E[(X − Mean)^k; X > x] for k = 0, 1, 2.
type tailMoments [3]float64

// tails returns the tail moments as a function of x. Those past the first follow from Stein's identity.
func (c Component) tails() func(x float64) tailMoments {
	mu, variance := c.Mean/c.Maximum, c.SD*c.SD
	n := c.Mean*(c.Maximum-c.Mean)/variance - 1
	if n > 1e7 && mu < 1e-3 { // the beta law has reached its gamma limit
		scale := variance / c.Mean
		a := c.Mean / scale
		logGamma, _ := math.Lgamma(a)
		return func(x float64) tailMoments {
			z := x / scale
			q, d := gammaAbove(a, z), math.Exp(a*math.Log(z)-z-logGamma)
			return tailMoments{q, scale * d, scale * scale * (a*q + (z-a+1)*d)}
		}
	}
	n = max(n, 1e-12)
	a, b := n*mu, n*(c.Maximum-c.Mean)/c.Maximum
	logBeta := mathext.Lbeta(a, b)
	return func(x float64) tailMoments {
		z := min(x/c.Maximum, 1)
		q, d := mathext.RegIncBeta(b, a, 1-z), math.Exp(a*math.Log(z)+b*math.Log1p(-z)-logBeta)/n
		return tailMoments{q, c.Maximum * d, variance*q + c.Maximum*c.Maximum*d*(n*(z-mu)+1-2*mu)/(n+1)}
	}
}

// tabulate emits two points for each cell. The cells are even in the cube root, in which a gamma law is near normal.
func (c Component) tabulate(cells int, stagger float64, emit func(x, probability float64)) {
	low, high := c.reach()
	low, high = math.Cbrt(low), math.Cbrt(high)
	tails := c.tails()
	left, before := 0.0, tailMoments{1, 0, c.SD * c.SD}
	for i := range cells + 1 {
		right, after := c.Maximum, tailMoments{}
		if i < cells {
			right = min(power(low+(high-low)*(float64(i)+stagger)/float64(cells), 3), c.Maximum)
			after = tails(right)
		}
		mass := before[0] - after[0]
		if !(mass > 0) {
			continue
		}
		offset := (before[1] - after[1]) / mass
		mean := min(max(c.Mean+offset, left), right)
		if variance := min((before[2]-after[2])/mass-offset*offset, (mean-left)*(right-mean)); variance > 0 {
			// The points are mean − sd·t and mean + sd/t, with t as near to 1 as the cell allows.
			sd := math.Sqrt(variance)
			t := min(max(1, sd/(right-mean)), (mean-left)/sd)
			emit(max(mean-sd*t, left), mass/(1+t*t))
			emit(min(mean+sd/t, right), mass*t*t/(1+t*t))
		} else {
			emit(mean, mass)
		}
		left, before = right, after
	}
}
