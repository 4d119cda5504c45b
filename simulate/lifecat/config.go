// Package lifecat prices catastrophe excess-of-loss cover on a life portfolio (Ekheden 2008).
// It knows no file and no fit.
package lifecat

import (
	"math"

	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/internal/years"
	"github.com/tailrace/tailrace/simulate/law"
	"github.com/tailrace/tailrace/simulate/risk"
	"github.com/tailrace/tailrace/simulate/treaty"
)

// Config describes one scenario.
type Config struct {
	Years     *int         `yaml:"years" doc:"The number of simulated years."`
	Levels    risk.Levels  `yaml:"levels" doc:"The probabilities of var and tvar."`
	Frequency law.Count    `yaml:"frequency,required" doc:"The law of the number of catastrophes."`
	Deaths    Deaths       `yaml:"deaths,required" doc:"The law of a catastrophe's death toll."`
	Insured   Insured      `yaml:"insured,required" doc:"The law of the insured among the dead."`
	Sums      Sums         `yaml:"sums,required" doc:"The law of each sum insured."`
	Contract  Contract     `yaml:"contract,required" doc:"The cover."`
	Premium   risk.Premium `yaml:"premium" doc:"How it is priced; by default at the pure premium."`
}

// Deaths is the law of a death toll X: P(X ≥ x) = (1 + Shape·(x − Threshold)/Scale)^(−1/Shape).
type Deaths struct {
	Model     string  `yaml:"model,required,kind" enum:"discrete_gpd" doc:"The law."`
	Threshold float64 `yaml:"threshold,required" doc:"The smallest toll that counts as a catastrophe."`
	Scale     float64 `yaml:"scale,required" doc:"The scale."`
	Shape     float64 `yaml:"shape,required" doc:"The shape."`
}

// Insured is the law of the insured among X dead: binomial, at a share drawn from
// Beta(d·Mean, d·(1 − Mean)), where d is Theta·ln X or Concentration.
type Insured struct {
	Model         string   `yaml:"model,required,kind" enum:"beta_binomial binomial" doc:"The law."`
	Mean          float64  `yaml:"mean,required" doc:"The insurer's share of the population."`
	Theta         *float64 `yaml:"theta" of:"beta_binomial" doc:"The concentration per unit of ln(deaths); small values cluster the insured."`
	Concentration *float64 `yaml:"concentration" of:"beta_binomial" doc:"A concentration that does not depend on the toll."`
}

// concentration returns d for a death toll; +Inf is the binomial law.
func (in Insured) concentration(deaths float64) float64 {
	if in.Theta != nil {
		return *in.Theta * math.Log(deaths)
	}
	return check.Or(in.Concentration, math.Inf(1))
}

// Sums is the law of one sum insured.
type Sums struct {
	Model string  `yaml:"model,required,kind" enum:"constant" doc:"The law."`
	Value float64 `yaml:"value,required" of:"constant" doc:"The sum on every life."`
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

// Validate checks the settings.
func (c Config) Validate() error {
	var faults check.List
	years.Validate(&faults, c.Years)
	faults.Under("", c.Levels.Validate())
	faults.Under("frequency", c.Frequency.Validate())
	if faults.AtLeast("deaths.threshold", c.Deaths.Threshold, 1) {
		faults.That(c.Deaths.Threshold == math.Floor(c.Deaths.Threshold), "deaths.threshold", "must be a whole number, not %g", c.Deaths.Threshold)
	}
	faults.Above("deaths.scale", c.Deaths.Scale, 0)
	faults.Finite("deaths.shape", c.Deaths.Shape)
	faults.Share("insured.mean", c.Insured.Mean)
	if c.Insured.Model != "binomial" {
		faults.That((c.Insured.Theta == nil) != (c.Insured.Concentration == nil), "insured", "needs one of theta and concentration")
	}
	faults.AtLeast("insured.theta", check.Or(c.Insured.Theta, 0), 0)
	faults.AtLeast("insured.concentration", check.Or(c.Insured.Concentration, 0), 0)
	faults.Above("sums.value", c.Sums.Value, 0)
	faults.AtLeast("contract.min_lives", float64(c.Contract.MinLives), 0)
	faults.AtLeast("contract.retention", c.Contract.Retention, 0)
	faults.Positive("contract.limit", c.Contract.Limit)
	faults.Under("premium", c.Premium.Validate(c.Contract.Limit != nil))
	return faults.Err()
}
