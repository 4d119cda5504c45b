package fits

import "github.com/tailrace/tailrace/calibrate"

type capm struct {
	Selection `yaml:",inline"`
	Asset     string `yaml:"asset,required" doc:"The column of the asset's returns."`
	Market    string `yaml:"market,required" doc:"The column of the market's returns over the same periods."`
}

func (c *capm) Parameters() []string { return []string{"alpha", "beta", "sigma"} }

func (c *capm) Law() (Law, bool) { return Law{}, false }

func (c *capm) law(fit *calibrate.Fit) Law { return lawOf("capm", fit.Estimates) }

func (c *capm) bind(b *binder, _ Input) estimator {
	asset, market := b.number("asset", c.Asset), b.number("market", c.Market)
	return estimator{fit: func(rows []int, weights []float64) (*calibrate.Fit, error) {
		return calibrate.CAPM(calibrate.Returns{Asset: gather(asset, rows), Market: gather(market, rows), Weights: weights})
	}}
}
