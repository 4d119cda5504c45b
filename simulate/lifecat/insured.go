package lifecat

import (
	"math"
	"math/rand/v2"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate/internal/check"
)

// Insured is the law of the insured Y among X dead: binomial, at a share drawn from
// Beta(d·Mean, d·(1 − Mean)), where d is Theta·ln X or Concentration.
type Insured struct {
	Model         string   `yaml:"model,required,kind" enum:"beta_binomial binomial" doc:"The law."`
	Mean          float64  `yaml:"mean,required" doc:"The insurer's share of the population."`
	Theta         *float64 `yaml:"theta" of:"beta_binomial" doc:"The concentration per unit of ln(deaths); small values cluster the insured."`
	Concentration *float64 `yaml:"concentration" of:"beta_binomial" doc:"A concentration that does not depend on the toll."`
}

func (in Insured) validate() error {
	var faults check.List
	faults.Share("mean", in.Mean)
	if in.Model != "binomial" {
		faults.That((in.Theta == nil) != (in.Concentration == nil), "theta", "give one of theta and concentration")
	}
	faults.AtLeast("theta", check.Or(in.Theta, 0), 0)
	faults.AtLeast("concentration", check.Or(in.Concentration, 0), 0)
	return faults.Err()
}

// concentration returns d for the logarithm of a toll. At 0 all or none are insured, and +Inf is the binomial law.
func (in Insured) concentration(logDeaths float64) float64 {
	d := check.Or(in.Concentration, math.Inf(1))
	if in.Theta != nil {
		d = *in.Theta * logDeaths
	}
	switch {
	case in.Mean == 0 || in.Mean == 1 || d < 1e-14:
		return 0
	case d > 1e18:
		return math.Inf(1)
	}
	return d
}

// shareMoment returns E[share^order].
func (in Insured) shareMoment(order int, logDeaths float64) float64 {
	d, moment := in.concentration(logDeaths), in.Mean
	for i := 1.0; i < float64(order); i++ {
		moment *= in.Mean + (1-in.Mean)*i/(d+i)
	}
	return moment
}

// accumulate adds weight·P(Y = y | X = x) to each mass[y], and returns weight·P(Y ≥ len(mass) | X = x).
// An x that is not whole must be above len(mass).
func (in Insured) accumulate(mass []float64, x, weight float64) (beyond float64) {
	q, d, n := in.Mean, in.concentration(math.Log(x)), float64(len(mass))
	if d == 0 {
		mass[0] += weight * (1 - q)
		if x >= n {
			return weight * q
		}
		mass[int(x)] += weight * q
		return 0
	}
	// P(y + 1)/P(y) = (x − y)/(y + 1) · (a + y·slope)/(b + (x − y − 1)·slope).
	a, b, slope, logUnit := q, 1-q, 0.0, x*math.Log1p(-q)
	if !math.IsInf(d, 1) {
		a, b, slope = d*q, d*(1-q), 1
		few, many := min(a, x), max(a, x)
		logUnit = logRising(b, few) - logRising(b+many, few)
	}
	// P(y) is p·unit, so that the recursion can climb out of a P(0) that underflows.
	p, unit, total := 1.0, math.Exp(logUnit), 0.0
	for i := range int(min(x+1, n)) {
		mass[i] += weight * p * unit
		total += p * unit
		y := float64(i)
		p *= (x - y) / (y + 1) * ((a + y*slope) / (b + (x-y-1)*slope))
		if p > 1e20 {
			logUnit += math.Log(p)
			p, unit = 1, math.Exp(logUnit)
			if unit < 1e-200 { // subnormal arithmetic is slow
				unit = 0
			}
		} else if p < 1e-200 {
			break
		}
	}
	if x < n {
		return 0
	}
	return weight * max(1-total, 0)
}

// logRising returns ln Γ(z + k) − ln Γ(z), by Stirling's series where the two would cancel.
func logRising(z, k float64) float64 {
	if z < 100 {
		upper, _ := math.Lgamma(z + k)
		lower, _ := math.Lgamma(z)
		return upper - lower
	}
	series := func(z float64) float64 { return (1.0/12 - (1.0/360-1/(1260*z*z))/(z*z)) / z }
	return (z-0.5)*math.Log1p(k/z) + k*(math.Log(z+k)-1) + series(z+k) - series(z)
}

// draw returns the number of insured among the dead.
func (in Insured) draw(r *rand.Rand, deaths float64) float64 {
	share := in.Mean
	switch d := in.concentration(math.Log(deaths)); {
	case d == 0:
		return deaths * math.Floor(r.Float64()+share)
	case !math.IsInf(d, 1):
		share = distributions.DrawBeta(r, d*share, d*(1-share))
	}
	return distributions.DrawBinomial(r, deaths, share)
}
