// Package law holds the settings that name a law in a project file, and builds the law from them.
// It knows no model.
package law

import (
	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate/internal/check"
)

// Count names the law of a year's number of claims.
type Count struct {
	Model       string  `yaml:"model,required,kind" enum:"poisson negative_binomial binomial" doc:"The law."`
	Rate        float64 `yaml:"rate,required" of:"poisson" doc:"Expected claims a year."`
	Mean        float64 `yaml:"mean,required" of:"negative_binomial" doc:"Expected claims a year."`
	MixingSD    float64 `yaml:"mixing_sd,required" of:"negative_binomial" doc:"The standard deviation of the gamma factor, with mean 1, on a year's Poisson rate."`
	Trials      float64 `yaml:"trials,required" of:"binomial" doc:"The number of risks, each of which claims at most once."`
	Probability float64 `yaml:"probability,required" of:"binomial" doc:"The probability that a risk claims."`
}

// Validate checks the settings.
func (c Count) Validate() error {
	var faults check.List
	faults.OneOf("model", c.Model, "poisson", "negative_binomial", "binomial")
	switch c.Model {
	case "poisson":
		faults.AtLeast("rate", c.Rate, 0)
	case "negative_binomial":
		faults.AtLeast("mean", c.Mean, 0)
		within(&faults, "mixing_sd", c.MixingSD, 0, 1000)
	case "binomial":
		whole(&faults, "trials", c.Trials)
		faults.Share("probability", c.Probability)
	}
	return faults.Err()
}

// Law builds the law from valid settings.
func (c Count) Law() distributions.Count {
	switch c.Model {
	case "negative_binomial":
		return distributions.Count{Mean: c.Mean, MixingSD: c.MixingSD}
	case "binomial":
		return distributions.Count{Mean: c.Trials * c.Probability, Trials: c.Trials}
	default:
		return distributions.Count{Mean: c.Rate}
	}
}
