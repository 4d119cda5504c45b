package portfolio

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/internal/years"
	"github.com/tailrace/tailrace/simulate/risk"
	"github.com/tailrace/tailrace/simulate/solvency"
)

func (c Config) validateCapital(faults *check.List, lines []string) {
	faults.Above("interest", c.Interest, -1)
	faults.Positive("capital", c.Capital)
	if c.Dependence != nil {
		faults.Under("dependence", c.Dependence.Validate(lines))
	}
	segmented := slices.ContainsFunc(c.Lines, func(l Line) bool { return l.Segment != "" })
	for _, l := range c.Lines {
		err := solvency.ValidateSegment(l.Segment)
		faults.That(!segmented || err == nil, "lines."+l.Name+".segment", "the standard formula needs one on every line: %v", err)
	}
	rated := slices.ContainsFunc(c.Treaties, func(t Treaty) bool { return t.CreditQuality != nil })
	for i, t := range c.Treaties {
		key, step := "treaties."+t.Name+".credit_quality", check.Or(t.CreditQuality, -1)
		faults.That(!rated || step >= 0 && step <= 6, key, "default risk needs a step from 0 to 6 on every treaty")
		faults.That(t.Reinsurer == "" || !slices.ContainsFunc(c.Treaties[:i], func(o Treaty) bool {
			return o.Reinsurer == t.Reinsurer && check.Or(o.CreditQuality, -1) != step
		}), key, "%s has another step on an earlier treaty; make them agree", t.Reinsurer)
	}
}

// addCapital records the capital figures of each line and of the total, gross and net (Selva 2021, chapter 6).
func (e *evaluation) addCapital(ctx context.Context, r *simulate.Result, prices []price) error {
	bases := []simulate.Basis{simulate.Gross, simulate.Net}
	parts := make([]simulate.Result, len(bases))
	err := years.Parallel(ctx, e.opts, len(bases), func(k int) error {
		var accounts []*account
		key, sampled := "", true
		for _, s := range e.subjects {
			if s.Basis == bases[k] {
				a := e.newAccount(s, prices)
				accounts, key, sampled = append(accounts, a), fmt.Sprint(key, s.Subject, a.key, e.result(a)), sampled && a.key != ""
			}
		}
		if sampled {
			parts[k] = recall(e.memo, e.memo.figures, key, func() simulate.Result { return e.capital(accounts) })
		} else {
			parts[k] = e.capital(accounts)
		}
		return nil
	})
	r.Merge(parts[0])
	r.Merge(parts[1])
	e.addStandardFormula(r, prices)
	return err
}

// capital takes the accounts of one basis: the lines', then the total's.
func (e *evaluation) capital(accounts []*account) (r simulate.Result) {
	scrs := make([]simulate.Estimate, len(accounts))
	for i, a := range accounts {
		r.Add(a.Subject, "premium", a.premium)
		p := e.position(a)
		scrs[i] = p.scr
		r.Add(a.Subject, "scr", p.scr)
		if e.Capital == nil {
			continue
		}
		ratio := risk.Ratio(simulate.Exact(a.capital), p.scr)
		if !(p.scr.Value > 0) { // no capital is needed, so no ratio exists
			ratio.Value = math.NaN()
		}
		if math.IsNaN(a.premium.Value) {
			p.ruin.Value = math.NaN()
		}
		r.Add(a.Subject, "roe", e.result(a).Affine(e.Interest, math.Sqrt(1+e.Interest)/a.capital))
		r.Add(a.Subject, "solvency_ratio", ratio)
		r.Add(a.Subject, "ruin_probability", p.ruin)
	}
	if n := len(e.lines); n > 1 {
		benefit := scrs[n].Affine(0, -1)
		for _, scr := range scrs[:n] {
			benefit = risk.Sum(benefit, scr)
		}
		r.Add(accounts[n].Subject, "diversification_benefit", benefit)
		r.Add(accounts[n].Subject, "scr_variance_covariance", e.varianceCovariance(accounts[:n], scrs))
		e.allocate(&r, accounts[:n], accounts[n], scrs[n])
	}
	return r
}

// varianceCovariance joins the lines' unexpected losses by their correlations, and takes off their expected results.
func (e *evaluation) varianceCovariance(lines []*account, scrs []simulate.Estimate) simulate.Estimate {
	total, square := simulate.Exact(0), 0.0
	unexpected := make([]float64, len(lines))
	for i, a := range lines {
		unexpected[i] = scrs[i].Value + e.result(a).Value
		total = risk.Sum(total, risk.Sum(e.result(a).Affine(0, -1), simulate.Estimate{Error: scrs[i].Error, Method: scrs[i].Method}))
		square += unexpected[i] * unexpected[i]
		for j, other := range lines[:i] {
			if !e.joint([]int{i, j}) || unexpected[i] == 0 || unexpected[j] == 0 {
				continue
			}
			if min(e.tailIndex(a.subject), e.tailIndex(other.subject)) <= 2 {
				square = math.NaN()
			}
			square += 2 * stat.Correlation(a.years(), other.years(), nil) * unexpected[i] * unexpected[j]
		}
	}
	return total.Affine(math.Sqrt(square), 1)
}

// allocate shares the scr out by co-TVaR: each line's mean loss in the worst 0.5% of the total's years.
func (e *evaluation) allocate(r *simulate.Result, lines []*account, total *account, scr simulate.Estimate) {
	outgo := total.years()
	bar := risk.VaR(risk.Sample{Years: outgo}, risk.SolvencyLevel).Value
	var worst, tied []int
	for year, x := range outgo {
		if x > bar {
			worst = append(worst, year)
		} else if x == bar {
			tied = append(tied, year)
		}
	}
	worst = append(worst, tied[:min(max(int(float64(len(outgo))*(1-risk.SolvencyLevel))-len(worst), 0), len(tied))]...)
	shares, sum := make([]simulate.Estimate, len(lines)), 0.0
	for i, a := range lines {
		shares[i] = simulate.Estimate{Value: math.NaN(), Method: simulate.MonteCarlo}
		if years := a.years(); len(worst) > 1 && e.tailIndex(a.subject) > 1 {
			shares[i] = risk.Mean(len(worst), func(k int) float64 { return years[worst[k]] }).Affine(a.fixed-a.premium.Value, 1)
		}
		sum += shares[i].Value
	}
	for i, a := range lines {
		r.Add(a.Subject, "co_tvar", shares[i])
		r.Add(a.Subject, "allocated_capital", risk.Product(shares[i].Affine(0, 1/sum), scr))
	}
}
