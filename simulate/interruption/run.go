package interruption

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/internal/years"
	"github.com/tailrace/tailrace/simulate/risk"
)

var (
	gross = simulate.Subject{Name: simulate.Total, Basis: simulate.Gross}
	net   = simulate.Subject{Name: simulate.Total, Basis: simulate.Net}
	ceded = simulate.Subject{Name: "cat_xl", Basis: simulate.Ceded}
)

// Run computes each scenario, on the same random numbers.
func Run(ctx context.Context, scenarios []Config, opts simulate.Options) ([]simulate.Result, error) {
	if err := check.Each(scenarios); err != nil {
		return nil, err
	}
	for _, c := range scenarios {
		if err := years.Afford(check.Or(c.Years, years.Default), 3*len(scenarios)+4, 0); opts.KeepYears && err != nil {
			return nil, err
		}
	}
	results := make([]simulate.Result, len(scenarios))
	for i, c := range scenarios {
		var err error
		if results[i], err = newBook(c).run(ctx, opts); err != nil && !errors.Is(err, simulate.ErrSkipPass) {
			return nil, err
		}
		if !opts.KeepYears {
			results[i].Years = nil
		}
	}
	return results, nil
}

// account is a loss with the premiums that stand against it, before and after expenses are added.
type account struct {
	loss                risk.Sample
	mean, pure, premium simulate.Estimate
}

func minus(a, b simulate.Estimate) simulate.Estimate { return risk.Sum(a, b.Affine(0, -1)) }

func (b book) run(ctx context.Context, opts simulate.Options) (simulate.Result, error) {
	losses, err := b.draw(ctx, opts)
	if err != nil {
		return simulate.Result{}, err
	}
	moments := b.moments()
	loss := risk.Sample{Years: losses, TailIndex: b.claim.TailIndex(), Known: &moments}
	r := risk.Describe(gross, loss, b.Levels)
	r.Years = []simulate.YearLosses{{Subject: gross, Sum: losses}}
	r.Warnings = append(r.Warnings, b.warnings()...)
	r.Add(gross, "lockdown_probability", simulate.Exact(b.lockdown))
	direct := b.price(&r, gross, b.Premium, loss, risk.Cover{Loss: loss})
	b.addPremiums(&r, gross, direct)
	b.addCapital(&r, gross, direct)
	if b.CatXL == nil {
		return r, nil
	}
	reinsured, err := b.reinsure(direct)
	r.Merge(reinsured)
	return r, err
}

func (b book) warnings() []string {
	var warnings []string
	if claims := b.firms * b.ClaimProbability; b.Surge != nil && (claims < b.Surge.From || claims > b.Surge.To) {
		warnings = append(warnings, fmt.Sprintf("surge: a lockdown brings %.0f claims on average, outside the range from %v to %v; check that the range suits this portfolio", claims, b.Surge.From, b.Surge.To))
	}
	if mean := distributions.Moment(b.claim, 1); b.Firms != nil && math.Abs(mean-1) > 1e-9 {
		warnings = append(warnings, fmt.Sprintf("severity: its mean of %.6g is replaced by each firm's loss_of_profit; give it a mean of 1 to confirm that", mean))
	}
	return warnings
}

func (b book) price(r *simulate.Result, subject simulate.Subject, p Premium, loss risk.Sample, cover risk.Cover) account {
	pure, err := p.Price(cover)
	if err != nil {
		r.Warnings = append(r.Warnings, subject.Name+": "+err.Error())
	}
	return account{loss, loss.Moments().Mean, pure, pure.Affine(p.PerRisk*b.firms, 1)}
}

func (b book) addPremiums(r *simulate.Result, subject simulate.Subject, a account) {
	r.Add(subject, "fair_premium", a.mean)
	r.Add(subject, "pure_premium", a.pure)
	r.Add(subject, "premium", a.premium)
	r.Add(subject, "premium_per_risk", a.premium.Affine(0, 1/b.firms))
	r.Add(subject, "expected_profit", minus(a.pure, a.mean))
}

func (b book) addCapital(r *simulate.Result, subject simulate.Subject, a account) {
	worst := risk.VaR(a.loss, risk.SolvencyLevel)
	scr := minus(worst, a.premium)
	r.Add(subject, "scr", scr)
	r.Add(subject, "scr_per_risk", scr.Affine(0, 1/b.firms))
	r.Add(subject, "scr_standard_formula", a.premium.Affine(0, 3*b.sigma()))
	profitability := simulate.Exact(math.NaN())
	if scr.Value > 0 {
		profitability = risk.Ratio(minus(a.pure, a.mean), scr)
	}
	r.Add(subject, "profit_over_scr", profitability)
	// The premium and the SCR add up to the value at risk, which is then taken as it stands.
	funds := simulate.Estimate{Value: worst.Value}
	if b.Capital != nil {
		funds = a.premium.Affine(*b.Capital, 1)
	}
	r.Add(subject, "failure_probability", exceeds(a.loss.Years, funds))
}

// exceeds returns the share of the years above an amount, whose own error it takes on.
func exceeds(losses []float64, amount simulate.Estimate) simulate.Estimate {
	if math.IsNaN(amount.Value) {
		return amount
	}
	above := func(x float64) simulate.Estimate { return risk.Frequency(losses, math.Nextafter(x, math.Inf(1))) }
	p := above(amount.Value)
	p.Error += (above(amount.Value-amount.Error).Value - above(amount.Value+amount.Error).Value) / 2
	return p
}
