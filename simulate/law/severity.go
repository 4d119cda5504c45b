package law

import (
	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate/internal/check"
)

// Severity names the law of a claim.
type Severity struct {
	Model     string  `yaml:"model,required,kind" enum:"constant gpd" doc:"The law."`
	Value     float64 `yaml:"value,required" of:"constant" doc:"The size of every claim."`
	Threshold float64 `yaml:"threshold" of:"gpd" doc:"The smallest claim."`
	Scale     float64 `yaml:"scale,required" of:"gpd" doc:"The scale."`
	Shape     float64 `yaml:"shape,required" of:"gpd" doc:"The shape."`
}

// Validate checks the settings.
func (s Severity) Validate() error {
	var faults check.List
	faults.OneOf("model", s.Model, "constant", "gpd")
	if s.Model == "constant" {
		faults.AtLeast("value", s.Value, 0)
	} else {
		faults.AtLeast("threshold", s.Threshold, 0)
		faults.Above("scale", s.Scale, 0)
		faults.Finite("shape", s.Shape)
	}
	return faults.Err()
}

// Law builds the law from valid settings.
func (s Severity) Law() distributions.Severity {
	if s.Model == "constant" {
		return distributions.Constant{Value: s.Value}
	}
	return distributions.GPD{Threshold: s.Threshold, Scale: s.Scale, Shape: s.Shape}
}
