package law

import (
	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate/internal/check"
)

// Curve names one of Bernegger's (1997) exposure curves, by C or by B and G.
type Curve struct {
	C *float64 `yaml:"c" doc:"The Swiss Re curve: 1.5, 2, 3 and 4 are Y1 to Y4, and 5 is Lloyd's."`
	B *float64 `yaml:"b" doc:"The MBBEFD parameter that shapes partial losses."`
	G *float64 `yaml:"g" doc:"The MBBEFD parameter that is 1 over the probability of a total loss."`
}

func (c Curve) check(faults *check.List) {
	switch {
	case c.C != nil && c.B == nil && c.G == nil:
		within(faults, "c", *c.C, 0, 10)
	case c.C == nil && c.B != nil && c.G != nil:
		if *c.B != 0 {
			within(faults, "b", *c.B, 1e-30, 1e30)
		}
		within(faults, "g", *c.G, 1, 1e30)
	default:
		faults.That(false, "c", "give either c, for a Swiss Re curve, or both b and g")
	}
}

// scaledTo returns the law of the damage to a risk that can lose maximum.
func (c Curve) scaledTo(maximum float64) distributions.Severity {
	switch {
	case c.C != nil:
		return distributions.SwissRe(*c.C, maximum)
	case *c.B == 0: // Bernegger defines every loss to be total here
		return distributions.Constant{Value: maximum}
	default:
		return distributions.MBBEFD{B: *c.B, G: *c.G, Maximum: maximum}
	}
}
