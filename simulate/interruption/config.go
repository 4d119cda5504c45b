// Package interruption prices cover for the profit that firms lose in a year's first lockdown, and
// the Cat XL on it (Lagasio et al. 2022). It reads no file.
package interruption

import (
	"errors"
	"math"

	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/internal/years"
	"github.com/tailrace/tailrace/simulate/law"
	"github.com/tailrace/tailrace/simulate/risk"
)

const mostRisks = 1e9

// Config describes one scenario.
type Config struct {
	Years                *int          `yaml:"years" doc:"The number of simulated years; 100,000 by default."`
	Levels               risk.Levels   `yaml:"levels" doc:"The probabilities at which var and tvar are reported."`
	Lockdowns            law.Count     `yaml:"lockdowns,required" doc:"The law of a year's number of lockdowns, of which only the first is covered."`
	Risks                *float64      `yaml:"risks" doc:"The number of identical insured firms."`
	Firms                *Firms        `yaml:"firms" doc:"Firms of different sizes, in place of risks."`
	ClaimProbability     float64       `yaml:"claim_probability,required" doc:"The probability that a firm claims in a lockdown."`
	Severity             *law.Severity `yaml:"severity" doc:"The law of a claim; with firms it is optional, and is rescaled to each firm's loss of profit."`
	Surge                *Surge        `yaml:"surge" doc:"The rise of every claim with the number of claims."`
	Premium              Premium       `yaml:"premium" doc:"The premium of the whole portfolio; by default the mean loss."`
	StandardFormulaSigma *float64      `yaml:"standard_formula_sigma" doc:"The standard formula's volatility of premium risk; 0.17 by default."`
	Capital              *float64      `yaml:"capital" doc:"The capital behind the probability of failure; by default the SCR on each basis."`
	CatXL                *CatXL        `yaml:"cat_xl" doc:"An excess-of-loss cover on the lockdown's total claims."`
}

// Firms lists the insured firms, one or several to a row.
type Firms struct {
	LossOfProfit []float64 `yaml:"loss_of_profit,required,column" doc:"The mean claim of each firm, before the surge."`
	Count        []float64 `yaml:"count,column" doc:"The number of such firms in each row; 1 by default."`
}

// Surge is a factor on every claim: 1 up to From claims, Factor from To on, and linear between.
type Surge struct {
	Factor float64 `yaml:"factor,required" doc:"The largest factor on a claim."`
	From   float64 `yaml:"from,required" doc:"The number of claims up to which the factor is 1."`
	To     float64 `yaml:"to,required" doc:"The number of claims at which the factor is reached."`
}

// Premium is a pure premium plus a charge for expenses.
type Premium struct {
	risk.Premium `yaml:",inline"`
	PerRisk      float64 `yaml:"per_risk" doc:"The expenses added for each insured firm."`
}

// CatXL pays the part of the year's loss between Retention and Top.
type CatXL struct {
	Retention *Edge   `yaml:"retention" doc:"Where the layer starts; by default the mean of the years with a loss."`
	Top       *Edge   `yaml:"top" doc:"Where the layer ends, not its width; by default the 95% quantile of the years with a loss."`
	Premium   Premium `yaml:"premium" doc:"The reinsurer's premium; by default the mean recovery."`
}

// Edge is one end of a layer.
type Edge struct {
	Amount *float64 `yaml:"amount,scalar" doc:"The amount itself, in place of a rule."`
	Rule   string   `yaml:"rule,kind" enum:"mean quantile" doc:"The figure, over the years with a loss, that sets the amount."`
	Level  float64  `yaml:"level,required" of:"quantile" doc:"The probability of the quantile."`
}

func (x CatXL) edges() (retention, top Edge) {
	return check.Or(x.Retention, Edge{Rule: "mean"}), check.Or(x.Top, Edge{Rule: "quantile", Level: 0.95})
}

func (s *Surge) at(claims float64) float64 {
	if s == nil {
		return 1
	}
	return 1 + (s.Factor-1)*min(max((claims-s.From)/(s.To-s.From), 0), 1)
}

