package law

import (
	"slices"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate/internal/check"
)

// maxBands bounds the work of a model, which draws or discretises each band apart.
const maxBands = 200

// Profile is a risk profile: a portfolio in bands of like sums insured, with one exposure curve.
type Profile struct {
	SumInsured []float64 `yaml:"sum_insured,required,column" doc:"The sum insured, or the maximum loss, of one risk in each band."`
	Premium    []float64 `yaml:"premium,required,column" doc:"The premium of all the risks in each band."`
	LossRatio  float64   `yaml:"loss_ratio,required" doc:"Expected claims over premium."`
	Curve      `yaml:",inline"`
}

// Band is one row of a risk profile, with the laws that give it its expected claims.
type Band struct {
	SumInsured, Premium float64
	Count               distributions.Count
	Claim               distributions.Severity
}

// Validate checks the settings.
func (p Profile) Validate() error {
	var faults check.List
	n := len(p.SumInsured)
	faults.That(n > 0, "sum_insured", "needs at least one band")
	faults.That(n <= maxBands, "sum_insured", "has %d bands, but the limit is %d; group risks of like size", n, maxBands)
	amounts(&faults, "sum_insured", p.SumInsured, n)
	zero := slices.Index(p.SumInsured, 0)
	faults.That(zero < 0, "sum_insured", "entry %d must be above 0", zero+1)
	amounts(&faults, "premium", p.Premium, n)
	faults.That(p.LossRatio >= 0 && p.LossRatio <= 10, "loss_ratio", "must be from 0 to 10, not %g; write 65%% as 0.65", p.LossRatio)
	p.check(&faults)
	return faults.Err()
}

// Bands builds the bands from valid settings. Counts are Poisson, with mean LossRatio·Premium/E[claim].
func (p Profile) Bands() []Band {
	bands := make([]Band, len(p.SumInsured))
	for i, sum := range p.SumInsured {
		claim := p.scaledTo(sum)
		count := distributions.Count{Mean: p.LossRatio * p.Premium[i] / distributions.Moment(claim, 1)}
		bands[i] = Band{sum, p.Premium[i], count, claim}
	}
	return bands
}
