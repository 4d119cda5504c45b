package pandemic

import (
	"context"
	"math"
	"slices"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/aggregate"
	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/risk"
)

// shortfallLevel is the level of the tvar that the markup regression takes.
const shortfallLevel = 0.99

var (
	industry = simulate.Subject{Name: "industry", Basis: simulate.Gross}
	insurer  = simulate.Subject{Name: "insurer", Basis: simulate.Gross}
	cover    = simulate.Subject{Name: "cover", Basis: simulate.Gross}
	buyer    = simulate.Subject{Name: "buyer", Basis: simulate.Gross}
)

// Run computes each scenario.
func Run(ctx context.Context, scenarios []Config, _ simulate.Options) ([]simulate.Result, error) {
	return check.Run(ctx, scenarios, func(c Config) (simulate.Result, error) { return c.run(ctx) })
}

func (c Config) run(ctx context.Context) (simulate.Result, error) {
	y := year{check.Or(c.Probability, 1), check.Or(c.Benefit, 1), c.Severity.Law()}
	r, err := c.describe(ctx, y)
	if err != nil {
		return r, err
	}
	if c.MarketShare != nil {
		c.insure(&r)
	}
	// Pooling changes who bears the claims and when, not the claims that are priced and bought.
	price := y.expect(0, 1)
	if c.CAPM != nil {
		if price, err = c.CAPM.price(&r, y); err != nil {
			return r, err
		}
	}
	if c.Buyer != nil {
		c.Buyer.decide(&r, y, c.sample(), price)
	}
	return r, nil
}

// describe returns the industry's figures. The sum of n years has a binomial number of losses.
func (c Config) describe(ctx context.Context, y year) (simulate.Result, error) {
	levels := slices.Clone(c.Levels.OrDefault())
	if !slices.Contains(levels, shortfallLevel) {
		levels = append(levels, shortfallLevel)
	}
	n := float64(check.Or(c.PoolingYears, 1))
	if n == 1 || y.probability == 0 {
		return risk.Describe(industry, y, levels), nil
	}
	sum := aggregate.New(ctx, simulate.FFT, aggregate.Compound{Count: distributions.Count{Mean: n * y.probability, Trials: n}, Claim: y.severity})
	r := risk.Describe(industry, sum.Loss(distributions.Share(y.benefit/n)), levels)
	return r, sum.Err()
}

// insure records the insurer's share of the industry's figures, and the price that the regression gives it.
func (c Config) insure(r *simulate.Result) {
	for _, m := range r.Metrics {
		if m.Metric == "mean" || m.Metric == "sd" || m.Metric == "var" || m.Metric == "tvar" {
			m.Subject, m.Estimate = insurer, m.Affine(0, *c.MarketShare)
			r.Metrics = append(r.Metrics, m)
		}
	}
	if c.Markup == nil {
		return
	}
	shortfall, markup := r.Get(insurer, "tvar", shortfallLevel), simulate.Exact(math.NaN())
	if shortfall.Value > 0 {
		markup = simulate.Exact(math.Exp(c.Markup.Intercept + c.Markup.Shortfall*math.Log(shortfall.Value) + c.Markup.Rating*math.Log(check.Or(c.Rating, 1))))
		markup.Error, markup.Method = markup.Value*math.Abs(c.Markup.Shortfall)*shortfall.Error/shortfall.Value, shortfall.Method
	}
	if math.IsNaN(markup.Value) {
		r.Warnings = append(r.Warnings, "the markup is null: it needs a shortfall above 0, and it must be finite; check probability, severity and markup")
	}
	r.Add(insurer, "markup", markup)
	r.Add(insurer, "premium", risk.Product(markup, r.Get(insurer, "mean", 0)))
}
