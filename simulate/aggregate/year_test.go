package aggregate_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	d "github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/aggregate"
	"github.com/tailrace/tailrace/simulate/risk"
)

var (
	exactMethods = []simulate.Method{simulate.FFT, simulate.Panjer}
	unlimited    = math.Inf(1)
)

func year(method simulate.Method, count d.Count, claim d.Severity) *aggregate.Year {
	return aggregate.New(context.Background(), method, aggregate.Compound{Count: count, Claim: claim})
}

// holds checks that the reported error covers the truth, given to ten digits, and is within the relative accuracy.
func holds(t *testing.T, name string, got simulate.Estimate, want, accuracy float64) {
	t.Helper()
	if !(math.Abs(got.Value-want) <= got.Error+1e-9*math.Abs(want) && got.Error <= accuracy*math.Abs(want)) {
		t.Errorf("%s = %v, want %v within %v", name, got, want, accuracy)
	}
}

func TestPublishedSetUps(t *testing.T) {
	for _, method := range exactMethods {
		sundt := year(method, d.Count{Mean: 0.5}, d.Paid(d.GPD{Threshold: 100, Scale: 100 / 1.2, Shape: 1 / 1.2}, d.Layer(100, 100)))
		mean := func(retention, limit float64) simulate.Estimate {
			return sundt.Loss(d.Layer(retention, limit)).Moments().Mean
		}
		holds(t, "no reinstatement", mean(0, 100), 27.84762493, 2e-5)
		holds(t, "one free", mean(0, 200), 31.93604431, 2e-5)
		holds(t, "two paid", risk.Ratio(mean(100, 300), mean(100, 200).Affine(1, 0.01)), 4.319350364, 2e-5)
		for retention, want := range map[float64]float64{10: 6.615059208, 20: 2.412120734} {
			mata := year(method, d.Count{Mean: 10}, d.Paid(d.GPD{Scale: 10.0 / 3, Shape: 1.0 / 3}, d.Layer(retention, 10)))
			holds(t, "Mata", mata.Loss(d.Layer(0, 20)).Moments().Mean, want, 2e-5)
		}
		crowded := year(method, d.Count{Mean: 1000}, d.NewDiscrete([]float64{1, 2}, []float64{0.5, 0.5}))
		holds(t, "crowded", risk.VaR(crowded.Loss(d.Share(1)), 0.995), 1630, 0)
		wild := year(method, d.Count{Mean: 20}, d.GPD{Scale: 1, Shape: 0.9}).Loss(d.Share(1))
		if v, m := risk.VaR(wild, 0.995), wild.Moments(); math.Abs(v.Value-2044.02) > 0.05 || math.Abs(m.Mean.Value-200) > 1e-9 || !math.IsNaN(m.SD.Value) {
			t.Errorf("wild: var %v, moments %v", v, m)
		}
	}
}

// A Poisson sum of unit exponentials is a mixture of gammas.
func poissonGamma(rate, x float64) (survival, excess float64) {
	for n := max(1, math.Floor(rate-9*math.Sqrt(rate))); n < rate+9*math.Sqrt(rate)+20; n++ {
		p, above := distuv.Poisson{Lambda: rate}.Prob(n), mathext.GammaIncRegComp(n, x)
		survival, excess = survival+p*above, excess+p*(n*mathext.GammaIncRegComp(n+1, x)-x*above)
	}
	return survival, excess
}

func TestAnyCountInAnyUnit(t *testing.T) {
	for _, method := range exactMethods {
		for i, rate := range []float64{0.001, 0.7, 25, 300, 80_000, 1e6} {
			if method == simulate.Panjer && rate > 300 {
				continue
			}
			unit := math.Pow(1e4, float64(i-2))
			y := year(method, d.Count{Mean: rate}, d.GPD{Scale: unit})
			tail := y.Loss(d.Share(1)).Tails([]float64{0.9995})[0]
			v := tail.VaR.Value / unit
			low, _ := poissonGamma(rate, v+tail.VaR.Error/unit)
			high, _ := poissonGamma(rate, v-tail.VaR.Error/unit)
			if !(low <= 0.0005 && 0.0005 <= high && tail.VaR.Error < 1e-4*tail.VaR.Value) {
				t.Errorf("%s, rate %v: var %v has tail %v to %v", method, rate, tail.VaR, low, high)
			}
			survival, excess := poissonGamma(rate, v)
			holds(t, "tvar", tail.TVaR, unit*(v+excess/0.0005), 1e-3)
			holds(t, "survival", y.Exceeds(v*unit), survival, 1e-3)
			_, excess = poissonGamma(rate, rate)
			holds(t, "stop loss", y.Loss(d.Layer(rate*unit, unlimited)).Moments().Mean, excess*unit, 1e-3)
			holds(t, "remote limit", y.Loss(d.Layer(0, 1e15*unit)).Moments().SD, unit*math.Sqrt(2*rate), 1e-9)
		}
	}
}

