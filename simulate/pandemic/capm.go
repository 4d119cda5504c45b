package pandemic

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
)

// joint holds the moments of the loss S and the market's return r that equation A1 needs.
type joint struct {
	market cumulants
	// These are E[S], cov(S, r) and cov(S, (r − E[r])²).
	mean, covariance, coskewness float64
}

// fromMoments takes r = ε − D, with D = market_drop·I + S/market_value (equation A4) and ε independent
// of the loss. The given moments are those of r, and add up over the periods of a year.
func (m CAPM) fromMoments(y year) (joint, error) {
	n, d, k := check.Or(m.PeriodsPerYear, 1), check.Or(m.MarketDrop, 0), 1/check.Or(m.MarketValue, math.Inf(1))
	market := cumulants{n * *m.MarketMean, n * *m.MarketSD * *m.MarketSD, n * *m.MarketThirdMoment}
	mean, fall := y.expect(0, 1), y.shock(d, k)
	if !(fall.variance <= market.variance*(1+1e-9)) && !math.IsInf(mean, 0) {
		return joint{}, fmt.Errorf("capm.market_sd: the loss alone moves the market by more than its yearly standard deviation of %.4g; lower market_drop, raise market_value, or check periods_per_year",
			math.Sqrt(market.variance))
	}
	e := d - fall.mean
	return joint{market, mean, -y.expect(0, e, k), y.expect(0, e*e, 2*e*k, k*k) - mean*fall.variance}, nil
}

// over returns the mean of f over the rows.
func (s Sample) over(f func(row int) float64) float64 {
	values := make([]float64, len(s.Loss))
	for i := range values {
		values[i] = f(i)
	}
	return stat.Mean(values, s.Weight)
}

// cumulants treats the rows as the whole law. Measuring from a row keeps a constant's variance at 0.
func (s Sample) cumulants(f func(row int) float64) cumulants {
	mean := f(0) + s.over(func(i int) float64 { return f(i) - f(0) })
	central := func(order float64) float64 {
		return s.over(func(i int) float64 { return math.Pow(f(i)-mean, order) })
	}
	return cumulants{mean, central(2), central(3)}
}

func (s Sample) joint(benefit float64) (joint, error) {
	market := s.cumulants(func(i int) float64 { return s.Market[i] })
	if market.variance == 0 {
		return joint{}, errors.New("capm.sample.market: the return never varies; give rows with different returns")
	}
	mean := s.over(func(i int) float64 { return benefit * s.Loss[i] })
	with := func(order float64) float64 {
		return s.over(func(i int) float64 { return (benefit*s.Loss[i] - mean) * math.Pow(s.Market[i]-market.mean, order) })
	}
	return joint{market, mean, with(1), with(2)}, nil
}

// price records equation A1, P = (E[S] − b₁·cov(S, r)/σ² − b₂·cov(S, (r − μ)²)/m³)/(1 + r_f) with
// b₁ + b₂ = μ − r_f, and returns it undiscounted.
func (m CAPM) price(r *simulate.Result, y year) (float64, error) {
	var j joint
	var err error
	if m.Sample != nil {
		j, err = m.Sample.joint(y.benefit)
	} else {
		j, err = m.fromMoments(y)
	}
	if err != nil {
		return 0, err
	}
	b2 := m.SkewnessPremium
	b1 := j.market.mean - m.RiskFree - b2
	covariance, coskewness := -b1*j.covariance/j.market.variance, 0.0
	if b2 != 0 {
		if math.Abs(j.market.third) <= 1e-9*math.Pow(j.market.variance, 1.5) {
			return 0, errors.New("capm.skewness_premium: the market's third moment is 0, so skewness has no price; set this to 0")
		}
		coskewness = -b2 * j.coskewness / j.market.third
	}
	if b2*j.market.third > 0 {
		r.Warnings = append(r.Warnings, "capm.skewness_premium has the sign of the market's third moment; investors who like skewness give it the opposite sign")
	}
	if b1 < 0 {
		r.Warnings = append(r.Warnings, "the market's yearly mean is below capm.risk_free plus capm.skewness_premium, so covariance has a negative price; check capm.periods_per_year")
	}
	total := j.mean + covariance + coskewness
	if !(total >= 0) || math.IsInf(total, 0) {
		r.Warnings = append(r.Warnings, "the CAPM price is negative, or needs a moment that the loss lacks")
	}
	discounted := func(x float64) simulate.Estimate { return simulate.Exact(x / (1 + m.RiskFree)) }
	r.Add(cover, "capm_price", discounted(total))
	r.Add(cover, "capm_expected_loss", discounted(j.mean))
	r.Add(cover, "capm_covariance", discounted(covariance))
	r.Add(cover, "capm_coskewness", discounted(coskewness))
	r.Add(cover, "capm_markup", simulate.Exact(total/j.mean))
	return total, nil
}
