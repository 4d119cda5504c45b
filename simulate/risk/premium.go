package risk

import (
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
)

// Premium says how a cover is priced. Its zero value is the pure premium.
type Premium struct {
	Principle string  `yaml:"principle,kind" enum:"expected_value standard_deviation" doc:"The premium principle."`
	Loading   float64 `yaml:"loading,required" of:"expected_value standard_deviation" doc:"The factor on the mean or the standard deviation that is added to the mean."`
}

// Validate checks the settings.
func (p Premium) Validate() error {
	var faults check.List
	faults.OneOf("principle", p.Principle, "", "expected_value", "standard_deviation")
	faults.AtLeast("loading", p.Loading, 0)
	return faults.Err()
}

// Of returns the premium for a loss with these moments.
func (p Premium) Of(m Moments) simulate.Estimate {
	if p.Principle == "standard_deviation" {
		return Sum(m.Mean, m.SD.Affine(0, p.Loading))
	}
	return m.Mean.Affine(0, 1+p.Loading)
}
