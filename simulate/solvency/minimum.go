package solvency

import (
	"cmp"

	"github.com/tailrace/tailrace/simulate/internal/check"
)

// MCR holds what the minimum capital requirement needs beyond the segments.
type MCR struct {
	Floor       *float64 `yaml:"floor" doc:"The absolute floor, in the project's money; none by default."`
	OtherLinear *float64 `yaml:"other_linear" doc:"The linear MCR of life and health business."`
}

// minimum returns the linear MCR, and the MCR: that held within 25% to 45% of the SCR, then floored.
func (c Config) minimum(scr float64) (linear, mcr float64) {
	linear = check.Or(c.MCR.OtherLinear, 0)
	for _, s := range c.Segments {
		p, v := standard[position(s.Name)], s.total()
		linear += p.alpha*check.Or(s.Provisions, v.Reserve) + p.beta*check.Or(s.WrittenPremium, cmp.Or(v.LastPremium, v.Premium))
	}
	return linear, max(min(max(linear, 0.25*scr), 0.45*scr), check.Or(c.MCR.Floor, 0))
}
