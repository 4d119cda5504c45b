package fits

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/calibrate"
	"github.com/tailrace/tailrace/internal/table"
)

type capm struct {
	Selection `yaml:",inline"`
	Asset     string   `yaml:"asset,required" doc:"The column of the asset's returns."`
	Market    string   `yaml:"market,required" doc:"The column of the market's returns over the same periods."`
	RiskFree  string   `yaml:"risk_free" doc:"The column of risk-free returns per period, which is subtracted from the asset's and the market's."`
	Factors   []string `yaml:"factors" doc:"Columns of further factors, each of which gets a coefficient under its own name."`
	Moments   *int     `yaml:"moments" doc:"2 (the default), or 3 to add the coskewness gamma."`
}

var marketMoments = []string{"market_mean", "market_sd", "market_third_moment"}

func (c *capm) Validate() error {
	errs := []error{c.Selection.Validate(), distinctColumns("factors", c.Factors)}
	if c.Moments != nil && *c.Moments != 2 && *c.Moments != 3 {
		errs = append(errs, fmt.Errorf("moments: %d is not offered; write 2, or 3 to add the coskewness", *c.Moments))
	}
	for _, name := range c.Factors {
		if slices.Contains(marketMoments, name) || slices.Contains([]string{"alpha", "beta", "sigma", "gamma"}, name) {
			errs = append(errs, fmt.Errorf("factors: %q is also the name of a parameter; derive the column under another name", name))
		}
	}
	return errors.Join(errs...)
}

func (c *capm) coskewness() bool { return c.Moments != nil && *c.Moments == 3 }

func (c *capm) Parameters() []string {
	names := slices.Concat([]string{"alpha", "beta"}, c.Factors, []string{"sigma"})
	if c.coskewness() {
		names = append(names, "gamma")
	}
	return append(names, marketMoments...)
}

func (c *capm) Law() (Law, bool) { return Law{}, false }

func (c *capm) law(fit *calibrate.Fit) Law {
	return lawOf("capm", slices.Concat(fit.Estimates, fit.Derived))
}

func (c *capm) bind(b *binder, _ Input) estimator {
	asset, market, factors := b.number("asset", c.Asset), b.number("market", c.Market), bindColumns(b, "factors", c.Factors)
	var riskFree *table.Column
	if c.RiskFree != "" {
		riskFree = b.number("risk_free", c.RiskFree)
	}
	return estimator{fit: func(rows []int, weights []float64) (*calibrate.Fit, error) {
		r := calibrate.Returns{Asset: gather(asset, rows), Market: gather(market, rows), Factors: factors(rows), Weights: weights}
		if riskFree != nil {
			r.RiskFree = gather(riskFree, rows)
		}
		if c.coskewness() {
			return calibrate.ThreeMomentCAPM(r)
		}
		return calibrate.CAPM(r)
	}}
}
