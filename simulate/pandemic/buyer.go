package pandemic

import (
	"math"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
)

// wealth returns the cumulants of A − share·S, whose mean is right up to a constant.
func (b Buyer) wealth(y year, sample *Sample, share float64) cumulants {
	var w cumulants
	if sample == nil {
		w = y.shock(-b.AssetsDrop, -share)
	} else {
		w = sample.cumulants(func(i int) float64 {
			if sample.Assets == nil {
				return -share * y.benefit * sample.Loss[i]
			}
			return sample.Assets[i] - share*y.benefit*sample.Loss[i]
		})
	}
	w.variance += b.AssetsSD * b.AssetsSD
	w.third += b.AssetsSkewness * b.AssetsSD * b.AssetsSD * b.AssetsSD
	return w
}

// skewness returns the γ of equation A10. Wealth that is certain has none.
func (b Buyer) skewness(w cumulants) float64 {
	switch {
	case b.Skewness == "third_moment":
		return w.third
	case w.variance == 0:
		return 0
	default:
		return w.third / math.Pow(w.variance, 1.5)
	}
}

// decide records equation A17, which is the most that the buyer would pay less markup·(E[S] + R_adj).
// The price is the industry's E[S] + R_adj.
func (b Buyer) decide(r *simulate.Result, y year, sample *Sample, price float64) {
	mean := b.Share * y.expect(0, 1)
	if sample != nil {
		mean = b.Share * y.benefit * sample.over(func(i int) float64 { return sample.Loss[i] })
	}
	with, without, a := b.wealth(y, sample, 0), b.wealth(y, sample, b.Share), b.RiskAversion
	most := mean + a/2*(without.variance-with.variance) + a*a/6*(b.skewness(with)-b.skewness(without))
	price *= b.Share
	gain := simulate.Exact(most - check.Or(b.Markup, 1)*price)
	buys, highest := 0.0, math.NaN()
	switch {
	case math.IsNaN(gain.Value):
		buys = math.NaN()
		r.Warnings = append(r.Warnings, "the buyer's condition needs a moment that the loss lacks, so it is null")
	case gain.Value > 0:
		buys = 1
	}
	if price > 0 {
		highest = most / price
	}
	r.Add(buyer, "willingness_to_pay", simulate.Exact(most))
	r.Add(buyer, "gain", gain)
	r.Add(buyer, "buys", simulate.Exact(buys))
	r.Add(buyer, "highest_markup", simulate.Exact(highest))
	r.Add(buyer, "highest_markup_on_mean", simulate.Exact(most/mean))
}
