package portfolio

import (
	"math"
	"math/rand/v2"

	"github.com/tailrace/tailrace/distributions"
)

// split divides a source's claims at a threshold that no treaty's terms reach below. Those above it
// are drawn one by one, and the sum of the rest at once from its cumulants.
type split struct {
	// large is the probability that a claim lies above the threshold; 1 draws every claim.
	large float64
	// small holds E[X^k | X ≤ threshold] for k = 1, 2, 3.
	small [3]float64
}

const (
	// fewestLarge keeps each year's largest claim among those that are drawn, in all but the mildest years.
	fewestLarge = 4
	// splitTolerance bounds the effect on the small claims' 99.5% quantile, relative to that quantile.
	splitTolerance = 2e-4
)

// newSplit lowers the threshold from retention until the small claims' sum is close to a translated gamma.
func newSplit(s source, retention float64) split {
	// Few claims make a lumpy sum, and all the more if many of them are of one size.
	fewestSmall := 50.0
	if len(distributions.Atoms(s.claim)) > 0 && math.Abs(s.claim.Survival(s.claim.InverseSurvival(0.5))-0.5) > 1e-3 {
		fewestSmall = 1000
	}
	for p := fewestLarge / s.count.Mean; p < 0.5; p *= 2 {
		threshold := min(s.claim.InverseSurvival(p), retention)
		large := s.claim.Survival(threshold)
		if s.count.Mean*(1-large) < fewestSmall {
			break
		}
		var m [5]float64
		for k := 1; k <= 4; k++ {
			m[k] = max(s.claim.LimitedMoment(k, threshold)-math.Pow(threshold, float64(k))*large, 0)
		}
		// The first term that a translated gamma misses is Cornish and Fisher's in the fourth cumulant.
		n, z := s.count.Mean, 2.576
		sd := math.Sqrt(n * m[2])
		miss := n * math.Abs(m[4]-1.5*m[3]*m[3]/m[2]) / (24 * sd * sd * sd) * (z*z*z - 3*z)
		closeEnough := miss <= splitTolerance*(n*m[1]+z*sd) && n*m[1] >= 4*sd
		// The largest claim of a median year must lie above the threshold, which ties and heavy mixing can prevent.
		if m[1] == 0 && large > 0 || closeEnough && s.count.Thinned(large).Any() > min(0.6, 0.85*s.count.Any()) {
			return split{large, [3]float64{m[1] / (1 - large), m[2] / (1 - large), m[3] / (1 - large)}}
		}
	}
	return split{large: 1}
}

// drawSmall draws the sum of the small claims, given the year's mixing factor and its number of large claims.
func (s split) drawSmall(r *rand.Rand, count distributions.Count, mixing float64, large int) float64 {
	small := distributions.Count{Mean: count.Mean * mixing * (1 - s.large)}
	if count.Trials > 0 {
		small.Trials = count.Trials - float64(large)
		small.Mean = small.Trials * small.Mean / (count.Trials - count.Mean*s.large)
	}
	mean, variance, third := small.Cumulants(s.small[0], s.small[1], s.small[2])
	if !(variance > 0) {
		return mean
	}
	scale := third / (2 * variance)
	shape := variance / (scale * scale)
	switch {
	case shape > 1e12:
		return max(mean+math.Sqrt(variance)*r.NormFloat64(), 0)
	case shape < 4: // a year that the mixing has left with few claims: two cumulants keep the sum positive
		return distributions.DrawGamma(r, mean*mean/variance) * variance / mean
	default:
		return max(mean+scale*(distributions.DrawGamma(r, shape)-shape), 0)
	}
}
