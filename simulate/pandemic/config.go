// Package pandemic prices cover against a rare loss that strikes a whole industry at once (Gründl et
// al. 2021): its expected shortfall, an insurer's markup, the three-moment CAPM price and what a buyer
// would pay. It fits nothing.
package pandemic

import (
	"math"
	"slices"

	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/law"
	"github.com/tailrace/tailrace/simulate/risk"
)

const mostPoolingYears = 1000

// Config holds the settings of one scenario.
type Config struct {
	Probability  *float64     `yaml:"probability" doc:"The probability of the loss in a year; by default 1."`
	Severity     law.Severity `yaml:"severity,required" doc:"The industry's loss when it occurs."`
	Benefit      *float64     `yaml:"benefit" doc:"The factor on the severity, such as the payment per claim when the severity counts claims; by default 1."`
	PoolingYears *int         `yaml:"pooling_years" doc:"The number of independent years over which the loss is averaged; by default 1."`
	Levels       risk.Levels  `yaml:"levels" doc:"The probabilities at which var and tvar are reported; 0.99 is always among them."`
	MarketShare  *float64     `yaml:"market_share" doc:"The insurer's share of the industry's loss."`
	Rating       *float64     `yaml:"rating" doc:"The insurer's rating, on the scale of the markup regression."`
	Markup       *Markup      `yaml:"markup" doc:"The regression of the logarithm of premium over expected loss."`
	CAPM         *CAPM        `yaml:"capm" doc:"The capital market that prices the cover."`
	Buyer        *Buyer       `yaml:"buyer" doc:"The customer who may buy the cover."`
}

// Markup holds the coefficients of the markup regression.
type Markup struct {
	Intercept float64 `yaml:"intercept,required" doc:"The constant."`
	Shortfall float64 `yaml:"shortfall,required" doc:"The coefficient on the logarithm of the insurer's tvar at 0.99, in dollars."`
	Rating    float64 `yaml:"rating" doc:"The coefficient on the logarithm of the rating."`
}

// CAPM describes the market, by its moments or by a Sample.
type CAPM struct {
	RiskFree          float64  `yaml:"risk_free" doc:"The yearly risk-free rate."`
	SkewnessPremium   float64  `yaml:"skewness_premium,required" doc:"The part b₂ of the market's yearly excess return that pays for skewness."`
	MarketMean        *float64 `yaml:"market_mean" doc:"The mean of the market's return in one period."`
	MarketSD          *float64 `yaml:"market_sd" doc:"The standard deviation of that return."`
	MarketThirdMoment *float64 `yaml:"market_third_moment" doc:"The third central moment of that return."`
	PeriodsPerYear    *float64 `yaml:"periods_per_year" doc:"The number of such periods in a year, such as 52 for weekly returns; by default 1."`
	MarketDrop        *float64 `yaml:"market_drop" doc:"How much lower the market's return is in a year with the loss."`
	MarketValue       *float64 `yaml:"market_value" doc:"The value of the market portfolio, whose return then also falls by the loss over this value."`
	Sample            *Sample  `yaml:"sample" doc:"Joint yearly outcomes, in place of the market's moments."`
}

// Sample lists joint outcomes of one year.
type Sample struct {
	Loss   []float64 `yaml:"loss,required,column" doc:"The industry's loss before the factor benefit, 0 in a year without one."`
	Market []float64 `yaml:"market,required,column" doc:"The market's return, with the effect of the loss."`
	Assets []float64 `yaml:"assets,column" doc:"The buyer's wealth before the insurable loss."`
	Weight []float64 `yaml:"weight,column" doc:"The relative probability of each row; by default equal."`
}

// Buyer describes a customer with the preferences of equation A10.
type Buyer struct {
	RiskAversion   float64  `yaml:"risk_aversion,required" doc:"The a of the utility −exp(−a·x), per unit of money."`
	Share          float64  `yaml:"share,required" doc:"The buyer's share of the industry's loss."`
	Markup         *float64 `yaml:"markup" doc:"The premium asked, over the CAPM price; by default 1."`
	AssetsSD       float64  `yaml:"assets_sd" doc:"The standard deviation of the buyer's wealth apart from the pandemic."`
	AssetsSkewness float64  `yaml:"assets_skewness" doc:"The skewness of that wealth."`
	AssetsDrop     float64  `yaml:"assets_drop" doc:"The uninsurable wealth lost in a year with the loss; negative for aid received."`
	Skewness       string   `yaml:"skewness" enum:"standardised third_moment" doc:"What the preference for skewness weighs; by default standardised, as in equation A13."`
}

