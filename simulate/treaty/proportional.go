package treaty

import (
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/simulate/internal/check"
)

// Commission is what the reinsurer pays back, as a rate on the ceded premium.
type Commission struct {
	Rate       float64   `yaml:"rate,scalar" doc:"A fixed rate."`
	LossRatios []float64 `yaml:"loss_ratios" doc:"The ascending edges of a scale; an edge belongs to the step below it."`
	Rates      []float64 `yaml:"rates" doc:"The rate of each step, one more than the edges; on a linear scale, the rate at each edge."`
	Linear     bool      `yaml:"linear" doc:"Whether the rate slides in a straight line from edge to edge."`
}

func (c Commission) at(lossRatio float64) float64 {
	if c.Rates == nil {
		return c.Rate
	}
	step, _ := slices.BinarySearch(c.LossRatios, lossRatio)
	if !c.Linear || step == 0 {
		return c.Rates[step]
	}
	if step == len(c.LossRatios) {
		return c.Rates[step-1]
	}
	along := (lossRatio - c.LossRatios[step-1]) / (c.LossRatios[step] - c.LossRatios[step-1])
	return c.Rates[step-1] + along*(c.Rates[step]-c.Rates[step-1])
}

// ProfitShare pays back Share of what is left of the ceded premium after losses, commission and Margin.
type ProfitShare struct {
	Share  float64 `yaml:"share,required" doc:"The insurer's share of the profit."`
	Margin float64 `yaml:"margin" doc:"The reinsurer's allowance for expenses, as a rate on the ceded premium."`
}

// LossCorridor returns to the insurer a share of the ceded losses between two loss ratios.
type LossCorridor struct {
	From  float64  `yaml:"from,required" doc:"The loss ratio at which the corridor opens."`
	To    float64  `yaml:"to,required" doc:"The loss ratio at which it closes."`
	Share *float64 `yaml:"share" doc:"The share that the insurer takes back; all by default."`
}

// CommissionVaries reports whether the commission depends on the year's losses.
func (t Treaty) CommissionVaries() bool { return t.Commission.Rates != nil || t.ProfitShare != nil }

// CommissionOn returns the commission and profit share for a year in which the reinsurer, after any
// corridor, paid loss on the premium.
func (t Treaty) CommissionOn(premium, loss float64) float64 {
	if premium == 0 {
		return 0
	}
	commission := premium * t.Commission.at(loss/premium)
	if p := t.ProfitShare; p != nil {
		commission += p.Share * max(premium*(1-p.Margin)-commission-loss, 0)
	}
	return commission
}

func (t Treaty) validateProportional() error {
	var faults check.List
	c := t.Commission
	faults.Share("commission", c.Rate)
	if c.Rates != nil || c.LossRatios != nil {
		want := len(c.LossRatios) + 1
		if c.Linear {
			want = max(len(c.LossRatios), 1)
		}
		faults.That(c.Rate == 0, "commission.rate", "give a rate or a scale, not both")
		faults.That(len(c.Rates) == want && len(c.LossRatios) > 0, "commission.rates", "%d loss_ratios need %d rates, not %d", len(c.LossRatios), want, len(c.Rates))
	}
	for i, rate := range c.Rates {
		faults.Share(fmt.Sprintf("commission.rates.%d", i), rate)
	}
	for i := 1; i < len(c.LossRatios); i++ {
		faults.Above(fmt.Sprintf("commission.loss_ratios.%d", i), c.LossRatios[i], c.LossRatios[i-1])
	}
	if p := t.ProfitShare; p != nil {
		faults.Share("profit_share.share", p.Share)
		faults.Share("profit_share.margin", p.Margin)
	}
	if l := t.LossCorridor; l != nil {
		faults.AtLeast("loss_corridor.from", l.From, 0)
		faults.Above("loss_corridor.to", l.To, l.From)
		faults.Share("loss_corridor.share", check.Or(l.Share, 1))
	}
	return faults.Err()
}
