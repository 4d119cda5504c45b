package treaty

import (
	"math"

	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/risk"
)

// Treaty is one reinsurance contract.
type Treaty struct {
	Name      string       `yaml:",key"`
	Type      string       `yaml:"type,required,kind" enum:"excess_of_loss" doc:"The kind of treaty."`
	Lines     []string     `yaml:"lines,required" doc:"The lines that it covers."`
	Retention float64      `yaml:"retention,required" doc:"The part of each claim that the insurer keeps."`
	Limit     *float64     `yaml:"limit" doc:"The width of the layer; unlimited if absent."`
	Premium   risk.Premium `yaml:"premium" doc:"How it is priced; by default at the pure premium."`
}

// Validate checks the terms.
func (t Treaty) Validate() error {
	var faults check.List
	faults.OneOf("type", t.Type, "excess_of_loss")
	faults.That(len(t.Lines) > 0, "lines", "name at least one line")
	faults.AtLeast("retention", t.Retention, 0)
	faults.Positive("limit", t.Limit)
	faults.Under("premium", t.Premium.Validate(t.Limit != nil))
	return faults.Err()
}

// Layer returns the cover of each claim.
func (t Treaty) Layer() Layer { return Layer{t.Retention, check.Or(t.Limit, math.Inf(1))} }
