package copula

import (
	"math"
	"math/rand/v2"

	"github.com/tailrace/tailrace/distributions"
)

// sampler fills the positions [from, to) of one column for each child. Each column is a rising
// function of the copula's uniform, which is all that ranks need.
type sampler func(r *rand.Rand, columns [][]float64, from, to int)

func (n Node) sampler() (sampler, error) {
	switch n.Copula {
	case Gumbel:
		return frailty(1/n.Theta, func(r *rand.Rand) float64 { return logStable(r, 1/n.Theta) }), nil
	case Clayton:
		// V is gamma with shape 1/θ, and ln V = ln Gamma(1/θ + 1) − θ·E does not underflow.
		// A θ below 1e-12 cannot be told from independence.
		theta := max(n.Theta, 1e-12)
		weight := 1 / max(theta, 1)
		return frailty(weight, func(r *rand.Rand) float64 {
			return weight*math.Log(distributions.DrawGamma(r, 1/theta+1)) - weight*theta*r.ExpFloat64()
		}), nil
	}
	root, err := squareRoot(n.Correlation, len(n.Lines))
	return func(r *rand.Rand, columns [][]float64, from, to int) {
		normals := make([]float64, len(columns))
		for at := from; at < to; at++ {
			for i := range normals {
				normals[i] = r.NormFloat64()
			}
			scale := 1.0
			if n.Copula == StudentT {
				scale = 1 / math.Sqrt(distributions.DrawGamma(r, n.DegreesOfFreedom/2))
			}
			for i, column := range columns {
				sum := 0.0
				for j, z := range normals {
					sum += root[i*len(normals)+j] * z
				}
				column[at] = scale * sum
			}
		}
	}, err
}

// frailty samples an Archimedean copula as ψ(E/V), with one V for all columns (Marshall and Olkin 1988).
// That rises with weight·(ln V − ln E), which stays finite at any θ; shared draws weight·ln V.
func frailty(weight float64, shared func(*rand.Rand) float64) sampler {
	return func(r *rand.Rand, columns [][]float64, from, to int) {
		for at := from; at < to; at++ {
			common := shared(r)
			for _, column := range columns {
				column[at] = common - weight*math.Log(exponential(r))
			}
		}
	}
}

// logStable draws α·ln V for the positive stable V with Laplace transform exp(−t^α) (Kanter 1975).
func logStable(r *rand.Rand, alpha float64) float64 {
	angle, e := math.Pi*(float64(r.Uint64()>>12)+0.5)/(1<<52), exponential(r)
	if alpha == 1 {
		return 0
	}
	whole := math.Sin(angle)
	return alpha*math.Log(max(math.Sin(alpha*angle), 1e-300)/whole) + (1-alpha)*math.Log(math.Sin((1-alpha)*angle)/(whole*e))
}

// exponential draws a standard exponential variate that is never 0.
func exponential(r *rand.Rand) float64 { return max(r.ExpFloat64(), 1e-100) }
