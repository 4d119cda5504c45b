package portfolio

import (
	"math"

	"github.com/tailrace/tailrace/distributions"
)

const (
	// Each halving of the survival probability has 2^cellBits cells, for the first octaves of them.
	cellBits = 6
	octaves  = 16
	// cellShift leaves a float's exponent and its first cellBits bits, which number the cells.
	cellShift = 52 - cellBits
)

// quantiles speeds up a law's InverseSurvival with a cubic in each cell of a table. A cell whose
// cubic misses the law by more than one part in 10⁸, and anything beyond the table, asks the law.
type quantiles struct {
	law distributions.Severity
	// last is the number of the cell with the largest probabilities, which cubics[0] serves.
	last   uint64
	cubics [][4]float64
}

// newQuantiles tabulates the probabilities below top.
func newQuantiles(law distributions.Severity, top float64) *quantiles {
	q := &quantiles{law: law, last: math.Float64bits(min(top, 1-0x1p-53)) >> cellShift}
	if top < 1e-200 || len(distributions.Atoms(law)) > 1 { // a staircase must keep its steps
		return q
	}
	q.cubics = make([][4]float64, octaves<<cellBits)
	for i := range q.cubics {
		from, to := math.Float64frombits((q.last-uint64(i))<<cellShift), math.Float64frombits((q.last-uint64(i)+1)<<cellShift)
		at := func(t float64) float64 { return law.InverseSurvival(min(from+t*(to-from), 1-0x1p-53)) }
		// Newton's form through t = 0, 1/3, 2/3 and 1.
		y0, y1, y2, y3 := at(0), at(1.0/3), at(2.0/3), at(1)
		c := [4]float64{y0, 3 * (y1 - y0), 4.5 * ((y2 - y1) - (y1 - y0)), 4.5 * ((y3 - y0) - 3*(y2-y1))}
		for _, t := range []float64{0.13, 0.87} { // where a cubic's error peaks
			if want := at(t); !(math.Abs(cubic(&c, t)-want) <= 1e-8*want) {
				c[0] = math.NaN()
			}
		}
		q.cubics[i] = c
	}
	return q
}

func cubic(c *[4]float64, t float64) float64 {
	return c[0] + t*(c[1]+(t-1.0/3)*(c[2]+(t-2.0/3)*c[3]))
}

func (q *quantiles) inverseSurvival(p float64) float64 {
	bits := math.Float64bits(p)
	if i := q.last - bits>>cellShift; i < uint64(len(q.cubics)) {
		if x := cubic(&q.cubics[i], float64(int64(bits&(1<<cellShift-1)))/(1<<cellShift)); x >= 0 {
			return x
		}
	}
	return q.law.InverseSurvival(p)
}
