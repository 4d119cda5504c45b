// Package lifecat prices catastrophe excess-of-loss cover on a life portfolio (Ekheden 2008).
// It knows no file and no fit.
package lifecat

import (
	"cmp"
	"math"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/internal/years"
	"github.com/tailrace/tailrace/simulate/law"
	"github.com/tailrace/tailrace/simulate/risk"
	"github.com/tailrace/tailrace/simulate/treaty"
)

// Config describes one scenario.
type Config struct {
	Method    simulate.Method `yaml:"method" enum:"fft panjer monte_carlo" doc:"How the year's loss is computed; by default fft, wherever the terms allow."`
	Years     *int            `yaml:"years" doc:"The number of simulated years, under monte_carlo."`
	Levels    risk.Levels     `yaml:"levels" doc:"The probabilities of var and tvar."`
	Frequency law.Count       `yaml:"frequency" doc:"The law of the number of catastrophes."`
	Deaths    Deaths          `yaml:"deaths" doc:"The law of a catastrophe's death toll."`
	Insured   Insured         `yaml:"insured" doc:"The law of the insured among the dead."`
	Sums      law.Severity    `yaml:"sums" doc:"The law of each sum insured."`
	Regions   []Region        `yaml:"regions" doc:"Independent regions under the one contract; a law that a region omits is the simulation's."`
	Contract  Contract        `yaml:"contract,required" doc:"The cover."`
	Premium   risk.Premium    `yaml:"premium" doc:"How it is priced; by default at the pure premium."`
}

// Region is one source of catastrophes. A law with no Model is taken from the Config.
type Region struct {
	Name      string       `yaml:"name,key" doc:"The subject of the region's figures."`
	Frequency law.Count    `yaml:"frequency" doc:"The law of the region's number of catastrophes."`
	Deaths    Deaths       `yaml:"deaths" doc:"The law of its death tolls."`
	Insured   Insured      `yaml:"insured" doc:"The law of the insured among its dead."`
	Sums      law.Severity `yaml:"sums" doc:"The law of its sums insured."`
}

// Contract pays min((Z − Retention)⁺, Limit) for a catastrophe that kills at least MinLives
// insured, whose sums add up to Z.
type Contract struct {
	MinLives  int      `yaml:"min_lives" doc:"The fewest insured deaths that make a claim."`
	Retention float64  `yaml:"retention,required" doc:"The part of each catastrophe that the insurer keeps."`
	Limit     *float64 `yaml:"limit" doc:"The width of the layer; unlimited if absent."`
}

func (c Contract) layer() treaty.Layer {
	return treaty.Layer{Retention: c.Retention, Limit: check.Or(c.Limit, math.Inf(1))}
}

// Validate checks the terms.
func (c Contract) Validate() error {
	var faults check.List
	faults.AtLeast("min_lives", float64(c.MinLives), 0)
	faults.AtLeast("retention", c.Retention, 0)
	faults.Positive("limit", c.Limit)
	return faults.Err()
}

// Validate checks the settings.
func (c Config) Validate() error {
	var faults check.List
	faults.OneOf("method", string(cmp.Or(c.Method, simulate.FFT)), "fft", "panjer", "monte_carlo")
	years.Validate(&faults, c.Years)
	faults.Under("", c.Levels.Validate())
	faults.Under("", c.shared().validate())
	for _, r := range c.Regions {
		faults.That(r.Name != contract.Name && r.Name != "", "regions."+r.Name, "a region needs a name other than %q", contract.Name)
		faults.Under("regions."+r.Name, r.validate())
	}
	for _, r := range c.regions() {
		prefix := ""
		if c.Regions != nil {
			prefix = "regions." + r.Name + "."
		}
		const missing = "is missing; write out its law, or name a fit"
		faults.That(r.Frequency.Model != "", prefix+"frequency", missing)
		faults.That(r.Deaths.Model != "", prefix+"deaths", missing)
		faults.That(r.Insured.Model != "", prefix+"insured", missing)
		faults.That(r.Sums.Model != "", prefix+"sums", missing)
		faults.That(r.Deaths.LowerTo == nil || r.Frequency.Model != "binomial", prefix+"frequency", "a binomial count cannot move to a lower threshold; use poisson or negative_binomial")
	}
	faults.That(c.Regions == nil || len(c.Regions) > 0, "regions", "name at least one region, or remove the key")
	faults.Under("contract", c.Contract.Validate())
	faults.Under("premium", c.Premium.Validate(c.Contract.Limit != nil))
	return faults.Err()
}

// validate checks the laws that are stated.
func (r Region) validate() error {
	var faults check.List
	if r.Frequency.Model != "" {
		faults.Under("frequency", r.Frequency.Validate())
	}
	if r.Deaths.Model != "" {
		faults.Under("deaths", r.Deaths.validate())
	}
	if r.Insured.Model != "" {
		faults.Under("insured", r.Insured.validate())
	}
	if r.Sums.Model != "" {
		faults.Under("sums", r.Sums.Validate())
	}
	return faults.Err()
}

func (c Config) shared() Region {
	return Region{contract.Name, c.Frequency, c.Deaths, c.Insured, c.Sums}
}

// regions returns every region with its laws filled in.
func (c Config) regions() []Region {
	if c.Regions == nil {
		return []Region{c.shared()}
	}
	all := make([]Region, len(c.Regions))
	for i, r := range c.Regions {
		if r.Frequency.Model == "" {
			r.Frequency = c.Frequency
		}
		if r.Deaths.Model == "" {
			r.Deaths = c.Deaths
		}
		if r.Insured.Model == "" {
			r.Insured = c.Insured
		}
		if r.Sums.Model == "" {
			r.Sums = c.Sums
		}
		all[i] = r
	}
	return all
}

// source is a region's laws, built and moved to their lower threshold.
type source struct {
	name    string
	count   distributions.Count
	toll    distributions.GPD // the toll is its floor
	insured Insured
	sums    distributions.Severity
}

func (c Config) sources() []source {
	var all []source
	for _, r := range c.regions() {
		toll, share := r.Deaths.law()
		all = append(all, source{r.Name, r.Frequency.Law().Thinned(1 / share), toll, r.Insured, r.Sums.Law()})
	}
	return all
}

// idle reports whether the source never causes a loss.
func (s source) idle() bool {
	return s.count.Mean == 0 || s.insured.Mean == 0 || s.sums.Survival(0) == 0
}

// tailIndex returns the order from which on a catastrophe's total has no moment.
func (s source) tailIndex() float64 {
	if s.idle() {
		return math.Inf(1)
	}
	return min(s.toll.TailIndex(), s.sums.TailIndex())
}
