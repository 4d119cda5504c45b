package solvency

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailrace/tailrace/simulate/internal/check"
)

// Specific holds a segment's undertaking-specific parameters.
type Specific struct {
	Years           int      `yaml:"years,required" doc:"The years of data behind the estimates, at least 5, which set their credibility."`
	PremiumSD       *float64 `yaml:"premium_sd" doc:"The estimated standard deviation of premium risk before the non-proportional factor, as a share of premium."`
	ReserveSD       *float64 `yaml:"reserve_sd" doc:"The estimated standard deviation of reserve risk, as a share of the reserve."`
	NonProportional *float64 `yaml:"non_proportional_factor" doc:"The estimated non-proportional factor."`
	Layer           *Layer   `yaml:"layer" doc:"An excess-of-loss treaty and its claims, from which that factor is estimated."`
}

// Layer is an excess-of-loss treaty on lognormal claims.
type Layer struct {
	Mean      float64  `yaml:"mean,required" doc:"The mean gross claim."`
	CV        float64  `yaml:"cv,required" doc:"The coefficient of variation of a gross claim."`
	Retention float64  `yaml:"retention,required" doc:"The part of each claim that the insurer keeps."`
	Limit     *float64 `yaml:"limit" doc:"The width of the layer; unlimited by default."`
}

// The credibility of 5, 6, … years of data (Annex XVII).
var (
	longCredibility  = []float64{0.34, 0.43, 0.51, 0.59, 0.67, 0.74, 0.81, 0.87, 0.92, 0.96, 1}
	shortCredibility = []float64{0.34, 0.51, 0.67, 0.81, 0.92, 1}
)

const fewestYears = 5

func (s Specific) hasFactor() bool { return s.NonProportional != nil || s.Layer != nil }

func (s Specific) validate() error {
	var faults check.List
	faults.AtLeast("years", float64(s.Years), fewestYears)
	faults.That(s.PremiumSD != nil || s.ReserveSD != nil || s.hasFactor(), "years", "there is no estimate; give premium_sd, reserve_sd, non_proportional_factor or layer")
	faults.Share("premium_sd", check.Or(s.PremiumSD, 0))
	faults.Share("reserve_sd", check.Or(s.ReserveSD, 0))
	faults.Share("non_proportional_factor", check.Or(s.NonProportional, 0))
	if l := s.Layer; l != nil {
		faults.That(s.NonProportional == nil, "layer", "non_proportional_factor is given too; keep one of the two")
		faults.Above("layer.mean", l.Mean, 0)
		faults.Above("layer.cv", l.CV, 0)
		faults.Above("layer.retention", l.Retention, 0)
		faults.Positive("layer.limit", l.Limit)
		faults.That(faults.Err() != nil || l.factor() <= 1, "layer", "its amounts are too far apart to give a factor; check their units")
	}
	return faults.Err()
}

// blend returns c·own + (1 − c)·market, or market if there is no estimate.
func (s Specific) blend(p parameters, own *float64, market float64) float64 {
	if own == nil {
		return market
	}
	table := shortCredibility
	if p.longTail {
		table = longCredibility
	}
	c := table[min(s.Years-fewestYears, len(table)-1)]
	return c**own + (1-c)*market
}

func (s Specific) factor() *float64 {
	if s.Layer == nil {
		return s.NonProportional
	}
	factor := s.Layer.factor()
	return &factor
}

// factor returns √(E[net²]/E[Y²]), where net = min(Y, b₁) + (Y − b₂)⁺. Money is in mean claims.
func (l Layer) factor() float64 {
	second := 1 + l.CV*l.CV
	sigma := math.Sqrt(math.Log1p(l.CV * l.CV))
	// above returns E[Y^k; Y > b] / E[Y^k].
	above := func(k, b float64) float64 { return distuv.UnitNormal.CDF((k-0.5)*sigma - math.Log(b)/sigma) }
	retention := l.Retention / l.Mean
	net := second*(1-above(2, retention)) + retention*retention*above(0, retention)
	if l.Limit != nil {
		// Past the top, the net claim is Y − width instead of the retention.
		width := *l.Limit / l.Mean
		top := retention + width
		net += second*above(2, top) - 2*width*above(1, top) + (width*width-retention*retention)*above(0, top)
	}
	return min(math.Sqrt(net/second), 1)
}
