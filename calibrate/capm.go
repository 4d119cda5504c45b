package calibrate

// Returns are an asset's and the market's returns over the same periods.
type Returns struct {
	Asset, Market []float64
	// Weights says how often each pair was observed. Nil means once each.
	Weights []float64
}

// CAPM fits alpha, beta and sigma of asset = alpha + beta · market + ε, with ε ~ N(0, sigma²).
// The likelihood is Gaussian, so sigma² divides the squared residuals by n. It needs 3 periods.
func CAPM(r Returns) (*Fit, error) {
	return regress(r.Asset, r.Weights, "alpha", []regressor{{"beta", "the market's return", r.Market}})
}
