package calibrate

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// riskSet is a distinct value, the weights that end there, and the weight that could have.
type riskSet struct{ value, exact, censored, atRisk float64 }

// steps returns the risk sets of the sorted records.
func (c comparison) steps() []riskSet {
	entries := make([]point, len(c.records))
	for i, r := range c.records {
		entries[i] = point{r.entry, r.weight}
	}
	slices.SortFunc(entries, func(a, b point) int { return cmp.Compare(a.value, b.value) })
	var sets []riskSet
	atRisk := 0.0
	for i, r := range c.records {
		for ; len(entries) > 0 && entries[0].value <= r.value; entries = entries[1:] {
			atRisk += entries[0].weight
		}
		if i == 0 || r.value != c.records[i-1].value {
			sets = append(sets, riskSet{value: r.value, atRisk: atRisk})
		}
		if last := &sets[len(sets)-1]; r.censored {
			last.censored += r.weight
		} else {
			last.exact += r.weight
		}
		atRisk -= r.weight
	}
	return sets
}

// series returns the plots, given a value above the lowest entry. The tails are P(X ≥ x), so that the
// largest value shows on a logarithmic axis. qq has the fitted quantile as X and the observed one as
// Y, with the pointwise band of an order statistic under the fitted law.
func (c comparison) series() []Point {
	// size is that of the complete sample which would give the estimate Greenwood's variance.
	type drop struct{ value, before, after, size float64 }
	var drops []drop
	survival, greenwood := 1.0, 0.0
	for _, s := range c.steps() {
		if s.exact == 0 {
			continue
		}
		if survival == 0 {
			return nil // No record spans a gap between truncation points, so the estimate ends early.
		}
		before, size := survival, s.atRisk/survival
		if left := s.atRisk - s.exact; left > 1e-9*s.exact {
			survival *= left / s.atRisk
			greenwood += s.exact / (s.atRisk * left)
			size = (1 - survival) / (survival * greenwood)
		} else {
			survival = 0
		}
		drops = append(drops, drop{s.value, before, survival, size})
	}
	lowest := slices.MinFunc(c.records, func(a, b record) int { return cmp.Compare(a.entry, b.entry) })
	base, nan := c.law.hazard(lowest.entry), math.NaN()
	quantile := func(survival float64) float64 { return c.law.quantile(base - math.Log(survival)) }
	var qq, empirical, fitted []Point
	for _, i := range spreadRanks(len(drops)) {
		d := drops[i]
		fromTop := d.size*(d.before+d.after)/2 + 0.5 // the middle rank among ties
		low, high := betaBand(fromTop, d.size+1-fromTop)
		qq = append(qq, Point{"qq", quantile(fromTop / (d.size + 1)), d.value, quantile(high), quantile(low)})
		below := d.value
		if c.discrete {
			below--
		}
		empirical = append(empirical, Point{"empirical_tail", d.value, d.before, nan, nan})
		fitted = append(fitted, Point{"fitted_tail", d.value, math.Exp(base - c.law.hazard(below)), nan, nan})
	}
	return slices.Concat(qq, empirical, fitted)
}

// betaBand returns the 2.5% and 97.5% quantiles of Beta(a, b), by their limits if a or b is huge.
func betaBand(a, b float64) (low, high float64) {
	switch n := a + b; {
	case !(a > 0 && b > 0 && finite(n)):
		return math.NaN(), math.NaN()
	case min(a, b) > 1e4:
		half := normal975 * math.Sqrt(a/n*b/n/n)
		return a/n - half, a/n + half
	case b > 1e7:
		return mathext.GammaIncRegInv(a, 0.025) / n, mathext.GammaIncRegInv(a, 0.975) / n
	case a > 1e7:
		low, high = betaBand(b, a)
		return 1 - high, 1 - low
	}
	return mathext.InvRegIncBeta(a, b, 0.025), mathext.InvRegIncBeta(a, b, 0.975)
}

// spreadRanks returns at most 100 increasing indices below n, both ends among them. Half are evenly
// spaced, and half thin out geometrically from the top, where the tail is judged.
func spreadRanks(n int) []int {
	const half = 50
	var ranks []int
	for i := range min(n, 2*half) {
		switch {
		case n <= 2*half:
			ranks = append(ranks, i)
		case i < half:
			ranks = append(ranks, i*(n-1)/(half-1))
		default:
			ranks = append(ranks, n-max(i-half+1, int(math.Pow(float64(n), float64(i-half)/half))))
		}
	}
	slices.Sort(ranks)
	return slices.Compact(ranks)
}
