package calibrate

import (
	"fmt"
	"math"
	"slices"
)

// Pairs are joint observations of two variables.
type Pairs struct {
	X, Y []float64
	// Weights says how often each pair was observed. Nil means once each.
	Weights []float64
}

// kendall returns Kendall's tau-b with its 95% interval, and the number of pairs. Its variance is
// the jackknife's for a U-statistic, and the interval is Student's on the scale of artanh(tau).
func (p Pairs) kendall() (Estimate, float64, error) {
	const fewest = 5
	if err := checkColumns(p.Weights, p.X, p.Y); err != nil {
		return Estimate{}, 0, err
	}
	xs, n := Sample{Values: p.X, Weights: p.Weights}.collapse(finite)
	ys, _ := Sample{Values: p.Y, Weights: p.Weights}.collapse(finite)
	if n < fewest {
		return Estimate{}, 0, refusal{ErrTooFew, fmt.Sprintf("%s usable; the fit needs %d, so add data", only(n, "row is", "rows are"), fewest)}
	}
	if len(xs) == 1 || len(ys) == 1 {
		return Estimate{}, 0, refusal{ErrNoMaximum, "the values of one column are all equal, so they have no order to compare; check both columns"}
	}
	rank := func(points []point, v float64) int {
		at, _ := slices.BinarySearchFunc(points, v, func(p point, v float64) int {
			if p.value < v {
				return -1
			}
			return 1
		})
		return at
	}
	byX := make([][]rankedPair, len(xs))
	for i, x := range p.X {
		if w := weightAt(p.Weights, i); w > 0 {
			at := rank(xs, x)
			byX[at] = append(byX[at], rankedPair{y: rank(ys, p.Y[i]), weight: w})
		}
	}
	addConcordance(byX, len(ys), 1)
	slices.Reverse(byX)
	addConcordance(byX, len(ys), -1)
	slices.Reverse(byX)

	var net, untiedX, untiedY, variance float64
	for x, tied := range byX {
		for _, r := range tied {
			net += r.weight * r.net
			untiedX += r.weight * (n - xs[x].weight)
			untiedY += r.weight * (n - ys[r.y].weight)
		}
	}
	scale := math.Sqrt(untiedX * untiedY)
	tau := net / scale
	if 1-math.Abs(tau) < 1e-12 {
		return Estimate{}, 0, refusal{ErrNoMaximum, "the two columns are in exactly the same or the opposite order, so no copula with a density fits; check the columns, or add data"}
	}
	for x, tied := range byX {
		for _, r := range tied {
			influence := 2*r.net/scale - tau*((n-xs[x].weight)/untiedX+(n-ys[r.y].weight)/untiedY)
			variance += r.weight * influence * influence
		}
	}
	// The rows' influences can all be equal in a tiny sample; one pair's share bounds the error below.
	stdError := max(math.Sqrt(variance*n*(n-1))/(n-2), 2/(n*(n-1)))
	half := student975(n-1) * stdError / (1 - tau*tau)
	return Estimate{Name: "tau", Domain: Correlation, Value: tau, StdError: stdError, Lower: math.Tanh(math.Atanh(tau) - half), Upper: math.Tanh(math.Atanh(tau) + half)}, n, nil
}

// rankedPair is a pair's rank in y, and the weight of its concordant less its discordant partners.
type rankedPair struct {
	y           int
	weight, net float64
}

// addConcordance adds to each pair's net, times sign, the weight of the pairs in earlier groups with
// a lower y less that of those with a higher y. A Fenwick tree makes it O(n log n).
func addConcordance(groups [][]rankedPair, ranks int, sign float64) {
	tree, seen := make([]float64, ranks+1), 0.0
	below := func(rank int) (sum float64) {
		for ; rank > 0; rank &= rank - 1 {
			sum += tree[rank]
		}
		return sum
	}
	for _, tied := range groups {
		for i, r := range tied {
			tied[i].net += sign * (below(r.y) - (seen - below(r.y+1)))
		}
		for _, r := range tied {
			seen += r.weight
			for at := r.y + 1; at <= ranks; at += at & -at {
				tree[at] += r.weight
			}
		}
	}
}