func (f Firms) count(row int) float64 {
	if len(f.Count) == 0 {
		return 1
	}
	return f.Count[row]
}

func (c Config) sigma() float64 { return check.Or(c.StandardFormulaSigma, 0.17) }

func whole(n float64) bool { return n >= 0 && n <= mostRisks && n == math.Floor(n) }

// Validate checks the settings.
func (c Config) Validate() error {
	var faults check.List
	years.Validate(&faults, c.Years)
	faults.Under("lockdowns", c.Lockdowns.Validate())
	faults.Share("claim_probability", c.ClaimProbability)
	faults.That((c.Risks == nil) != (c.Firms == nil), "risks", "give either risks or firms")
	if c.Risks != nil {
		faults.That(whole(*c.Risks) && *c.Risks > 0, "risks", "must be a whole number from 1 to 1,000,000,000, not %v", *c.Risks)
		faults.That(c.Severity != nil, "severity", "is required with risks")
	}
	if c.Firms != nil {
		faults.Under("firms", c.Firms.validate())
	}
	if c.Severity != nil {
		err := c.Severity.Validate()
		faults.Under("severity", err)
		if err == nil {
			mean := c.Severity.Law().LimitedMoment(1, math.Inf(1))
			faults.That(mean > 0 && !math.IsInf(mean, 1), "severity", "must have a finite mean above 0")
		}
	}
	if s := c.Surge; s != nil {
		faults.Above("surge.factor", s.Factor, 0)
		faults.AtLeast("surge.from", s.From, 0)
		faults.Above("surge.to", s.To, s.From)
	}
	faults.Under("premium", c.Premium.validate(false))
	faults.Share("standard_formula_sigma", c.sigma())
	faults.AtLeast("capital", check.Or(c.Capital, 0), 0)
	if c.CatXL != nil {
		faults.Under("cat_xl", c.CatXL.validate())
	}
	return errors.Join(faults.Err(), c.Levels.Validate())
}

func (f Firms) validate() error {
	var faults check.List
	if !faults.That(len(f.Count) == 0 || len(f.Count) == len(f.LossOfProfit), "count", "has %d rows, but loss_of_profit has %d", len(f.Count), len(f.LossOfProfit)) {
		return faults.Err()
	}
	total := 0.0
	for row, loss := range f.LossOfProfit {
		if !faults.That(loss >= 0 && !math.IsInf(loss, 1), "loss_of_profit", "row %d must be an amount of at least 0, not %v", row+1, loss) ||
			!faults.That(whole(f.count(row)), "count", "row %d must be a whole number from 0 to 1,000,000,000, not %v", row+1, f.count(row)) {
			return faults.Err()
		}
		total += f.count(row)
	}
	faults.That(total >= 1 && total <= mostRisks, "loss_of_profit", "must describe from 1 to 1,000,000,000 firms, not %v", total)
	return faults.Err()
}

func (p Premium) validate(limited bool) error {
	var faults check.List
	faults.AtLeast("per_risk", p.PerRisk, 0)
	return errors.Join(faults.Err(), p.Validate(limited))
}

func (x CatXL) validate() error {
	var faults check.List
	retention, top := x.edges()
	retention.validate(&faults, "retention")
	top.validate(&faults, "top")
	if retention.Amount != nil && top.Amount != nil {
		faults.Above("top", *top.Amount, *retention.Amount)
	}
	faults.Under("premium", x.Premium.validate(true))
	return faults.Err()
}

func (e Edge) validate(faults *check.List, key string) {
	switch {
	case !faults.That((e.Amount == nil) != (e.Rule == ""), key, "give either an amount or a rule"):
	case e.Amount != nil:
		faults.AtLeast(key, *e.Amount, 0)
	case e.Rule == "quantile":
		faults.Level(key+".level", e.Level)
	default:
		faults.OneOf(key+".rule", e.Rule, "mean", "quantile")
	}
}