// Validate checks the settings.
func (c Config) Validate() error {
	var faults check.List
	faults.Share("probability", check.Or(c.Probability, 1))
	faults.Under("severity", c.Severity.Validate())
	faults.Positive("benefit", c.Benefit)
	years := check.Or(c.PoolingYears, 1)
	faults.That(years >= 1 && years <= mostPoolingYears, "pooling_years", "must be from 1 to %d, not %d", mostPoolingYears, years)
	faults.Under("", c.Levels.Validate())
	if faults.Positive("market_share", c.MarketShare) {
		faults.Share("market_share", check.Or(c.MarketShare, 1))
	}
	faults.Positive("rating", c.Rating)
	if m := c.Markup; m != nil {
		faults.Finite("markup.intercept", m.Intercept)
		faults.Finite("markup.shortfall", m.Shortfall)
		faults.Finite("markup.rating", m.Rating)
		faults.That(c.MarketShare != nil, "markup", "needs market_share; give 1 for the whole industry")
		faults.That(m.Rating == 0 || c.Rating != nil, "markup.rating", "needs the insurer's rating; set rating beside markup")
	}
	if c.CAPM != nil {
		faults.Under("capm", c.CAPM.validate())
	}
	if c.Buyer != nil {
		faults.Under("buyer", c.Buyer.validate(c.sample()))
	}
	return faults.Err()
}

func (c Config) sample() *Sample { return check.Or(c.CAPM, CAPM{}).Sample }

func (m CAPM) validate() error {
	var faults check.List
	faults.Above("risk_free", m.RiskFree, -1)
	faults.Finite("skewness_premium", m.SkewnessPremium)
	for _, k := range []struct {
		key      string
		value    *float64
		required bool
	}{
		{"market_mean", m.MarketMean, true}, {"market_sd", m.MarketSD, true}, {"market_third_moment", m.MarketThirdMoment, true},
		{"periods_per_year", m.PeriodsPerYear, false}, {"market_drop", m.MarketDrop, false}, {"market_value", m.MarketValue, false},
	} {
		switch {
		case k.value == nil:
			faults.That(!k.required || m.Sample != nil, k.key, "is missing; give the market's three moments, or a sample")
		case m.Sample != nil:
			faults.That(false, k.key, "does not apply beside sample; remove one of them")
		default:
			faults.Finite(k.key, *k.value)
		}
	}
	if m.Sample != nil {
		faults.Under("sample", m.Sample.validate())
		return faults.Err()
	}
	faults.Positive("market_sd", m.MarketSD)
	faults.Positive("periods_per_year", m.PeriodsPerYear)
	faults.Positive("market_value", m.MarketValue)
	faults.That(m.MarketDrop != nil || m.MarketValue != nil, "market_drop", "is missing; give it or market_value, or 0 for a loss that leaves the market alone")
	return faults.Err()
}

func (s Sample) validate() error {
	var faults check.List
	faults.That(len(s.Loss) >= 2, "loss", "needs at least 2 rows, not %d", len(s.Loss))
	column := func(key string, values []float64, signed bool) {
		faults.That(len(values) == len(s.Loss), key, "has %d rows, but loss has %d", len(values), len(s.Loss))
		for i, x := range values {
			if !faults.That(!math.IsNaN(x) && !math.IsInf(x, 0), key, "row %d is not a finite number", i+1) ||
				!faults.That(signed || x >= 0, key, "row %d is %g, but must be at least 0", i+1, x) {
				return
			}
		}
	}
	column("loss", s.Loss, false)
	column("market", s.Market, true)
	if s.Assets != nil {
		column("assets", s.Assets, true)
	}
	if s.Weight != nil {
		column("weight", s.Weight, false)
		faults.That(slices.ContainsFunc(s.Weight, func(w float64) bool { return w > 0 }), "weight", "needs a row above 0")
	}
	return faults.Err()
}

func (b Buyer) validate(sample *Sample) error {
	var faults check.List
	faults.Above("risk_aversion", b.RiskAversion, 0)
	if faults.Above("share", b.Share, 0) {
		faults.Share("share", b.Share)
	}
	faults.Positive("markup", b.Markup)
	faults.AtLeast("assets_sd", b.AssetsSD, 0)
	faults.Finite("assets_skewness", b.AssetsSkewness)
	faults.Finite("assets_drop", b.AssetsDrop)
	faults.That(b.AssetsSkewness == 0 || b.AssetsSD != 0, "assets_skewness", "needs assets_sd")
	if b.Skewness != "" {
		faults.OneOf("skewness", b.Skewness, "standardised", "third_moment")
	}
	if sample != nil {
		faults.That(b.AssetsDrop == 0, "assets_drop", "does not apply beside capm.sample; give the sample a column assets")
		faults.That(b.AssetsSD == 0 || sample.Assets == nil, "assets_sd", "does not apply beside capm.sample.assets; remove one of them")
	}
	return faults.Err()
}
