package treaty

import (
	"fmt"
	"math"

	"github.com/tailrace/tailrace/simulate/internal/check"
)

// IndexClause raises a layer's terms with an index, so that insurer and reinsurer share the inflation
// until a claim is paid. Claims are taken to be in the money in which they are paid.
type IndexClause struct {
	Inflation float64   `yaml:"inflation,required" doc:"The index's yearly rise."`
	Payments  []float64 `yaml:"payments,required" doc:"The share of a claim that is paid 0, 1, 2… years after the treaty begins."`
	Franchise float64   `yaml:"franchise" doc:"A rise of the index up to this is ignored; a larger one counts in full."`
	Margin    float64   `yaml:"margin" doc:"Only the rise of the index beyond this counts, as in a severe-inflation clause."`
}

func (c IndexClause) validate() error {
	var faults check.List
	faults.Above("inflation", c.Inflation, -1)
	faults.AtLeast("franchise", c.Franchise, 0)
	faults.AtLeast("margin", c.Margin, 0)
	total := 0.0
	for i, share := range c.Payments {
		faults.Share(fmt.Sprintf("payments.%d", i), share)
		total += share
	}
	faults.That(math.Abs(total-1) < 1e-6, "payments", "must add up to 1, not %g", total)
	return faults.Err()
}

// factor returns the payments over the same payments deflated to the treaty's start.
func (c *IndexClause) factor() float64 {
	if c == nil {
		return 1
	}
	paid, deflated := 0.0, 0.0
	for year, share := range c.Payments {
		index := math.Pow(1+c.Inflation, float64(year))
		if index <= 1+c.Franchise {
			index = 1
		}
		paid, deflated = paid+share, deflated+share/max(index/(1+c.Margin), 1)
	}
	return paid / deflated
}
