package lifecat

import (
	"math"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/risk"
	"github.com/tailrace/tailrace/simulate/treaty"
)

// raw holds the first three raw moments of what one catastrophe costs the cover.
type raw [3]float64

func (m *raw) add(x, p float64) {
	m[0], m[1], m[2] = m[0]+p*x, m[1]+p*x*x, m[2]+p*x*x*x
}

// each visits the payments of a limited layer, with their probabilities.
func (t total) each(layer treaty.Layer, visit func(paid, p float64)) {
	for k, p := range t.mass {
		if paid := layer.Recovery(float64(k) * t.step); paid > min(onPoint*t.step, layer.Limit/2) {
			visit(paid, p)
		}
	}
	visit(layer.Limit, t.beyond)
}

func (t total) moments(layer treaty.Layer) raw {
	var m raw
	t.each(layer, m.add)
	return m
}

// unlimited returns the moments of (Z − S)⁺. They are those of Z − S, which follow from the factorial
// moments of Y, less the part where Z < S. Neither needs the law of a large Z.
func (s source) unlimited(c Contract, g grade) (raw, error) {
	if s.idle() {
		return raw{}, nil
	}
	t, err := s.total(c.MinLives, max(c.Retention, s.sums.InverseSurvival(s.sums.Survival(0)/2)), g)
	if err != nil {
		return raw{}, err
	}
	var f, x [4]float64 // E[Y(Y − 1)…; Y ≥ MinLives], and the moments of one sum
	f[0] = 1
	for order := range f {
		if float64(order) >= s.tailIndex() {
			break
		}
		if order > 0 {
			f[order], x[order] = s.factorialMoment(order, g), distributions.Moment(s.sums, order)
		}
		for y, p := range t.lives {
			f[order] -= p * falling(float64(y), order)
		}
	}
	r := c.Retention
	z1, z2, z3 := f[1]*x[1], f[1]*x[2]+f[2]*x[1]*x[1], f[1]*x[3]+3*f[2]*x[1]*x[2]+f[3]*x[1]*x[1]*x[1]
	m := raw{z1 - r*f[0], z2 - 2*r*z1 + r*r*f[0], z3 - 3*r*z2 + 3*r*r*z1 - r*r*r*f[0]}
	for k, p := range t.mass {
		m.add(min(float64(k)*t.step-r, 0), -p)
	}
	for i := range m {
		if float64(i+1) >= s.tailIndex() {
			m[i] = math.Inf(1)
		}
	}
	return m, nil
}

// cumulants holds the mean, variance and third central moment of a year's loss, at each grade.
type cumulants [fine + 1][3]float64

// add includes an independent region.
func (c *cumulants) add(g grade, count distributions.Count, m raw) {
	mean, variance, third := count.Cumulants(max(m[0], 0), max(m[1], 0), max(m[2], 0))
	c[g] = [3]float64{c[g][0] + mean, c[g][1] + variance, c[g][2] + third}
}

func (c *cumulants) moments(method simulate.Method) risk.Moments {
	a, b := risk.FromCumulants(c[fine][0], c[fine][1], c[fine][2]), risk.FromCumulants(c[coarse][0], c[coarse][1], c[coarse][2])
	return risk.Moments{
		Mean:     graded(a.Mean.Value, b.Mean.Value, method),
		SD:       graded(a.SD.Value, b.SD.Value, method),
		Skewness: graded(a.Skewness.Value, b.Skewness.Value, method),
	}
}

// graded returns the finer of two figures. Its error is their gap, and a floor for the rounding that both share.
func graded(finer, coarser float64, method simulate.Method) simulate.Estimate {
	return simulate.Estimate{Value: finer, Error: math.Abs(finer-coarser) + 1e-9*math.Abs(finer), Method: method}
}

// unlimitedMoments returns the moments of an unlimited cover's year: of each source, then of their sum.
func unlimitedMoments(sources []source, c Contract, method simulate.Method) ([]risk.Moments, error) {
	return yearMoments(sources, method, func(i int, g grade) (raw, error) { return sources[i].unlimited(c, g) })
}

// yearMoments returns the moments of each source's year, then those of their sum.
func yearMoments(sources []source, method simulate.Method, event func(i int, g grade) (raw, error)) ([]risk.Moments, error) {
	var all []risk.Moments
	var sum cumulants
	for i, s := range sources {
		var own cumulants
		for g := coarse; g <= fine; g++ {
			m, err := event(i, g)
			if err != nil {
				return nil, err
			}
			own.add(g, s.count, m)
			sum.add(g, s.count, m)
		}
		all = append(all, own.moments(method))
	}
	return append(all, sum.moments(method)), nil
}
