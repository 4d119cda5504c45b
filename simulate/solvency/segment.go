package solvency

import (
	"math"

	"github.com/tailrace/tailrace/simulate/internal/check"
)

// Volumes are the measures of a segment or of one of its regions, net of reinsurance.
type Volumes struct {
	Premium        float64 `yaml:"premium" doc:"The net premium to be earned in the next 12 months."`
	LastPremium    float64 `yaml:"last_premium" doc:"The net premium earned in the last 12 months, which counts if it is larger."`
	FutureExisting float64 `yaml:"future_existing" doc:"The present value of premium that existing contracts earn after the next 12 months."`
	FutureNew      float64 `yaml:"future_new" doc:"The present value of premium that next year's contracts of up to one year earn after their first 12 months."`
	FutureNewLong  float64 `yaml:"future_new_multi_year" doc:"The present value of premium that next year's longer contracts earn after the next 12 months, of which 30% counts."`
	Reserve        float64 `yaml:"reserve" doc:"The net best estimate of outstanding claims."`
}

// Region is a segment's business in one of the regulation's geographic regions.
type Region struct {
	Name    string `yaml:",key"`
	Volumes `yaml:",inline"`
}

// Segment is the business in one of the twelve segments.
type Segment struct {
	Name            string `yaml:",key"`
	Volumes         `yaml:",inline"`
	Regions         []Region  `yaml:"regions" doc:"The volumes by geographic region, in place of the segment's own."`
	ExcessOfLoss    bool      `yaml:"excess_of_loss" doc:"Whether an excess-of-loss treaty protects the segment, which earns the standard non-proportional factor."`
	NonProportional *float64  `yaml:"non_proportional_factor" doc:"The factor on the premium risk's standard deviation, in place of the standard one."`
	Specific        *Specific `yaml:"undertaking_specific" doc:"The insurer's own estimates, which are blended with the standard parameters."`
	WrittenPremium  *float64  `yaml:"written_premium" doc:"The net premium written in the last 12 months, for the MCR; by default last_premium, or else premium."`
	Provisions      *float64  `yaml:"provisions" doc:"The net best estimate of claims and premium provisions, for the MCR; by default reserve."`
}

// mostRegions is the number of regions in Annex III.
const mostRegions = 18

func (v Volumes) validate(faults *check.List, prefix string) {
	amounts(faults, amount{prefix + "premium", v.Premium}, amount{prefix + "last_premium", v.LastPremium},
		amount{prefix + "future_existing", v.FutureExisting}, amount{prefix + "future_new", v.FutureNew},
		amount{prefix + "future_new_multi_year", v.FutureNewLong}, amount{prefix + "reserve", v.Reserve})
}

func (s Segment) validate() error {
	var faults check.List
	s.Volumes.validate(&faults, "")
	faults.That(len(s.Regions) == 0 || s.Volumes == Volumes{}, "regions", "the segment has volumes of its own too; give them in one place")
	faults.That(len(s.Regions) <= mostRegions, "regions", "the regulation has only %d regions; group the countries as its Annex III does", mostRegions)
	for _, r := range s.Regions {
		r.validate(&faults, "regions."+r.Name+".")
	}
	faults.Share("non_proportional_factor", check.Or(s.NonProportional, 1))
	amounts(&faults, amount{"written_premium", check.Or(s.WrittenPremium, 0)}, amount{"provisions", check.Or(s.Provisions, 0)})
	if s.Specific != nil {
		faults.Under("undertaking_specific", s.Specific.validate())
		faults.That(s.NonProportional == nil || !s.Specific.hasFactor(), "non_proportional_factor", "undertaking_specific estimates it too; keep one of the two")
	}
	return faults.Err()
}

// premium returns the volume measure for premium risk.
func (v Volumes) premium() float64 {
	return max(v.Premium, v.LastPremium) + v.FutureExisting + v.FutureNew + 0.3*v.FutureNewLong
}

