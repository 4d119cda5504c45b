package calibrate

import "math"

// Yield is the yearly compounded rate, as a fraction above −1, for a maturity in years.
type Yield struct{ Maturity, Rate float64 }

// YieldCurve holds at least one yield, in order of strictly rising maturity.
type YieldCurve []Yield

// discount returns (1 + r(t))^−t, where r is linear between maturities and flat beyond them.
func (c YieldCurve) discount(t float64) float64 {
	rate := c[0].Rate
	for i := 1; i < len(c) && t > c[i-1].Maturity; i++ {
		a, b := c[i-1], c[i]
		rate = a.Rate + (b.Rate-a.Rate)*min(1, (t-a.Maturity)/(b.Maturity-a.Maturity))
	}
	return math.Pow(1+rate, -t)
}

// Markup returns an accident year's premium over the present value of its paid losses, and that
// value (Gründl et al. 2021, section 4.1.2). cumulative[k] is what was paid by the end of
// development year k + 1. Each year's payment is discounted from its middle to the start of the
// accident year. The markup is NaN unless the premium and the value are both positive.
func Markup(premium float64, cumulative []float64, curve YieldCurve) (markup, discounted float64) {
	before := 0.0
	for k, paid := range cumulative {
		discounted += (paid - before) * curve.discount(float64(k)+0.5)
		before = paid
	}
	if premium <= 0 || discounted <= 0 {
		return math.NaN(), discounted
	}
	return premium / discounted, discounted
}
