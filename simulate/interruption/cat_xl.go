package interruption

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/risk"
)

// locate returns the amount of an edge, or NaN where too few years have a loss.
func (b book) locate(e Edge, direct account) simulate.Estimate {
	switch e.Rule {
	case "mean":
		return simulate.Exact(direct.mean.Value / b.anyLoss())
	case "quantile":
		struck := slices.DeleteFunc(slices.Clone(direct.loss.Years), func(x float64) bool { return x == 0 })
		if len(struck) < 2 {
			return simulate.Exact(math.NaN())
		}
		return risk.VaR(risk.Sample{Years: struck}, e.Level)
	default:
		return simulate.Exact(*e.Amount)
	}
}

// reinsure returns the ceded and net figures. An edge that is a sampled quantile has an error, so
// each figure's error grows by the change that moving the edge so far brings.
func (b book) reinsure(direct account) (simulate.Result, error) {
	lower, upper := b.CatXL.edges()
	retention, top := b.locate(lower, direct), b.locate(upper, direct)
	if math.IsNaN(retention.Value + top.Value) {
		return simulate.Result{}, errors.New("cat_xl: too few years have a loss for its rules; raise years, or give retention and top as amounts")
	}
	if top.Value <= retention.Value {
		return simulate.Result{}, fmt.Errorf("cat_xl.top: %.8g is not above the retention of %.8g; raise it, or lower the retention", top.Value, retention.Value)
	}
	r := b.cede(direct, retention.Value, top.Value)
	for _, shift := range [][2]float64{{retention.Error, 0}, {0, top.Error}} {
		if shift[0]+shift[1] == 0 {
			continue
		}
		moved := b.cede(direct, retention.Value-shift[0], top.Value+shift[1])
		for i, m := range r.Metrics {
			if change := math.Abs(moved.Get(m.Subject, m.Metric, m.Level).Value - m.Value); change > 0 {
				r.Metrics[i].Error += change
			}
		}
	}
	r.Add(ceded, "retention", retention)
	r.Add(ceded, "top", top)
	r.Add(ceded, "limit", minus(top, retention))
	return r, nil
}

func (b book) cede(direct account, retention, top float64) simulate.Result {
	losses, limit := direct.loss.Years, top-retention
	recovered := risk.Sample{Years: make([]float64, len(losses))}
	control := risk.Control{Years: losses, Share: 1, Mean: direct.mean.Value}
	if sd := direct.loss.Known.SD.Value; sd > 0 {
		control.Variance = sd * sd
	}
	kept := risk.Sample{Years: make([]float64, len(losses)), TailIndex: direct.loss.TailIndex, Controls: []risk.Control{control}}
	for year, x := range losses {
		recovered.Years[year] = min(max(x-retention, 0), limit)
		kept.Years[year] = min(x, retention) + max(x-top, 0) // unlike x − recovery, keeps the atom at the retention exact
	}
	r := risk.Describe(ceded, recovered, b.Levels)
	r.Years = []simulate.YearLosses{{Subject: ceded, Sum: recovered.Years}, {Subject: net, Sum: kept.Years}}
	cover := b.price(&r, ceded, b.CatXL.Premium, recovered, risk.Cover{Loss: recovered, Limit: limit, Relief: func() simulate.Estimate {
		return minus(risk.VaR(direct.loss, risk.SolvencyLevel), risk.VaR(kept, risk.SolvencyLevel))
	}})
	b.addPremiums(&r, ceded, cover)
	r.Add(ceded, "rate_on_line", cover.premium.Affine(0, 1/limit))

	r.Merge(risk.Describe(net, kept, b.Levels))
	rest := account{kept, minus(direct.mean, cover.mean), minus(direct.pure, cover.pure), minus(direct.premium, cover.premium)}
	b.addPremiums(&r, net, rest)
	b.addCapital(&r, net, rest)
	return r
}
