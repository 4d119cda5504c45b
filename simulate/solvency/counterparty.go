package solvency

import (
	"math"
	"slices"

	"github.com/tailrace/tailrace/simulate/internal/check"
)

// Counterparty is one single name with type 1 exposures.
type Counterparty struct {
	Name             string   `yaml:",key"`
	CreditQuality    *int     `yaml:"credit_quality" doc:"The credit quality step, from 0 (best) to 6."`
	SolvencyRatio    *float64 `yaml:"solvency_ratio" doc:"The solvency ratio of an unrated reinsurer, such as 1.5, in place of credit_quality."`
	Recoverables     float64  `yaml:"recoverables" doc:"The best estimate of what the reinsurer owes."`
	RiskMitigation   float64  `yaml:"risk_mitigation" doc:"How much the reinsurer's treaties lower the capital for underwriting risk."`
	Collateral       float64  `yaml:"collateral" doc:"The risk-adjusted value of the collateral held."`
	CollateralFactor *float64 `yaml:"collateral_factor" doc:"The share of the collateral that counts; 1 by default."`
	Encumbered       bool     `yaml:"encumbered" doc:"Whether 60% or more of the reinsurer's assets are pledged, which raises the loss from 50% to 90%."`
	Deposits         float64  `yaml:"deposits" doc:"Cash at this bank, all of which a default loses."`
}

// mostNames bounds the variance's sum over pairs.
const mostNames = 2000

// stepProbability is the probability of default of each credit quality step (Article 199).
var stepProbability = [...]float64{0.00002, 0.0001, 0.0005, 0.0024, 0.012, 0.042, 0.042}

// The probability of default of an unrated reinsurer is linear between these solvency ratios.
var (
	ratios           = []float64{0.75, 0.95, 1, 1.22, 1.25, 1.5, 1.75, 1.96}
	ratioProbability = []float64{0.042, 0.012, 0.005, 0.0024, 0.002, 0.001, 0.0005, 0.0001}
)

func isStep(step int) bool { return step >= 0 && step < len(stepProbability) }

func (c Counterparty) validate() error {
	var faults check.List
	faults.That((c.CreditQuality == nil) != (c.SolvencyRatio == nil), "credit_quality", "give either this or solvency_ratio")
	faults.That(isStep(check.Or(c.CreditQuality, 0)), "credit_quality", "must be a step from 0 to 6")
	if ratio := check.Or(c.SolvencyRatio, 0); faults.AtLeast("solvency_ratio", ratio, 0) {
		faults.That(ratio <= 20, "solvency_ratio", "looks like a percentage; write 150%% as 1.5")
	}
	faults.Share("collateral_factor", check.Or(c.CollateralFactor, 1))
	amounts(&faults, amount{"recoverables", c.Recoverables}, amount{"risk_mitigation", c.RiskMitigation},
		amount{"collateral", c.Collateral}, amount{"deposits", c.Deposits})
	return faults.Err()
}

// singleName is a probability of default and a loss given default.
type singleName struct{ probability, loss float64 }

func (c Counterparty) singleName() singleName {
	share := 0.5
	if c.Encumbered {
		share = 0.9
	}
	loss := c.Deposits + max(share*(c.Recoverables+0.5*c.RiskMitigation)-check.Or(c.CollateralFactor, 1)*c.Collateral, 0)
	if c.CreditQuality != nil {
		return singleName{stepProbability[*c.CreditQuality], loss}
	}
	ratio := min(max(*c.SolvencyRatio, ratios[0]), ratios[len(ratios)-1])
	i, _ := slices.BinarySearch(ratios[1:], ratio)
	weight := (ratio - ratios[i]) / (ratios[i+1] - ratios[i])
	return singleName{(1-weight)*ratioProbability[i] + weight*ratioProbability[i+1], loss}
}

// typeOne returns the capital for type 1 exposures, with the standard deviation and the largest value
// of their loss. The inter term runs over all pairs of names, each with itself too, which equals the
// regulation's sum over pairs of probabilities.
func typeOne(names []singleName) (scr, sd, total float64) {
	var variance float64
	for _, a := range names {
		p := a.probability
		total += a.loss
		variance += 1.5 * p * (1 - p) / (2.5 - p) * a.loss * a.loss
		for _, b := range names {
			q := b.probability
			variance += p * (1 - p) * q * (1 - q) / (1.25*(p+q) - p*q) * a.loss * b.loss
		}
	}
	switch sd = math.Sqrt(variance); {
	case sd <= 0.07*total:
		return 3 * sd, sd, total
	case sd <= 0.2*total:
		return 5 * sd, sd, total
	default:
		return total, sd, total
	}
}

// Exposure is what one treaty puts at risk with a reinsurer.
type Exposure struct {
	Reinsurer                    string
	CreditQuality                int
	Recoverables, RiskMitigation float64
}

// Default returns the capital for the default of reinsurers, or NaN if a credit quality is outside 0 to 6.
// The exposures to one Reinsurer are a single name, whose probability of default is their average
// weighted by loss. A negative risk mitigation counts as 0.
func Default(exposures []Exposure) float64 {
	var names []singleName
	places := map[string]int{}
	for _, e := range exposures {
		if !isStep(e.CreditQuality) {
			return math.NaN()
		}
		one := Counterparty{CreditQuality: &e.CreditQuality, Recoverables: e.Recoverables, RiskMitigation: max(e.RiskMitigation, 0)}.singleName()
		if one.loss == 0 {
			continue
		}
		i, known := places[e.Reinsurer]
		if !known {
			places[e.Reinsurer] = len(names)
			names = append(names, one)
			continue
		}
		name := &names[i]
		name.loss += one.loss
		name.probability += (one.probability - name.probability) * one.loss / name.loss
	}
	scr, _, _ := typeOne(names)
	return scr
}
