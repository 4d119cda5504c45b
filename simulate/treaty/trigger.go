package treaty

import "github.com/tailrace/tailrace/simulate/internal/check"

// Trigger is a condition on a year (Selva 2021, section 4.2): that some lines' gross claims pass an
// amount, or that something happens outside the book, such as a fall of a market index.
type Trigger struct {
	Lines       []string `yaml:"lines" doc:"The lines whose gross claims are measured."`
	Above       *Amount  `yaml:"above" doc:"The amount or loss ratio that they must pass."`
	Probability *float64 `yaml:"probability" doc:"The yearly chance of an outside event, in place of lines."`
	Correlation float64  `yaml:"correlation" doc:"The Gaussian rank correlation between that event's severity and the covered lines' gross claims."`
}

// Threshold returns the claims that must be passed, given the measured lines' gross premium.
func (t Trigger) Threshold(premium float64) float64 { return t.Above.of(premium) }

func (t Trigger) validate() error {
	var faults check.List
	inside := len(t.Lines) > 0 && t.Above != nil && t.Probability == nil && t.Correlation == 0
	outside := t.Lines == nil && t.Above == nil && t.Probability != nil
	if faults.That(inside || outside, "lines", "give lines and above, or else probability and perhaps correlation") && inside {
		faults.AtLeast("above", t.Above.of(1), 0)
	}
	faults.Level("probability", check.Or(t.Probability, 0.5))
	faults.That(t.Correlation >= -1 && t.Correlation <= 1, "correlation", "must be from -1 to 1, not %g", t.Correlation)
	return faults.Err()
}
