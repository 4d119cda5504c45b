package calibrate

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Column is a series of values, with the name that its coefficient takes.
type Column struct {
	Name   string
	Values []float64
}

// Returns are an asset's and the market's returns over the same periods.
type Returns struct {
	Asset, Market []float64
	// RiskFree, unless nil, is subtracted from Asset and Market. Factors are taken as they are.
	RiskFree []float64
	Factors  []Column
	// Weights says how often each period was observed. Nil means once each.
	Weights []float64
}

// CAPM fits alpha, beta, a loading on each factor, and sigma of
// asset = alpha + beta · market + Σ loading · factor + ε, with ε ~ N(0, sigma²).
// The likelihood is Gaussian, so sigma² divides the squared residuals by n. It needs 3 periods and
// one more for each factor. It derives market_mean, market_sd and market_third_moment from the
// market's own returns, the risk-free rate included.
func CAPM(r Returns) (*Fit, error) {
	if r.RiskFree != nil {
		if err := checkColumns(r.Weights, r.Asset, r.Market, r.RiskFree); err != nil {
			return nil, err
		}
	}
	regressors := []regressor{{"beta", "the market's return", r.excess(r.Market)}}
	for _, factor := range r.Factors {
		regressors = append(regressors, regressor{factor.Name, "factor " + factor.Name, factor.Values})
	}
	f, err := regress(r.excess(r.Asset), r.Weights, "alpha", regressors)
	if err != nil {
		return nil, err
	}
	mean, m := stat.Mean(r.Market, r.Weights), deviations(r.Market, r.Weights)
	variance, third := stat.Moment(2, m, r.Weights), stat.Moment(3, m, r.Weights)
	sd := math.Sqrt(variance)
	// The large-sample variance of a moment is the mean square of its influence function, over n.
	spread := func(influence func(d float64) float64) float64 {
		sum := 0.0
		for i, d := range m {
			sum += weightAt(r.Weights, i) * influence(d) * influence(d)
		}
		return math.Sqrt(sum) / f.N
	}
	marketSD := waldEstimate("market_sd", sd, spread(func(d float64) float64 { return (d*d - variance) / (2 * sd) }), normal975)
	marketSD.Lower, marketSD.Domain = max(marketSD.Lower, 0), Positive
	f.Derived = []Estimate{
		waldEstimate("market_mean", mean, sd/math.Sqrt(f.N), normal975),
		marketSD,
		waldEstimate("market_third_moment", third, spread(func(d float64) float64 { return d*d*d - third - 3*variance*d }), normal975),
	}
	return f, nil
}

// ThreeMomentCAPM is CAPM with the derived coskewness gamma = E[(r − r̄)(m − m̄)²] / E[(m − m̄)³] of
// the excess returns. Its interval is Fieller's, because the denominator is often close to 0.
func ThreeMomentCAPM(r Returns) (*Fit, error) {
	f, err := CAPM(r)
	if err != nil {
		return nil, err
	}
	a, m := deviations(r.excess(r.Asset), r.Weights), deviations(r.excess(r.Market), r.Weights)
	var variance, covariance, joint, third float64
	for i, d := range m {
		w := weightAt(r.Weights, i) / f.N
		variance += w * d * d
		covariance += w * a[i] * d
		joint += w * a[i] * d * d
		third += w * d * d * d
	}
	if math.Abs(third) <= 1e-12*variance*math.Sqrt(variance) {
		return nil, refusal{ErrNoMaximum, "the market's third moment is 0, so the coskewness is undefined; fit two moments, or add data"}
	}
	gamma := joint / third
	// u is the influence function of joint − gamma · third, and v that of third.
	var uu, uv, vv float64
	for i, d := range m {
		w := weightAt(r.Weights, i) / (f.N * f.N * third * third)
		v := d*d*d - third - 3*variance*d
		u := a[i]*d*d - joint - variance*a[i] - 2*covariance*d - gamma*v
		uu, uv, vv = uu+w*u*u, uv+w*u*v, vv+w*v*v
	}
	// The interval holds gamma + δ where δ² ≤ z²(uu − 2δ·uv + δ²·vv).
	const zz = normal975 * normal975
	e := Estimate{Name: "gamma", Value: gamma, StdError: math.Sqrt(uu), Lower: math.Inf(-1), Upper: math.Inf(1)}
	if lead := 1 - zz*vv; lead > 0 {
		half := math.Sqrt(zz*zz*uv*uv + lead*zz*uu)
		e.Lower, e.Upper = gamma+(-zz*uv-half)/lead, gamma+(-zz*uv+half)/lead
	} else {
		f.Warnings = append(f.Warnings, "the market's third moment cannot be told from 0, so gamma is poorly determined and its interval is unbounded (null)")
	}
	f.Derived = append([]Estimate{e}, f.Derived...)
	return f, nil
}

func (r Returns) excess(returns []float64) []float64 {
	if r.RiskFree == nil {
		return returns
	}
	return floats.SubTo(make([]float64, len(returns)), returns, r.RiskFree)
}

// deviations returns the values less their mean.
func deviations(values, weights []float64) []float64 {
	d := append([]float64{}, values...)
	floats.AddConst(-stat.Mean(values, weights), d)
	return d
}

// waldEstimate returns an estimate whose interval reaches quantile standard errors to each side.
func waldEstimate(name string, value, stdError, quantile float64) Estimate {
	return Estimate{Name: name, Value: value, StdError: stdError, Lower: value - quantile*stdError, Upper: value + quantile*stdError}
}
