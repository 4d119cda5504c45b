package distributions

import (
	"math"
	"testing"
)

var severities = []Severity{
	GPD{10, 7, 0.2}, GPD{0, 1, 0}, GPD{0, 1, 1e-12}, GPD{1, 2, -0.4}, GPD{0, 3, 0.5}, GPD{2, 1, 1}, GPD{0, 1, 2.6}, Constant{3},
	Lognormal{1, 1.5}, Gamma{0.7, 4}, Gamma{30, 0.2}, Weibull{0.7, 2}, Weibull{3, 5},
	SwissRe(3, 10), MBBEFD{1, 5, 10}, MBBEFD{0.25, 4, 10}, MBBEFD{2, 1, 10}, MBBEFD{1e-9, 3, 10},
	NewDiscrete([]float64{3, 1, 3, 10}, []float64{0.1, 0.6, 0.2, 0.1}), DiscreteGPD{2, 1.5, 0.2}.Severity(),
	Splice(Lognormal{0, 1}, GPD{3, 2, 0.3}, 0.2), Splice(NewDiscrete([]float64{1, 2, 9}, nil), GPD{3, 2, 0.3}, 0.2),
	Paid(Lognormal{2, 1}, Layer(1, 10)), Paid(GPD{0, 9, 0.4}, Share(1).Plus(-1, Layer(2, 3))), Paid(SwissRe(1, 30), Layer(0.01, 50)),
}

func TestInverseSurvivalInverts(t *testing.T) {
	for _, s := range severities {
		for _, p := range []float64{0.99, 0.5, 1e-3, 1e-12} {
			x := s.InverseSurvival(p)
			if above, below := s.Survival(x*(1+1e-9)), s.Survival(x*(1-1e-9)-1e-300); !(above <= p && p <= below) {
				t.Errorf("%#v at %g: %g has survival from %g to %g", s, p, x, above, below)
			}
		}
	}
}

// The second method is E[min(X, L)^k] = ∫ P(X^k > y) dy up to L^k, by the midpoint rule.
func TestLimitedMomentsIntegrateTheSurvival(t *testing.T) {
	const steps = 100_000
	for _, s := range severities {
		for _, limit := range []float64{0.5, 4, 25} {
			var want [5]float64
			for i := range steps {
				from, to := limit*float64(i)/steps, limit*float64(i+1)/steps
				survival := s.Survival((from + to) / 2)
				for order := 1; order <= 4; order++ {
					want[order] += survival * (power(to, order) - power(from, order))
				}
			}
			for order := 1; order <= 4; order++ {
				if got := s.LimitedMoment(order, limit); !(math.Abs(got/want[order]-1) < 1e-5) {
					t.Errorf("%#v order %d at %g: %g, want %g", s, order, limit, got, want[order])
				}
			}
		}
	}
}

func TestMomentsExistBelowTheTailIndex(t *testing.T) {
	for _, s := range severities {
		for order := 1; order <= 4; order++ {
			full := Moment(s, order)
			if math.IsInf(full, 1) != (float64(order) >= s.TailIndex()) {
				t.Errorf("%#v order %d: %g", s, order, full)
			}
			if nearly := s.LimitedMoment(order, s.InverseSurvival(1e-200)); !math.IsInf(full, 1) && !(math.Abs(nearly/full-1) < 1e-8) {
				t.Errorf("%#v order %d: the limited moment tends to %g, not %g", s, order, nearly, full)
			}
		}
	}
}
