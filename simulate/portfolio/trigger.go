package portfolio

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mathext"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/years"
	"github.com/tailrace/tailrace/simulate/treaty"
)

// applyTrigger clears what a cover pays in the years in which its n-th trigger does not hold, and
// returns a key for what the trigger measured.
func (h *history) applyTrigger(trigger treaty.Trigger, c *cover, n int, paid []float64) string {
	names := trigger.Lines
	if trigger.Probability != nil {
		names = c.Lines
	}
	var parts []ledger
	premium := 0.0
	for _, l := range h.lines {
		if slices.Contains(names, l.Name) {
			parts, premium = append(parts, h.of(l.Name, simulate.Gross)), premium+l.premium()
		}
	}
	measured := h.add(parts...)
	if trigger.Probability == nil {
		for year, x := range measured.sum {
			if x <= trigger.Threshold(premium) {
				paid[year] = 0
			}
		}
		return fmt.Sprint(h.key, measured.key, premium)
	}
	ranked := make([]int, len(paid))
	for year := range ranked {
		ranked[year] = year
	}
	if trigger.Correlation != 0 {
		slices.SortFunc(ranked, func(a, b int) int { return cmp.Or(cmp.Compare(measured.sum[a], measured.sum[b]), a-b) })
	}
	key, stream := years.NewKey(h.opts, "trigger", c.Name, strconv.Itoa(n)), years.NewStream()
	rho, bar := trigger.Correlation, -mathext.NormalQuantile(*trigger.Probability)
	for rank, year := range ranked {
		if paid[year] > 0 && rho*mathext.NormalQuantile((float64(rank)+0.5)/float64(len(paid)))+math.Sqrt(1-rho*rho)*stream.Start(key, year).NormFloat64() <= bar {
			paid[year] = 0
		}
	}
	return h.key + measured.key + c.Name
}
