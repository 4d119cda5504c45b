package risk

import (
	"errors"
	"math"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
)

// SolvencyLevel is the probability of the value at risk behind capital requirements.
const SolvencyLevel = 0.995

// Premium says how a cover is priced (Selva 2021, section 2.1). Its zero value is the pure premium.
type Premium struct {
	Principle     string   `yaml:"principle,kind" enum:"expected_value variance standard_deviation zero_utility percentile cost_of_capital" doc:"The premium principle; without one, the pure premium."`
	Amount        *float64 `yaml:"amount,scalar" doc:"The premium itself, in place of a principle."`
	Loading       float64  `yaml:"loading,required" of:"expected_value variance standard_deviation" doc:"The factor on the mean, variance or standard deviation that is added to the mean."`
	RiskAversion  float64  `yaml:"risk_aversion,required" of:"zero_utility" doc:"The a of the utility −exp(−a·x), per unit of money."`
	Level         float64  `yaml:"level,required" of:"percentile" doc:"The probability that the premium covers the year's loss."`
	Rate          float64  `yaml:"rate,required" of:"cost_of_capital" doc:"The yearly cost of the capital that the cover saves."`
	MinRateOnLine float64  `yaml:"min_rate_on_line" doc:"The least premium, as a share of the limit."`
}

// Validate checks the settings, for a cover that has a limit or has none.
func (p Premium) Validate(limited bool) error {
	var faults check.List
	switch p.Principle {
	case "", "expected_value", "variance", "standard_deviation":
		faults.AtLeast("loading", p.Loading, 0)
	case "zero_utility":
		faults.Above("risk_aversion", p.RiskAversion, 0)
		faults.That(limited, "principle", "zero_utility has no finite price for most unlimited covers; set a limit")
	case "percentile":
		faults.Level("level", p.Level)
	case "cost_of_capital":
		faults.Share("rate", p.Rate)
	default:
		faults.That(false, "principle", "%q is not a premium principle", p.Principle)
	}
	faults.That(p.Amount == nil || p.Principle == "", "amount", "give an amount or a principle, not both")
	faults.AtLeast("amount", check.Or(p.Amount, 0), 0)
	faults.Share("min_rate_on_line", p.MinRateOnLine)
	faults.That(p.MinRateOnLine == 0 || limited, "min_rate_on_line", "needs a cover with a limit")
	return faults.Err()
}

// Cover is what a premium pays for.
type Cover struct {
	// Loss is what the cover pays in a year.
	Loss Loss
	// Limit is the amount that a rate on line refers to; 0 or +Inf where there is none.
	Limit float64
	// Premiums is the expected number of times that the premium is paid, reinstatements included.
	// Its zero value stands for once.
	Premiums simulate.Estimate
	// Relief returns the capital that the cover saves its buyer. If it is nil, the cover's own value at risk stands for it.
	Relief func() simulate.Estimate
}

// errNoPremium reports a principle that needs a moment which the loss does not have.
var errNoPremium = errors.New("the loss lacks the moment or quantile that the principle needs, so the premium is null; set a limit, or choose another principle")

// Price returns the initial premium: the one at which the expected premiums equal the principle's figure.
func (p Premium) Price(c Cover) (simulate.Estimate, error) {
	var price simulate.Estimate
	if p.Amount != nil {
		price = simulate.Exact(*p.Amount)
	} else if price = p.charge(c); c.Premiums.Value > 0 {
		price = Ratio(price, c.Premiums)
	}
	if math.IsNaN(price.Value) {
		return price, errNoPremium
	}
	if floor := p.MinRateOnLine * c.Limit; price.Value < floor {
		return simulate.Exact(floor), nil
	}
	return price, nil
}

func (p Premium) charge(c Cover) simulate.Estimate {
	m := c.Loss.Moments()
	switch p.Principle {
	case "variance":
		return Sum(m.Mean, simulate.Estimate{Value: m.SD.Value * m.SD.Value, Error: 2 * m.SD.Value * m.SD.Error, Method: m.SD.Method}.Affine(0, p.Loading))
	case "standard_deviation":
		return Sum(m.Mean, m.SD.Affine(0, p.Loading))
	case "zero_utility":
		return c.Loss.CertaintyEquivalent(p.RiskAversion)
	case "percentile":
		return VaR(c.Loss, p.Level)
	case "cost_of_capital":
		if c.Relief == nil {
			c.Relief = func() simulate.Estimate { return VaR(c.Loss, SolvencyLevel) }
		}
		relief := c.Relief()
		if relief.Value < m.Mean.Value { // a cover that saves no capital earns no discount
			return m.Mean
		}
		return Sum(m.Mean.Affine(0, 1-p.Rate), relief.Affine(0, p.Rate))
	default:
		return m.Mean.Affine(0, 1+p.Loading)
	}
}

// Quote records a cover's premium and, if it has a limit, its rate on line. It returns the premium.
func (p Premium) Quote(r *simulate.Result, subject simulate.Subject, c Cover) simulate.Estimate {
	price, err := p.Price(c)
	if err != nil {
		r.Warnings = append(r.Warnings, subject.Name+": "+err.Error())
	}
	r.Add(subject, "premium", price)
	if c.Limit > 0 && !math.IsInf(c.Limit, 1) {
		r.Add(subject, "rate_on_line", price.Affine(0, 1/c.Limit))
	}
	return price
}
