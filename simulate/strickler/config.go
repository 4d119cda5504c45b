// Package strickler prices life catastrophe cover by Strickler's (1960) model, with Alm's and Harbitz's
// additions, as Ekheden (2008, chapter 2) presents them. Every figure has a closed form.
package strickler

import (
	"cmp"

	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/lifecat"
	"github.com/tailrace/tailrace/simulate/risk"
)

// Config describes one scenario. A(n) = A·100^(1/n)·n^(−B) people in a million die each year in
// accidents with at least n victims.
type Config struct {
	Lives    float64          `yaml:"lives,required" doc:"The number of insured lives."`
	Preset   string           `yaml:"preset" enum:"strickler harbitz_europe harbitz_north_america" doc:"Published values of a and b; strickler by default."`
	A        *float64         `yaml:"a" doc:"The level of accident mortality, in place of the preset's."`
	B        *float64         `yaml:"b" doc:"How fast mortality falls with the size of the accident, in place of the preset's."`
	Sums     *Sums            `yaml:"sums" doc:"The law of each sum at risk; exponential with mean 1 by default."`
	Contract lifecat.Contract `yaml:"contract,required" doc:"The cover."`
	Premium  risk.Premium     `yaml:"premium" doc:"An amount, or a principle that needs only the mean and variance; by default the pure premium."`
}

// Sums is Alm's exponential law of a sum at risk.
type Sums struct {
	Model string  `yaml:"model" enum:"exponential" doc:"The law."`
	Mean  float64 `yaml:"mean,required" doc:"The average sum at risk, in the money of the contract."`
}

type curve struct{ a, b float64 }

var presets = map[string]curve{
	"strickler":             {8, 1.0 / 3},
	"harbitz_europe":        {2.75, 1.0 / 7},
	"harbitz_north_america": {2, 1.0 / 6},
}

func (c Config) curve() curve {
	preset := presets[cmp.Or(c.Preset, "strickler")]
	return curve{check.Or(c.A, preset.a), check.Or(c.B, preset.b)}
}

func (c Config) meanSum() float64 { return check.Or(c.Sums, Sums{Mean: 1}).Mean }

// Validate checks the settings.
func (c Config) Validate() error {
	var faults check.List
	faults.AtLeast("lives", c.Lives, 1)
	faults.OneOf("preset", cmp.Or(c.Preset, "strickler"), "strickler", "harbitz_europe", "harbitz_north_america")
	faults.Positive("a", c.A)
	faults.AtLeast("b", check.Or(c.B, 0), 0)
	faults.Above("sums.mean", c.meanSum(), 0)
	faults.Under("contract", c.Contract.Validate())
	faults.That(c.Contract.MinLives <= mostVictims, "contract.min_lives", "the model has no accident with more than %d victims; use life_cat_xl", mostVictims)
	switch c.Premium.Principle {
	case "zero_utility", "percentile", "cost_of_capital":
		faults.That(false, "premium.principle", "the model gives only a mean and a variance; choose expected_value, variance or standard_deviation, or use life_cat_xl")
	default:
		faults.Under("premium", c.Premium.Validate(c.Contract.Limit != nil))
	}
	return faults.Err()
}
