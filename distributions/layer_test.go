package distributions

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s: %.15g, want %.15g", what, got, want)
	}
}

// The second method is Simpson's rule on the base's survival function, so no layer here spans a jump.
func TestThinHighLayersKeepTheirDigits(t *testing.T) {
	for _, s := range []Severity{Lognormal{8, 2}, Gamma{2, 1e4}, Weibull{0.6, 1e3}, GPD{5, 70, 0.9}, SwissRe(8, 1e9), Splice(Gamma{1, 1}, GPD{3, 2, 0.3}, 0.1)} {
		from := s.InverseSurvival(1e-5)
		for _, width := range []float64{from * 1e-6, from / 100, from / 4} {
			for order := 1; order <= 4; order++ {
				f := func(y float64) float64 { return float64(order) * power(y, order-1) * s.Survival(from+y) }
				want, h := 0.0, width/1000
				for i := range 1000 {
					y := float64(i) * h
					want += h / 6 * (f(y) + 4*f(y+h/2) + f(y+h))
				}
				near(t, "layer", Moment(Paid(s, Layer(from, width)), order), want, 1e-8)
			}
		}
	}
}

func TestAdjacentLayersAddUp(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, s := range severities {
		for range 50 {
			a, b := 8*r.Float64(), 20*r.Float64()
			near(t, "two layers", Moment(Paid(s, Layer(0, a)), 1)+Moment(Paid(s, Layer(a, b)), 1), s.LimitedMoment(1, a+b), 1e-10)
		}
	}
}

func TestPaidKeepsItsAtoms(t *testing.T) {
	pays := Layer(0.1, 100).Of(Share(1.03))
	s := Paid(MBBEFD{2, 4, 7}, pays)
	top := pays.At(7)
	if got := Atoms(s); !slices.Equal(got, []float64{top}) || s.Survival(top) != 0 {
		t.Errorf("atoms %v, survival %g", got, s.Survival(top))
	}
	near(t, "total losses", s.Survival(math.Nextafter(top, 0)), 0.25, 1e-12)
	if got := Atoms(Paid(GPD{0, 1, 2}, Layer(3, 5))); !slices.Equal(got, []float64{5}) {
		t.Errorf("a layer's atoms are %v", got)
	}
}

func TestFarTailsInvert(t *testing.T) {
	for _, s := range []Severity{Lognormal{1, 2}, Gamma{0.01, 1}, Gamma{1, 1}, Gamma{1e4, 1}, Weibull{0.5, 1}} {
		for _, p := range []float64{0.9, 0.4, 1e-3, 1e-30, 1e-300} {
			near(t, "survival", s.Survival(s.InverseSurvival(p)), p, 1e-8)
		}
	}
}

func TestMBBEFDHasBerneggersExposureCurve(t *testing.T) {
	const z = 0.3
	general := func(b, g float64) float64 {
		return math.Log(((g-1)*b+(1-g*b)*math.Pow(b, z))/(1-b)) / math.Log(g*b)
	}
	for m, want := range map[MBBEFD]float64{
		{9, 7, 1}: general(9, 7), {0.01, 30, 1}: general(0.01, 30), {3, 1, 1}: z,
		{1, 5, 1}: math.Log1p(4*z) / math.Log(5), {0.25, 4, 1}: (1 - math.Pow(0.25, z)) / 0.75,
	} {
		near(t, "G", m.LimitedMoment(1, z)/Moment(m, 1), want, 1e-12)
	}
}

func TestDiscreteGPDMatchesItsSumPastTheHead(t *testing.T) {
	d := DiscreteGPD{4, 1.37, 0.66}
	const from, to = 7000.25, 50000.5
	for order := 1; order <= 4; order++ {
		want := d.AtLeast(50001) * power(to-from, order)
		for x := 7001.0; x < to; x++ {
			want += (d.AtLeast(x) - d.AtLeast(x+1)) * power(x-from, order)
		}
		near(t, "layer", Moment(Paid(d.Severity(), Layer(from, to-from)), order), want, 1e-7)
	}
}

func TestMixtureKeepsMomentsAndTails(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	components := make([]Component, 100_000)
	var weight, first, second float64
	for i := range components {
		c := Component{Weight: r.Float64(), Mean: math.Exp(10 + 2*r.NormFloat64()), Maximum: math.Inf(1)}
		c.SD = 2 * r.Float64() * c.Mean
		if i%2 == 0 {
			c.Maximum = c.Mean * (5 + 1000*r.Float64())
		}
		components[i], weight, first, second = c, weight+c.Weight, first+c.Weight*c.Mean, second+c.Weight*c.square()
	}
	m := Mixture(components)
	near(t, "mean", Moment(m, 1), first/weight, 1e-10)
	near(t, "second moment", Moment(m, 2), second/weight, 1e-6)

	// Gamma(4, 5) and 100·Beta(2, 3), whose layer is the integral of its survival function.
	m = Mixture([]Component{{3, 20, 10, math.Inf(1)}, {1, 40, 20, 100}})
	for _, from := range []float64{10, 50, 90} {
		want := 0.75*layerMoment(Gamma{4, 5}, 1, from, from+10) + 0.25*integrate(func(x float64) float64 {
			return distuv.Beta{Alpha: 2, Beta: 3}.Survival(x / 100)
		}, from, from+10, 10)
		near(t, "layer", Moment(Paid(m, Layer(from, 10)), 1), want, 1e-3)
	}
}
