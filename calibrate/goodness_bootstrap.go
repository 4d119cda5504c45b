package calibrate

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"
)

const (
	// The bootstrap draws at most mostReplicates samples of at most largestReplicate values.
	mostReplicates, largestReplicate = 199, 1000
	// enoughExceedances is the number of replicates as distant as the data at which a test stops.
	enoughExceedances = 10
)

// tailCount is the sequential Monte Carlo test of Besag and Clifford (1991), which spends few
// replicates on a p-value that is plainly large.
type tailCount struct{ observed, exceedances, replicates float64 }

func (t *tailCount) done() bool { return t.exceedances == enoughExceedances || math.IsNaN(t.observed) }

func (t *tailCount) add(simulated float64) {
	if t.done() {
		return
	}
	t.replicates++
	if !(simulated < t.observed*(1-1e-9)) {
		t.exceedances++
	}
}

func (t *tailCount) pValue() float64 {
	switch {
	case math.IsNaN(t.observed):
		return math.NaN()
	case t.done():
		return t.exceedances / t.replicates
	}
	return (t.exceedances + 1) / (t.replicates + 1)
}

// pValues simulates from the fitted law and refits. √n·KS and Anderson-Darling have limiting laws,
// so smaller replicates serve a large sample. Replicates without an estimate are dropped, since the
// data have one. The result is NaN if most are, or if a weight is not a count.
func (c comparison) pValues(observed distance) distance {
	invalid := distance{math.NaN(), math.NaN()}
	n := 0.0
	for _, r := range c.records {
		if !whole(r.weight) {
			return invalid
		}
		n += r.weight
	}
	// The seed depends on the sample but not on its unit or order.
	random := rand.New(rand.NewPCG(math.Float64bits(n), uint64(math.Round(observed.ks*1e6))))
	design, limits := c.design(n), c.limits()
	ks, andersonDarling := tailCount{observed: observed.ks * math.Sqrt(n)}, tailCount{observed: observed.andersonDarling}
	simulated, bases := make([]record, len(design)), make([]float64, len(design))
	for i, r := range design {
		bases[i] = c.law.hazard(r.entry)
	}
	failed := 0
	for range mostReplicates {
		for i, r := range design {
			value, limit := c.law.quantile(bases[i]+random.ExpFloat64()), limits.draw(r, random)
			simulated[i] = record{max(min(value, limit), r.entry), r.entry, 1, value > limit}
		}
		law, err := c.refit(simulated)
		if err != nil {
			if failed++; failed > mostReplicates/2 {
				return invalid
			}
			continue
		}
		d := c.distances(law, simulated)
		ks.add(d.ks * math.Sqrt(float64(len(design))))
		andersonDarling.add(d.andersonDarling)
		if ks.done() && andersonDarling.done() {
			break
		}
	}
	return distance{ks.pValue(), andersonDarling.pValue()}
}

// design returns the record whose truncation and censoring each simulated value copies: every
// observation, or evenly spaced ones of a large sample.
func (c comparison) design(n float64) []record {
	size := min(n, largestReplicate)
	design, passed := make([]record, 0, int(size)), 0.0
	for _, r := range c.records {
		for passed += r.weight; (float64(len(design))+0.5)*(n/size) < passed; {
			design = append(design, r)
		}
	}
	return design
}

// censoring is the product-limit estimate of the law of the limits at which values are censored.
type censoring struct{ limits, hazards []float64 }

func (c comparison) limits() censoring {
	var law censoring
	total := 0.0
	for _, s := range c.steps() {
		if s.censored > 0 {
			// A hazard of 50 is a certainty, and leaves later limits their own chances.
			total += min(-math.Log1p(-min(s.censored/max(s.atRisk-s.exact, s.censored), 1)), 50)
			law.limits, law.hazards = append(law.limits, s.value), append(law.hazards, total)
		}
	}
	return law
}

// draw returns a censored record's own limit, and for any other a limit that its value does not
// exceed: the conditional bootstrap of Davison and Hinkley (1997, section 3.5).
func (c censoring) draw(r record, random *rand.Rand) float64 {
	if r.censored {
		return r.value
	}
	first, _ := slices.BinarySearch(c.limits, r.value)
	if first == len(c.limits) {
		return math.Inf(1)
	}
	h := random.ExpFloat64()
	if first > 0 {
		h += c.hazards[first-1]
	}
	if at := sort.SearchFloat64s(c.hazards, h); at < len(c.limits) {
		return c.limits[at]
	}
	return math.Inf(1)
}