func (s Segment) total() Volumes {
	v := s.Volumes
	for _, r := range s.Regions {
		v.Premium += r.Premium
		v.LastPremium += r.LastPremium
		v.FutureExisting += r.FutureExisting
		v.FutureNew += r.FutureNew
		v.FutureNewLong += r.FutureNewLong
		v.Reserve += r.Reserve
	}
	return v
}

// regional reports whether the segment may count geographic diversification.
func (s Segment) regional() bool {
	own := check.Or(s.Specific, Specific{})
	return standard[position(s.Name)].regional && own.PremiumSD == nil && own.ReserveSD == nil
}

// concentration returns DIV, the Herfindahl index of the regions' volumes.
func (s Segment) concentration() float64 {
	var sum, squares float64
	for _, r := range s.Regions {
		v := r.premium() + r.Reserve
		sum, squares = sum+v, squares+v*v
	}
	if squares == 0 || !s.regional() {
		return 1
	}
	return squares / (sum * sum)
}

// segmentRisk is a segment's volume measure V and standard deviation σ, with the factors behind them.
type segmentRisk struct{ volume, sigma, concentration, factor float64 }

func (s Segment) risk() segmentRisk {
	p, v, own := standard[position(s.Name)], s.total(), check.Or(s.Specific, Specific{})
	factor := 1.0
	if s.ExcessOfLoss || own.hasFactor() {
		factor = p.excessOfLoss
	}
	r := segmentRisk{concentration: s.concentration(), factor: check.Or(s.NonProportional, own.blend(p, own.factor(), factor))}
	premium := r.factor * own.blend(p, own.PremiumSD, p.premiumSD) * v.premium()
	reserve := own.blend(p, own.ReserveSD, p.reserveSD) * v.Reserve
	if sum := v.premium() + v.Reserve; sum > 0 {
		r.sigma = pair(premium, reserve, 0.5) / sum
		r.volume = sum * (0.75 + 0.25*r.concentration)
	}
	return r
}

// premiumAndReserve returns 3σV over the segments.
func premiumAndReserve(segments []Segment) float64 {
	var deviations [len(standard)]float64
	for _, s := range segments {
		r := s.risk()
		deviations[position(s.Name)] = r.sigma * r.volume
	}
	var variance float64
	for i, a := range deviations {
		for j, b := range deviations {
			variance += float64(standard[max(i, j)].quarters[min(i, j)]) / 4 * a * b
		}
	}
	return 3 * math.Sqrt(variance)
}

// Business is one line's net volumes.
type Business struct {
	Segment          string
	Premium, Reserve float64
	ExcessOfLoss     bool
}

// PremiumAndReserve returns the capital for premium and reserve risk, or NaN if a segment or volume is unknown.
// Lines may share a segment; the non-proportional factor then applies to the premium of those that have
// an excess-of-loss treaty. A segment's negative volume counts as 0.
func PremiumAndReserve(lines []Business) float64 {
	segments := make([]Segment, len(standard))
	var earned, weighted [len(standard)]float64
	for _, line := range lines {
		i := position(line.Segment)
		if i < 0 || math.IsNaN(line.Premium+line.Reserve) {
			return math.NaN()
		}
		segments[i].Premium += line.Premium
		segments[i].Reserve += line.Reserve
		factor := 1.0
		if line.ExcessOfLoss {
			factor = standard[i].excessOfLoss
		}
		earned[i] += max(line.Premium, 0)
		weighted[i] += factor * max(line.Premium, 0)
	}
	for i := range segments {
		s := &segments[i]
		s.Name, s.Premium, s.Reserve = standard[i].name, max(s.Premium, 0), max(s.Reserve, 0)
		if earned[i] > 0 {
			factor := weighted[i] / earned[i]
			s.NonProportional = &factor
		}
	}
	return premiumAndReserve(segments)
}