func TestAtomsAndLargest(t *testing.T) {
	for _, method := range exactMethods {
		one := year(method, d.Count{Mean: 1, Trials: 1}, d.Paid(d.GPD{Scale: 1}, d.Layer(0, 0.3)))
		holds(t, "exhaustion", one.Reaches(0.3), math.Exp(-0.3), 1e-4)
		if e := one.Exceeds(0.3); e.Value > 1e-9 {
			t.Errorf("exceeds the limit with %v", e)
		}
		holds(t, "utility", one.Loss(d.Share(1)).CertaintyEquivalent(2), math.Log(2*math.Exp(0.3)-1)/2, 1e-4)
		holds(t, "large aversion", one.Loss(d.Layer(0, 0.3)).CertaintyEquivalent(5000), 0.3-(0.3-math.Log(5000.0/4999))/5000, 1e-4)
		many := year(method, d.Count{Mean: 4500, Trials: 5000}, d.Constant{Value: 0.1})
		holds(t, "binomial", many.Reaches(452), distuv.Binomial{N: 5000, P: 0.9}.Survival(4519), 1e-6)
	}
	// A geometric count of exponentials: P(S > x) = 0.99·exp(−x/100), and P(largest > x) = 1/(1 + eˣ/99).
	y := year("", d.Count{Mean: 99, MixingSD: 1}, d.GPD{Scale: 1})
	holds(t, "geometric", risk.VaR(y.Loss(d.Share(1)), 0.99), 100*math.Log(99), 1e-4)
	tail := y.Largest().Tails([]float64{0.5})[0]
	holds(t, "largest var", tail.VaR, math.Log(99), 0)
	holds(t, "largest tvar", tail.TVaR, math.Log(99)+2*math.Ln2, 1e-5)
}

func TestMethodsAgreeWithSimulation(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := range 18 {
		mean := 0.2 * math.Pow(200, r.Float64())
		count := []d.Count{{Mean: mean}, {Mean: mean, MixingSD: r.Float64()}, {Mean: mean, Trials: math.Ceil(1.2 * mean)}}[i%3]
		var claim d.Severity = d.GPD{Threshold: r.Float64(), Scale: 1, Shape: 1.8*r.Float64() - 0.3}
		if i%2 == 0 {
			claim = d.Paid(claim, d.Layer(r.Float64(), 1+5*r.Float64()))
		}
		parts := []aggregate.Compound{{Count: count, Claim: claim}, {Count: d.Count{Mean: 0.3}, Claim: d.Constant{Value: 2}}}
		pays, years := d.Layer(mean*r.Float64()/2, 2+6*mean*r.Float64()), make([]float64, 20_000)
		for k := range years {
			for _, p := range parts {
				claims := p.Count.Descend(p.Count.DrawMixing(r))
				for u := claims.Next(r); u < 1; u = claims.Next(r) {
					years[k] += p.Claim.InverseSurvival(u)
				}
			}
			years[k] = pays.At(years[k])
		}
		figures := func(l risk.Loss) []simulate.Estimate {
			m, tail := l.Moments(), l.Tails([]float64{0.7})[0]
			return []simulate.Estimate{m.Mean, m.SD, tail.VaR, tail.TVaR, l.CertaintyEquivalent(0.2 / (1 + mean))}
		}
		fft, panjer := figures(aggregate.New(t.Context(), "", parts...).Loss(pays)), figures(aggregate.New(t.Context(), simulate.Panjer, parts...).Loss(pays))
		for k, drawn := range figures(risk.Sample{Years: years}) {
			if !(math.Abs(fft[k].Value-panjer[k].Value) <= fft[k].Error+panjer[k].Error && math.Abs(fft[k].Value-drawn.Value) <= fft[k].Error+4.5*drawn.Error+1e-4*(1+mean)) {
				t.Errorf("%+v, %v, figure %d: %v, %v, %v", parts[0], pays, k, fft[k], panjer[k], drawn)
			}
		}
	}
}

func TestApproximations(t *testing.T) {
	z, sd, skew := distuv.UnitNormal.Quantile(0.99), 10.0, 0.3
	_, excess := poissonGamma(50, 60)
	for method, want := range map[simulate.Method]float64{
		simulate.Normal:          50 + sd*z,
		simulate.NormalPower:     50 + sd*(z+skew*(z*z-1)/6),
		simulate.TranslatedGamma: 50 - 2*sd/skew + distuv.Gamma{Alpha: 4 / skew / skew, Beta: 2 / skew / sd}.Quantile(0.99),
	} {
		y := year(method, d.Count{Mean: 50}, d.GPD{Scale: 1})
		if v := risk.VaR(y.Loss(d.Share(1)), 0.99); math.Abs(v.Value-want) > 1e-6 || !(v.Error > 0) || math.Abs(y.Exceeds(want).Value-0.01) > 1e-8 {
			t.Errorf("%s: %v, want %v", method, v, want)
		}
		holds(t, string(method), y.Loss(d.Layer(60, unlimited)).Moments().Mean, excess, 0.2)
		wild := year(method, d.Count{Mean: 50}, d.GPD{Scale: 1, Shape: 0.6})
		if v := risk.VaR(wild.Loss(d.Share(1)), 0.99); !math.IsNaN(v.Value) || wild.Err() == nil {
			t.Errorf("%s without a variance: %v", method, v)
		}
	}
}

func TestCancelledAndEmpty(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	y := aggregate.New(ctx, "", aggregate.Compound{Count: d.Count{Mean: 3}, Claim: d.GPD{Scale: 1}})
	if v := risk.VaR(y.Loss(d.Share(1)), 0.9); !math.IsNaN(v.Value) || !errors.Is(y.Err(), context.Canceled) {
		t.Errorf("cancelled: %v, %v", v, y.Err())
	}
	holds(t, "no claims", aggregate.New(t.Context(), "").Loss(d.Layer(1, 2)).Tails([]float64{0.9})[0].TVaR, 0, 0)
}
