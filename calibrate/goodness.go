package calibrate

import (
	"cmp"
	"math"
	"slices"
)

// curve is a fitted law, given by its cumulative hazard, which keeps its digits far into the tail.
type curve struct {
	// hazard returns −ln P(X > x).
	hazard func(x float64) float64
	// quantile returns the smallest x whose hazard reaches h. For a discrete law it is whole.
	quantile func(h float64) float64
}

// record is an observation that was seen only because it exceeds entry. If it is censored, the true
// value is larger still.
type record struct {
	value, entry, weight float64
	censored             bool
}

// comparison is a fitted law beside the observations that it was fitted to.
type comparison struct {
	law curve
	// records have positive weights.
	records []record
	// discrete marks a law on the integers.
	discrete bool
	// refit fits the same model to simulated records, each of weight 1.
	refit func([]record) (curve, error)
}

// Goodness adds the statistics ks and anderson_darling, each with a _p_value that allows for the
// fitted parameters, and the series qq, empirical_tail and fitted_tail. It refits the model up to
// 199 times, to at most 1,000 simulated values. It does nothing for a model that is no law of sizes.
func (f *Fit) Goodness() {
	if f.compare == nil {
		return
	}
	c := f.compare()
	f.compare = nil
	slices.SortFunc(c.records, byValue)
	observed := c.distances(c.law, c.records)
	p := c.pValues(observed)
	f.Statistics = append(f.Statistics,
		Statistic{"ks", observed.ks}, Statistic{"ks_p_value", p.ks},
		Statistic{"anderson_darling", observed.andersonDarling}, Statistic{"anderson_darling_p_value", p.andersonDarling})
	f.Series = append(f.Series, c.series()...)
}

// byValue orders records by value, with the censored ones last among ties.
func byValue(a, b record) int {
	switch {
	case a.value != b.value:
		return cmp.Compare(a.value, b.value)
	case a.censored == b.censored:
		return cmp.Or(cmp.Compare(a.entry, b.entry), cmp.Compare(a.weight, b.weight))
	case a.censored:
		return 1
	}
	return -1
}

// distance holds one figure for each test.
type distance struct{ ks, andersonDarling float64 }

// residuals returns the hazard that each record met after its entry, in increasing order. Under the
// law these are standard exponential whatever the truncation. The entry of a discrete residual is
// the hazard at which its cell starts; that of a continuous one is its value.
func (c comparison) residuals(law curve, records []record) (residuals []record, n float64) {
	residuals = make([]record, len(records))
	entry, base := math.NaN(), 0.0
	for i, r := range records {
		if r.entry != entry {
			entry, base = r.entry, law.hazard(r.entry)
		}
		h := max(law.hazard(r.value)-base, 0)
		residuals[i] = record{h, h, r.weight, r.censored}
		if c.discrete {
			residuals[i].entry = max(law.hazard(r.value-1)-base, 0)
		}
		n += r.weight
	}
	slices.SortFunc(residuals, byValue)
	return residuals, n
}

// distances compares the residuals' Kaplan-Meier estimate Fₙ with their law F, by sup |Fₙ − F| and
// n ∫ (Fₙ − F)²/(F(1 − F)) dF. Both end at the largest residual if that is censored. An occupied
// cell of a discrete law enters the integral by its midpoint.
func (c comparison) distances(law curve, records []record) distance {
	residuals, n := c.residuals(law, records)
	var ks, integral, from float64
	survival, atRisk := 1.0, n
	logCDF := func(h float64) float64 { return math.Log(-math.Expm1(-h)) }
	// advance integrates up to the hazard to, with Fₙ constant.
	advance := func(to float64) {
		if to <= from {
			return
		}
		if survival > 0 {
			integral += survival * survival * (to - from)
		}
		if survival < 1 {
			integral += (1 - survival) * (1 - survival) * (logCDF(to) - logCDF(from))
		}
		integral -= math.Exp(-from) - math.Exp(-to)
		from = to
	}
	for i := 0; i < len(residuals); {
		r, weight := residuals[i], 0.0
		for ; i < len(residuals) && residuals[i].value == r.value && residuals[i].censored == r.censored; i++ {
			weight += residuals[i].weight
		}
		advance(r.entry)
		before, start, end := survival, math.Exp(-r.entry), math.Exp(-r.value)
		switch {
		case r.censored:
		case i == len(residuals):
			survival = 0
		default:
			survival *= max(1-weight/atRisk, 0)
		}
		atRisk -= weight
		ks = max(ks, math.Abs(before-start), math.Abs(survival-end))
		if middle := (start + end) / 2; start > end {
			gap := (before+survival)/2 - middle
			integral += gap * gap * (start - end) / (middle * (1 - middle))
		}
		from = r.value
	}
	if survival == 0 {
		advance(math.Inf(1))
	}
	if !finite(integral) { // as when a value lies on its truncation point
		integral = math.NaN()
	}
	return distance{ks, n * integral}
}
