package solvency

import (
	"math"

	"github.com/tailrace/tailrace/simulate/internal/check"
)

// Operational gives operational risk as an amount, or by the non-life volumes of Article 204.
type Operational struct {
	Amount       *float64 `yaml:"amount,scalar" doc:"The capital itself, in place of the volumes."`
	Premium      float64  `yaml:"premium" doc:"The gross premium earned in the last 12 months."`
	PriorPremium *float64 `yaml:"prior_premium" doc:"The gross premium earned in the 12 months before those; by default the same."`
	Provisions   float64  `yaml:"provisions" doc:"The gross technical provisions without the risk margin."`
}

func (o Operational) validate() error {
	var faults check.List
	faults.That(o.Amount == nil || o == Operational{Amount: o.Amount}, "amount", "give either this or the volumes")
	amounts(&faults, amount{"amount", check.Or(o.Amount, 0)}, amount{"premium", o.Premium},
		amount{"prior_premium", check.Or(o.PriorPremium, 0)}, amount{"provisions", o.Provisions})
	return faults.Err()
}

// capital is 3% of premium, growth past 20% counting twice, or of provisions, up to 30% of the BSCR.
func (o Operational) capital(bscr float64) float64 {
	growth := max(o.Premium-1.2*check.Or(o.PriorPremium, o.Premium), 0)
	return check.Or(o.Amount, min(0.3*bscr, 0.03*max(o.Premium+growth, o.Provisions)))
}

// modules holds the capital of each risk before diversification.
type modules struct {
	market, counterparty, life, health, nonLife, intangibles, operational float64
	premiumAndReserve, typeOne, typeOneSD, lossGivenDefault               float64
}

func (c Config) modules() modules {
	m := modules{market: c.Market, life: c.Life, health: c.Health, intangibles: c.Intangibles, premiumAndReserve: premiumAndReserve(c.Segments)}
	m.nonLife = math.Hypot(pair(m.premiumAndReserve, c.Catastrophe, 0.25), c.Lapse)
	names := make([]singleName, len(c.Counterparties))
	for i, p := range c.Counterparties {
		names[i] = p.singleName()
	}
	m.typeOne, m.typeOneSD, m.lossGivenDefault = typeOne(names)
	m.counterparty = pair(m.typeOne, c.DefaultType2, 0.75)
	m.operational = c.Operational.capital(m.bscr())
	return m
}

// bscr aggregates the modules. Intangibles get no diversification.
func (m modules) bscr() float64 {
	capital := [...]float64{m.market, m.counterparty, m.life, m.health, m.nonLife}
	correlation := [...][5]float64{
		{1, 0.25, 0.25, 0.25, 0.25},
		{0.25, 1, 0.25, 0.25, 0.5},
		{0.25, 0.25, 1, 0.25, 0},
		{0.25, 0.25, 0.25, 1, 0},
		{0.25, 0.5, 0, 0, 1},
	}
	var square float64
	for i, a := range capital {
		for j, b := range capital {
			square += correlation[i][j] * a * b
		}
	}
	return math.Sqrt(square) + m.intangibles
}

// Combine returns the BSCR of an insurer with only non-life underwriting and default risk.
func Combine(nonLife, counterparty float64) float64 {
	return modules{nonLife: nonLife, counterparty: counterparty}.bscr()
}

// pair aggregates two correlated amounts.
func pair(a, b, correlation float64) float64 { return math.Sqrt(a*a + 2*correlation*a*b + b*b) }
