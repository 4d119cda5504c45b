package aggregate

import (
	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
)

// Whole returns P(S > k) for each k below points, a power of two, where S is a sum of claims of whole
// sizes. A claim exceeds k with probability above[k], for 1 to points values of k, and never exceeds
// a later one. The method is panjer, or else fft.
func Whole(method simulate.Method, count distributions.Count, above []float64, points int) []float64 {
	var claims part
	claims.Count = count
	y, round := Year{parts: []part{claims}}, func(part, grid) []float64 { return above }
	if method == simulate.Panjer {
		return y.recurse(grid{points: points}, 0, round)
	}
	return y.transform(grid{points: points}, 0, round)
}
