package portfolio

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/copula"
	"github.com/tailrace/tailrace/simulate/law"
	"github.com/tailrace/tailrace/simulate/risk"
	"github.com/tailrace/tailrace/simulate/treaty"
)

func gumbel(theta float64) *copula.Node {
	return &copula.Node{Copula: "gumbel", Theta: theta, Lines: []copula.Node{{Line: "a"}, {Line: "b"}}}
}

func countingLine(name string, rate float64) Line {
	return Line{Name: name, Frequency: poisson(rate), Severity: &law.Severity{Model: "constant", Value: 1}}
}

func TestSplitAgreesWithFFT(t *testing.T) {
	for _, claims := range []float64{20, 300, 100_000} {
		for _, severity := range []law.Severity{{Model: "gamma", Shape: 2, Scale: 5}, {Model: "lognormal", Mean: 10, CV: 8}, {Model: "lomax", Shape: 1.8, Scale: 8}} {
			// The retention lets 10 claims a year through, which in the small book is half of them.
			line := Line{Name: "a", Frequency: &law.Count{Model: "negative_binomial", Mean: claims, MixingSD: 0.01}, Severity: &severity}
			exact := Config{Method: simulate.FFT, Years: new(20_000), Lines: []Line{line}, Treaties: []Treaty{layer("xl", severity.Law().InverseSurvival(10/claims), 0, "a")}}
			sampled := exact
			sampled.Method = simulate.MonteCarlo
			results := compute(t, exact, sampled)
			for _, subject := range []simulate.Subject{{Name: "a", Basis: simulate.Gross}, totalNet} {
				want, got := results[0].Get(subject, "var", 0.995), results[1].Get(subject, "var", 0.995)
				if !(math.Abs(got.Value-want.Value) <= 0.001*want.Value+4*got.Error) {
					t.Errorf("%g claims, %s, %v: %+v, want %+v", claims, severity.Model, subject, got, want)
				}
			}
		}
	}
}

func TestCapitalOfAPoissonBook(t *testing.T) {
	line := countingLine("a", 100)
	line.Loading, line.Expenses = 0.1, []Expense{{Name: "all", Rate: 0.2}}
	quota := Treaty{Name: "qs", Treaty: treaty.Treaty{Type: treaty.QuotaShare, Lines: []string{"a"}, Share: new(0.5), Commission: treaty.Commission{Rate: 0.2}}}
	for _, method := range []simulate.Method{"", simulate.MonteCarlo} {
		r := compute(t, Config{Method: method, Capital: new(7.0), Interest: 0.21, Lines: []Line{line}, Treaties: []Treaty{quota}})[0]
		requireClose(t, "premium", r.Get(totalNet, "premium", 0), 137.5/2)
		requireClose(t, "roe", r.Get(totalNet, "roe", 0), 0.21+5*1.1/7)
		requireClose(t, "ruin", r.Get(totalNet, "ruin_probability", 0), distuv.Poisson{Lambda: 100}.Survival(125))
		if scr := r.Get(totalNet, "scr", 0).Value; math.Abs(scr-(127-110)/2.0) > 0.5 || method == "" && math.Abs(scr-8.5) > 1e-9 { // 127 is the 99.5% quantile
			t.Errorf("%q: scr %g", method, scr)
		}
	}
}

func TestDependenceMovesOnlyTheTotal(t *testing.T) {
	free := Config{Years: new(50_000), Lines: []Line{lomaxLine("a", 20, 6), lomaxLine("b", 20, 6)}}
	locked := free
	locked.Dependence = gumbel(1000)
	results := compute(t, free, locked)
	for i, r := range results {
		scr, a, b := r.Get(totalNet, "scr", 0), simulate.Subject{Name: "a", Basis: simulate.Net}, simulate.Subject{Name: "b", Basis: simulate.Net}
		requireClose(t, "allocation", risk.Sum(r.Get(a, "allocated_capital", 0), r.Get(b, "allocated_capital", 0)).Affine(0, 1), scr.Value)
		if got, want := r.Get(a, "var", 0.99), results[0].Get(a, "var", 0.99); got != want {
			t.Errorf("the margin moved from %+v to %+v", want, got)
		}
		benefit := r.Get(totalNet, "diversification_benefit", 0).Value / scr.Value
		if i == 0 && benefit < 0.3 || i == 1 && math.Abs(benefit) > 0.01 {
			t.Errorf("scenario %d: the benefit is %g of the scr", i, benefit)
		}
	}
	requireClose(t, "variance-covariance", results[1].Get(totalNet, "scr_variance_covariance", 0), results[1].Get(totalNet, "scr", 0).Value)
}

func TestTriggers(t *testing.T) {
	for chance, trigger := range map[float64]treaty.Trigger{
		1 - math.Exp(-0.5): {Lines: []string{"b"}, Above: &treaty.Amount{}},
		0.1:                {Probability: new(0.1)},
	} {
		cover := Treaty{Name: "dual", Treaty: treaty.Treaty{Type: treaty.StopLoss, Lines: []string{"a"}, Triggers: []treaty.Trigger{trigger}}}
		r := compute(t, Config{Lines: []Line{countingLine("a", 3), countingLine("b", 0.5)}, Treaties: []Treaty{cover}})[0]
		requireClose(t, fmt.Sprint(trigger), r.Get(ceded("dual"), "mean", 0), 3*chance)
	}
}

// For one reinsurer the default variance is PD(1 − PD)·LGD², and step 2 has a PD of 0.05%.
func TestStandardFormulaFromThePortfolio(t *testing.T) {
	line := countingLine("a", 100)
	line.Segment = "motor_liability"
	quota := Treaty{Name: "qs", CreditQuality: new(2), Treaty: treaty.Treaty{Type: treaty.QuotaShare, Lines: []string{"a"}, Share: new(0.5)}}
	r := compute(t, Config{Lines: []Line{line}, Treaties: []Treaty{quota}})[0]
	counterparty := 3 * math.Sqrt(0.0005*0.9995) * 0.5 * (50 + 0.5*13.5)
	requireClose(t, "premium risk", r.Get(totalNet, "scr_standard_formula", 0), 3*0.1*50)
	requireClose(t, "default", r.Get(totalNet, "scr_default", 0), counterparty)
	requireClose(t, "total", r.Get(totalNet, "scr_total", 0), math.Sqrt(13.5*13.5+13.5*counterparty+counterparty*counterparty))
}

func TestHeavyMixingStillSplits(t *testing.T) {
	line := Line{Name: "a", Frequency: &law.Count{Model: "negative_binomial", Mean: 50_000, MixingSD: 2}, Severity: &law.Severity{Model: "gamma", Shape: 2, Scale: 5}}
	exact := Config{Method: simulate.FFT, Years: new(20_000), Lines: []Line{line}}
	sampled := exact
	sampled.Method = simulate.MonteCarlo
	if large := newSplit(exact.newLine(line).sources[0], math.Inf(1)).large; large > 0.001 {
		t.Fatalf("%g of the claims are drawn one by one", large)
	}
	results := compute(t, exact, sampled)
	requireClose(t, "var", results[1].Get(totalNet, "var", 0.99), results[0].Get(totalNet, "var", 0.99).Value)
}
