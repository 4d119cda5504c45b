package distributions

import "math"

// layered is a law that has the moments of a layer without the cancellation in E[min(X, to)] − E[min(X, from)].
type layered interface {
	// layerMoment is called with 0 < from < to.
	layerMoment(order int, from, to float64) float64
}

// layerMoment returns E[min((X − from)⁺, to − from)^order]. The top may be infinite.
func layerMoment(s Severity, order int, from, to float64) float64 {
	if !(from < to) {
		return 0
	}
	if from == 0 {
		return s.LimitedMoment(order, to)
	}
	if l, ok := s.(layered); ok {
		return l.layerMoment(order, from, to)
	}
	if math.IsInf(to, 1) && float64(order) >= s.TailIndex() {
		return to
	}
	return integrateSurvival(s, order, from, to)
}

var choose = [5][5]float64{{1}, {1, 1}, {1, 2, 1}, {1, 3, 3, 1}, {1, 4, 6, 4, 1}}

// stacked returns E[(floor + Y)^order] − floor^order from the moments of Y: what a layer adds to the
// moment of the full layers below it, which pay floor. No term is negative.
func stacked(order int, floor float64, moment func(order int) float64) float64 {
	sum := moment(order)
	for j := 1; j < order && floor > 0; j++ {
		sum += choose[order][j] * power(floor, order-j) * moment(j)
	}
	return sum
}

// smooth is a law with a density and with all its moments.
type smooth interface {
	Severity
	// below returns E[X^order; X ≤ x] and above E[X^order; X > x], for an order from 0 up.
	below(order int, x float64) float64
	above(order int, x float64) float64
}

func smoothLimited(s smooth, order int, limit float64) float64 {
	moment := s.below(order, limit)
	if survival := s.Survival(limit); survival > 0 {
		moment += power(limit, order) * survival
	}
	return moment
}

// smoothLayer expands (X − from)^order in partial moments, and integrates instead where that would lose four digits.
func smoothLayer(s smooth, order int, from, to float64) float64 {
	var sum, size float64
	for j := 0; j <= order; j++ {
		whole := s.above(j, from)
		part := whole - s.above(j, to)
		if part < whole/16 {
			if lower := s.below(j, to); lower < whole {
				whole, part = lower, lower-s.below(j, from)
			}
		}
		factor := choose[order][j] * power(-from, order-j)
		sum, size = sum+factor*part, size+math.Abs(factor)*whole
	}
	if survival := s.Survival(to); survival > 0 {
		sum += power(to-from, order) * survival
	}
	if sum >= 1e-4*size {
		return sum
	}
	return integrateSurvival(s, order, from, to)
}

// integrateSurvival returns a layer's moment as ∫ order·y^(order−1)·P(X > from + y) dy. Its panels end
// at quantiles, so that none of them hides the fall of the survival function.
func integrateSurvival(s Severity, order int, from, to float64) float64 {
	f := func(y float64) float64 { return float64(order) * power(y, order-1) * s.Survival(from+y) }
	first, last := s.Survival(from), s.Survival(to)
	sum, done := 0.0, 0.0
	advance := func(y float64) (added float64) {
		if y > done && !math.IsInf(y, 1) {
			rough := integrate(f, done, y, y)
			added = refine(f, done, y, rough, 1e-12*(sum+rough), 10)
			sum, done = sum+added, y
		}
		return added
	}
	for _, p := range [...]float64{1 - 1e-13, 1 - 1e-8, 1 - 1e-4, 0.99, 0.8} {
		if last < p && p < first {
			advance(min(s.InverseSurvival(p), to) - from)
		}
	}
	for p := first / 4; p > max(last, 1e-305); p /= 8 {
		if added := advance(min(s.InverseSurvival(p), to) - from); added > 0 && added < 1e-17*sum {
			return sum
		}
	}
	advance(to - from)
	return sum
}

// refine halves a panel until its halves add up to the rough integral over the whole.
func refine(f func(float64) float64, from, to, rough, tolerance float64, depth int) float64 {
	middle := (from + to) / 2
	left, right := integrate(f, from, middle, to), integrate(f, middle, to, to)
	if depth == 0 || !(math.Abs(left+right-rough) > tolerance) {
		return left + right
	}
	return refine(f, from, middle, left, tolerance, depth-1) + refine(f, middle, to, right, tolerance, depth-1)
}
