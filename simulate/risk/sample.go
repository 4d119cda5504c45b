package risk

import (
	"math"
	"slices"
	"sync"

	"github.com/tailrace/tailrace/simulate"
)

// Sample is a Loss known by simulated years. Its errors are standard errors.
type Sample struct {
	Years []float64
	// TailIndex is the order from which on the loss has no moment; 0 stands for all existing.
	TailIndex float64
	// Controls remove the sampling error of the parts of the loss whose moments are known.
	Controls []Control
	// Known, if set, replaces the sampled moments.
	Known *Moments
}

// Control is a simulated loss with known moments, of which a Sample holds Share in its worst years.
// A heavy tail's mean and variance lie mostly in years too rare to be drawn, so without controls
// the sample figures would be too low, and their standard errors too.
type Control struct {
	Years []float64
	Share float64
	Mean  float64
	// Variance is 0 where the control serves the mean alone.
	Variance float64
}

func (s Sample) has(order float64) bool { return s.TailIndex == 0 || order < s.TailIndex }

func sampled(value, variance float64, n int) simulate.Estimate {
	return simulate.Estimate{Value: value, Error: math.Sqrt(max(variance, 0) / float64(n)), Method: simulate.MonteCarlo}
}

// Mean returns the mean of f over n years, with its standard error.
func Mean(n int, f func(year int) float64) simulate.Estimate {
	origin, sum, squares := f(0), 0.0, 0.0 // measured from one year, so that the squares do not cancel
	for year := range n {
		d := f(year) - origin
		sum, squares = sum+d, squares+d*d
	}
	mean := sum / float64(n)
	return sampled(origin+mean, (squares-sum*mean)/float64(n-1), n)
}

func (s Sample) mean() simulate.Estimate {
	if s.Known != nil {
		return s.Known.Mean
	}
	if !s.has(1) {
		return absent(simulate.MonteCarlo)
	}
	return Mean(len(s.Years), func(year int) float64 {
		x := s.Years[year]
		for _, c := range s.Controls {
			x -= c.Share * (c.Years[year] - c.Mean)
		}
		return x
	})
}

// Moments implements Loss. The errors follow from each figure's influence function.
func (s Sample) Moments() Moments {
	if s.Known != nil {
		return *s.Known
	}
	m := Moments{s.mean(), absent(simulate.MonteCarlo), absent(simulate.MonteCarlo)}
	if !s.has(2) {
		return m
	}
	n := len(s.Years)
	variance := Mean(n, func(year int) float64 {
		d := s.Years[year] - m.Mean.Value
		square := d * d
		for _, c := range s.Controls {
			if c.Variance > 0 {
				d := c.Years[year] - c.Mean
				square -= c.Share * c.Share * (d*d - c.Variance)
			}
		}
		return square
	})
	if variance.Value <= 0 {
		m.SD = sampled(0, 0, n)
		return m
	}
	sd := math.Sqrt(variance.Value)
	m.SD = simulate.Estimate{Value: sd, Error: variance.Error / (2 * sd), Method: simulate.MonteCarlo}
	if s.has(3) {
		m.Skewness = skewness(s.Years)
	}
	return m
}

func skewness(years []float64) simulate.Estimate {
	n := float64(len(years))
	mean := 0.0
	for _, x := range years {
		mean += x
	}
	mean /= n
	var c2, c3, c4, c5, c6 float64
	for _, x := range years {
		d := x - mean
		square := d * d
		cube := square * d
		c2, c3, c4, c5, c6 = c2+square, c3+cube, c4+square*square, c5+square*cube, c6+cube*cube
	}
	sd := math.Sqrt(c2 / n)
	standard := func(sum, order float64) float64 { return sum / n / math.Pow(sd, order) }
	g, k4, k5, k6 := standard(c3, 3), standard(c4, 4), standard(c5, 5), standard(c6, 6)
	return sampled(g, k6-6*k4+9+g*g*(9*k4+35)/4-3*g*k5, len(years))
}

// CertaintyEquivalent implements Loss. It is measured from the largest year, so that nothing
// overflows, and is withheld where a handful of years would decide it.
func (s Sample) CertaintyEquivalent(aversion float64) simulate.Estimate {
	top := slices.Max(s.Years)
	weight := Mean(len(s.Years), func(year int) float64 { return math.Expm1(aversion * (s.Years[year] - top)) })
	relative := weight.Error / (1 + weight.Value)
	if !(relative < 0.2) {
		return absent(simulate.MonteCarlo)
	}
	return simulate.Estimate{Value: top + math.Log1p(weight.Value)/aversion, Error: relative / aversion, Method: simulate.MonteCarlo}
}

var scratch = sync.Pool{New: func() any { return new([]float64) }}

// Tails implements Loss. A quantile's standard error is read from the order statistics one binomial
// standard deviation to each side. A level with no simulated year beyond it gets no figure.
func (s Sample) Tails(levels []float64) []Tail {
	buffer := scratch.Get().(*[]float64) //nolint:errcheck // the pool holds nothing else
	defer scratch.Put(buffer)
	*buffer = append((*buffer)[:0], s.Years...)
	x, n := *buffer, len(s.Years)
	type window struct{ below, at, above int }
	windows, ranks := make([]window, len(levels)), []int{}
	for i, p := range levels {
		at := max(int(math.Ceil(p*float64(n)-1e-7))-1, 0)
		spread := int(math.Ceil(math.Sqrt(float64(n) * p * (1 - p))))
		windows[i] = window{max(at-spread, 0), at, min(at+spread, n-1)}
		ranks = append(ranks, windows[i].below, at, windows[i].above)
	}
	slices.Sort(ranks)
	selectRanks(x, 0, slices.Compact(ranks))
	tails, mean := make([]Tail, len(levels)), sync.OnceValue(s.mean)
	for i, p := range levels {
		w := windows[i]
		if w.at == n-1 {
			tails[i] = Tail{absent(simulate.MonteCarlo), absent(simulate.MonteCarlo)}
			continue
		}
		slope := (x[w.above] - x[w.below]) / float64(w.above-w.below)
		tails[i].VaR = simulate.Estimate{Value: x[w.at], Error: slope * math.Sqrt(float64(n)*p*(1-p)), Method: simulate.MonteCarlo}
		tails[i].TVaR = s.excess(x, w.at, mean).Affine(x[w.at], 1/(1-p))
	}
	return tails
}

// excess returns E[(X − v)⁺] for the v at the rank in x, which is partitioned there.
func (s Sample) excess(x []float64, rank int, mean func() simulate.Estimate) simulate.Estimate {
	v := x[rank]
	if !s.has(1) {
		return absent(simulate.MonteCarlo)
	}
	if !s.has(2) && (s.Known != nil || len(s.Controls) > 0) {
		// The excess has no variance, but it equals E[X] − v + E[(v − X)⁺], which has one.
		return Sum(mean().Affine(-v, 1), distance(x[:rank], v, len(x)))
	}
	return distance(x[rank+1:], v, len(x))
}

// distance returns the mean over n years of |x − v|, which is 0 in the years that x leaves out.
func distance(x []float64, v float64, n int) simulate.Estimate {
	sum, squares := 0.0, 0.0
	for _, loss := range x {
		sum, squares = sum+(loss-v), squares+(loss-v)*(loss-v)
	}
	return sampled(math.Abs(sum)/float64(n), (squares-sum*sum/float64(n))/float64(n-1), n)
}
