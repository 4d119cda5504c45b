// Package law holds the settings that name a law in a project file, and builds the law from them.
// It knows no model.
package law

import (
	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate/internal/check"
)

// Count names the law of a year's number of claims.
type Count struct {
	Model string  `yaml:"model,required,kind" enum:"poisson" doc:"The law."`
	Rate  float64 `yaml:"rate,required" of:"poisson" doc:"Expected claims a year."`
}

// Validate checks the settings.
func (c Count) Validate() error {
	var faults check.List
	faults.OneOf("model", c.Model, "poisson")
	faults.AtLeast("rate", c.Rate, 0)
	return faults.Err()
}

// Law builds the law from valid settings.
func (c Count) Law() distributions.Count { return distributions.Count{Mean: c.Rate} }
