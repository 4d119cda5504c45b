package pipelines

import (
	"context"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/interruption"
	"github.com/tailrace/tailrace/simulate/lifecat"
	"github.com/tailrace/tailrace/simulate/pandemic"
	"github.com/tailrace/tailrace/simulate/portfolio"
	"github.com/tailrace/tailrace/simulate/solvency"
	"github.com/tailrace/tailrace/simulate/strickler"
	"github.com/tailrace/tailrace/simulate/surplus"
)

// models is the registry of simulations, under the names that project files use.
var models = map[string]model{
	"business_interruption": runner[interruption.Config](interruption.Run),
	"life_cat_xl":           runner[lifecat.Config](lifecat.Run),
	"pandemic_cover":        runner[pandemic.Config](pandemic.Run),
	"portfolio":             runner[portfolio.Config](portfolio.Run),
	"standard_formula":      runner[solvency.Config](solvency.Run),
	"strickler":             runner[strickler.Config](strickler.Run),
	"surplus":               runner[surplus.Config](surplus.Run),
}

// model hides the type of a simulation's settings.
type model interface {
	describe(d config.Describer, common map[string]*config.Schema) *config.Schema
	check(node *config.Node, path string, from config.Resolver) []config.Problem
	run(ctx context.Context, scenarios []*config.Node, path string, from config.Resolver, opts simulate.Options) ([]simulate.Result, error)
}

type runner[C validator] func(context.Context, []C, simulate.Options) ([]simulate.Result, error)

func (runner[C]) decode(node *config.Node, path string, from config.Resolver) (C, []config.Problem) {
	var settings C
	decoded := config.Decode(node, path, &settings, from)
	if len(decoded.Problems) > 0 {
		return settings, decoded.Problems
	}
	// A value that a fit or a table will supply cannot be judged yet.
	return settings, slices.DeleteFunc(config.Locate(node, path, settings.Validate()), func(p config.Problem) bool {
		return slices.ContainsFunc(decoded.Pending, func(pending string) bool { return strings.HasPrefix(p.Path+".", pending+".") })
	})
}

func (r runner[C]) check(node *config.Node, path string, from config.Resolver) []config.Problem {
	_, problems := r.decode(node, path, from)
	return problems
}

func (r runner[C]) run(ctx context.Context, scenarios []*config.Node, path string, from config.Resolver, opts simulate.Options) ([]simulate.Result, error) {
	settings := make([]C, len(scenarios))
	for i, node := range scenarios {
		var problems []config.Problem
		if settings[i], problems = r.decode(node, path, from); len(problems) > 0 {
			return nil, locatedError(problems)
		}
	}
	return r(ctx, settings, opts)
}
