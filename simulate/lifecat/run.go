package lifecat

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/risk"
)

var contract = simulate.Subject{Name: "contract", Basis: simulate.Ceded}

// Run computes each scenario. Those that name no method all get the same one: fft, or monte_carlo if any
// of them is too wide for it. Sampled scenarios share their random numbers.
func Run(ctx context.Context, scenarios []Config, opts simulate.Options) ([]simulate.Result, error) {
	if err := check.Each(scenarios); err != nil {
		return nil, err
	}
	if err := afford(scenarios, simulate.FFT); err != nil {
		return nil, err
	}
	if opts.KeepYears {
		if err := affordKeeping(scenarios); err != nil {
			return nil, err
		}
	}
	results, usual := make([]simulate.Result, len(scenarios)), simulate.FFT
	for i, c := range scenarios {
		method := cmp.Or(c.Method, usual)
		if method == simulate.MonteCarlo {
			continue
		}
		var err error
		switch results[i], err = exact(ctx, c, method); {
		case tooWide(err) && c.Method == "":
			usual = simulate.MonteCarlo
			err = afford(scenarios, usual)
		case tooWide(err):
			err = fmt.Errorf("method: %w", err)
		}
		if err != nil {
			return nil, err
		}
	}
	for i, c := range scenarios {
		if cmp.Or(c.Method, usual) != simulate.MonteCarlo {
			continue
		}
		var err error
		if results[i], err = monteCarlo(ctx, c, opts); err != nil && !errors.Is(err, simulate.ErrSkipPass) {
			return nil, err
		}
		if c.Method == "" {
			results[i].Warnings = append(results[i].Warnings, fmt.Sprintf("the years are simulated, because a cover here reaches past the %d insured deaths in one catastrophe that an exact price follows", mostLives))
		}
	}
	if opts.KeepYears {
		opts.Delegate = nil // a delegate sees the same passes whether years are kept or not
		if err := addYears(ctx, scenarios, results, opts); err != nil {
			return nil, err
		}
	}
	return results, nil
}

// afford refuses the sampled scenarios that cannot fit, given the method of those that name none.
func afford(scenarios []Config, usual simulate.Method) error {
	for _, c := range scenarios {
		if cmp.Or(c.Method, usual) == simulate.MonteCarlo {
			if err := c.afford(); err != nil {
				return err
			}
		}
	}
	return nil
}

// outcome is what a method finds out about the contract's year.
type outcome struct {
	annual, largest       risk.Loss
	regions               []risk.Moments
	attaching, exhausting simulate.Estimate
}

func (c Config) report(o outcome) simulate.Result {
	result := risk.Describe(contract, o.annual, c.Levels)
	result.Curves = append(result.Curves, risk.Occurrence(contract, o.largest)...)
	c.Premium.Quote(&result, contract, risk.Cover{Loss: o.annual, Limit: c.Contract.layer().Limit})
	result.Add(contract, "attachment_probability", o.attaching)
	if c.Contract.Limit != nil {
		result.Add(contract, "exhaustion_probability", o.exhausting)
	}
	if math.IsNaN(result.Get(contract, "sd", 0).Value) {
		result.Warnings = append(result.Warnings, "contract: the tail is too heavy for an unlimited cover to have a variance, so the moments that do not exist are null; set a limit")
	}
	for i, r := range c.Regions {
		subject := simulate.Subject{Name: r.Name, Basis: simulate.Ceded}
		result.Add(subject, "mean", o.regions[i].Mean)
		result.Add(subject, "sd", o.regions[i].SD)
	}
	for _, r := range c.regions() {
		r.describeMove(&result)
	}
	return result
}
