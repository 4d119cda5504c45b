package lifecat

import (
	"context"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/internal/years"
)

// affordKeeping refuses year-loss tables that cannot be drawn, or held together.
func affordKeeping(scenarios []Config) error {
	for _, c := range scenarios {
		if err := c.afford(); err != nil {
			return err
		}
		if err := years.Afford(check.Or(c.Years, years.Default), 2*len(scenarios)+3, 0); err != nil {
			return err
		}
	}
	return nil
}

// addYears draws the years of the scenarios that were priced without any. Their figures stay exact.
func addYears(ctx context.Context, scenarios []Config, results []simulate.Result, opts simulate.Options) error {
	for i, c := range scenarios {
		if results[i].Years != nil {
			continue
		}
		sampled, err := monteCarlo(ctx, c, opts)
		if err != nil {
			return err
		}
		results[i].Years = sampled.Years
	}
	return nil
}
