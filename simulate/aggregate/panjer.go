package aggregate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailrace/tailrace/distributions"
)

// masses are the probabilities of the lattice points from first up.
type masses struct {
	first int
	at    []float64
}

// recurse returns the probability above each point, by Panjer's recursion and direct convolution.
func (y *Year) recurse(g grid, first int, round func(part, grid) []float64) []float64 {
	length := g.points
	if first > 0 { // partial sums begin further below their means than the whole does
		length *= 2
	}
	total := masses{at: []float64{1}}
	for _, p := range y.parts {
		total = total.plus(compound(p.Count, round(p, g), length), length)
	}
	above, left := make([]float64, g.points), 1.0
	for k := range above {
		if i := first + k - total.first; i >= 0 && i < len(total.at) {
			left -= total.at[i]
		}
		above[k] = left
	}
	return above
}

// compound returns the law of a sum of claims, given the probability that a claim is above each point.
func compound(count distributions.Count, above []float64, length int) masses {
	claim := append(slices.Clone(above), 0)
	for k := 1; k < len(claim); k++ {
		claim[k] = above[k-1] - claim[k]
	}
	if count.Trials > 0 { // the recursion is unstable for a binomial count, so add up the trials
		floats.Scale(count.Mean/count.Trials, claim)
		claim[0] = 1 - count.Mean/count.Trials*above[0]
		return masses{at: claim}.times(int(count.Trials), length)
	}
	// Where P(0) would underflow, split the year into equal independent periods.
	periods, logNone := 1, real(logGenerating(count, complex(-above[0], 0)))
	for ; logNone < -32; logNone /= 2 {
		periods *= 2
	}
	// g(k) = Σ (a + b·j/k)·f(j)·g(k − j) / (1 − a·f(0)), with a = β/(1 + β) and a + b = mean/(1 + β).
	beta, mean := count.Contagion()*count.Mean, count.Mean/float64(periods)
	a, b := beta/(1+beta*above[0]), (mean-beta)/(1+beta*above[0])
	m := len(claim) - 1
	plain, weighted := make([]float64, m), make([]float64, m)
	for j := 1; j <= m; j++ {
		plain[m-j], weighted[m-j] = a*claim[j], b*float64(j)*claim[j]
	}
	g := make([]float64, length)
	g[0] = math.Exp(logNone)
	for k := 1; k < length; k++ {
		n := min(k, m)
		g[k] = floats.Dot(weighted[m-n:], g[k-n:k]) / float64(k)
		if a != 0 {
			g[k] += floats.Dot(plain[m-n:], g[k-n:k])
		}
		if math.Abs(g[k]) < 1e-100 { // subnormal numbers are slow
			g[k] = 0
		}
	}
	return masses{at: g}.times(periods, length)
}

// times returns the law of n independent copies, by repeated doubling.
func (m masses) times(n, length int) masses {
	total := masses{at: []float64{1}}
	for ; n > 0; n /= 2 {
		if n%2 == 1 {
			total = total.plus(m, length)
		}
		if n > 1 {
			m = m.plus(m, length)
		}
	}
	return total
}

// plus returns the first points of the convolution, without the ends that hold next to nothing.
func (m masses) plus(other masses, length int) masses {
	const nothing = 1e-24
	at := make([]float64, len(m.at)+len(other.at))
	for i, mass := range m.at {
		floats.AddScaled(at[i:i+len(other.at)], mass, other.at)
	}
	first := m.first + other.first
	for len(at) > 1 && math.Abs(at[0]) < nothing {
		at, first = at[1:], first+1
	}
	for len(at) > length || len(at) > 1 && math.Abs(at[len(at)-1]) < nothing {
		at = at[:len(at)-1]
	}
	return masses{first, at}
}
