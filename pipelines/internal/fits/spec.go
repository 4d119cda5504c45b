// Package fits carries a project's fit from its table, through package calibrate, to result rows.
// It selects and groups rows, and knows no formula.
//
// A model is one file with a settings struct that implements [Spec], and one line in the registry.
package fits

import (
	"slices"
	"time"

	"github.com/tailrace/tailrace/calibrate"
	"github.com/tailrace/tailrace/internal/table"
)

// Spec is the settings of one fit.
type Spec interface {
	// Validate checks the settings on their own. Each joined error starts with the key at fault.
	Validate() error
	// Table names the table to read. It is empty for a fit that counts another fit's rows.
	Table() string
	// Of names the fit whose rows are counted, or is empty.
	Of() string
	// Law returns a law of the fit's kind with valid placeholder values, for checking a simulation
	// before the fit has run. It returns false if the fit describes no law.
	Law() (Law, bool)
	// Parameters names the estimates.
	Parameters() []string

	selection() *Selection
	// bind looks up the model's columns through b. The estimator is used only if b found them all.
	bind(b *binder, in Input) estimator
	// law returns the law that a fit of this model stands for.
	law(fit *calibrate.Fit) Law
}

// estimator is a model bound to the columns of a table.
type estimator struct {
	// uses reports whether a complete row enters the likelihood. Nil means that every row does.
	uses func(row int) bool
	// fit fits one group's complete rows, used or not. It runs concurrently with other groups.
	fit func(rows []int, weights []float64) (*calibrate.Fit, error)
}

// Input is what a fit reads.
type Input struct {
	// Table is the fit's table or, for a fit with of, the other fit's.
	Table *table.Table
	// Of and OfResult are the settings and the result of the fit that of names.
	Of       Spec
	OfResult *Result
	// Jobs is the number of groups fitted at once. It changes no result.
	Jobs int
	// Seed is the stage's seed, for a model that draws.
	Seed uint64
	// AsOf, unless zero, is the last observed day.
	AsOf time.Time
}

var registry = []struct {
	model string
	empty func() Spec
}{
	{"beta_binomial", func() Spec { return &betaBinomial{} }},
	{"capm", func() Spec { return &capm{} }},
	{"copula", func() Spec { return &copula{} }},
	{"discrete_gpd", func() Spec { return &discreteGPD{} }},
	{"expense_ratio", func() Spec { return &expenseRatio{} }},
	{"fixed_effects", func() Spec { return &fixedEffects{} }},
	{"gamma", func() Spec { return newSeverity("gamma") }},
	{"gpd", func() Spec { return &gpd{} }},
	{"lognormal", func() Spec { return newSeverity("lognormal") }},
	{"lomax", func() Spec { return newSeverity("lomax") }},
	{"loss_ratio", func() Spec { return &lossRatio{} }},
	{"negative_binomial", func() Spec { return &negativeBinomial{} }},
	{"pareto", func() Spec { return &pareto{} }},
	{"poisson", func() Spec { return &poisson{} }},
	{"weibull", func() Spec { return newSeverity("weibull") }},
}

// Models returns the names that model accepts, sorted.
func Models() []string {
	names := make([]string, len(registry))
	for i, entry := range registry {
		names[i] = entry.model
	}
	return names
}

// New returns a pointer to empty settings for one model or for a list of candidate severities, or
// false if the names are neither.
func New(models []string) (Spec, bool) {
	if len(models) > 1 && !slices.ContainsFunc(models, func(model string) bool { return severityLaws[model].fit == nil }) {
		return newSeverity(models...), true
	}
	for _, entry := range registry {
		if len(models) == 1 && entry.model == models[0] {
			return entry.empty(), true
		}
	}
	return nil, false
}
