package calibrate

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"
)

func drawTrials(seed uint64, rows, most int, mean, concentration float64) Trials {
	r := stream(seed)
	var t Trials
	for range rows {
		p := distuv.Beta{Alpha: concentration * mean, Beta: concentration * (1 - mean), Src: r}.Rand()
		trials, successes := 2+r.IntN(most), 0.0
		for range trials {
			if r.Float64() < p {
				successes++
			}
		}
		t.Successes, t.Trials = append(t.Successes, successes), append(t.Trials, float64(trials))
	}
	return t
}

func betaBinomialLogLikelihood(data Trials, c Concentration) func([]float64) float64 {
	return func(p []float64) (sum float64) {
		for i, n := range data.Trials {
			y, d := data.Successes[i], p[1]
			if c == LogTrials {
				d *= math.Log(n)
			}
			a, b := d*p[0], d*(1-p[0])
			sum += combin.LogGeneralizedBinomial(n, y) + mathext.Lbeta(a+y, b+n-y) - mathext.Lbeta(a, b)
		}
		return sum
	}
}

func TestBetaBinomialAgreesWithBetaFunctions(t *testing.T) {
	for _, c := range []Concentration{Constant, LogTrials} {
		for _, concentration := range []float64{0.5, 40} {
			data := drawTrials(1, 80, 200, 0.3, concentration)
			f, err := BetaBinomial(data, c)
			agreesWith(t, profiled(t, f, err), betaBinomialLogLikelihood(data, c))
		}
	}
}

func TestBinomialLimit(t *testing.T) {
	data := Trials{Successes: []float64{5, 4, 6, 5, 7, 3}, Trials: []float64{20, 20, 20, 20, 20, 20}}
	f, err := BetaBinomial(data, Constant)
	profiled(t, f, err)
	mean, d := f.Estimates[0], f.Estimates[1]
	if f.Limit != "binomial" || !math.IsInf(d.Value, 1) || len(f.Warnings) != 1 {
		t.Fatalf("got %+v", f)
	}
	want := 0.0
	for _, y := range data.Successes {
		want += distuv.Binomial{N: 20, P: 0.25}.LogProb(y)
	}
	near(t, "log-likelihood", f.LogLikelihood, want, 1e-10)
	near(t, "mean", mean.Value, 0.25, 1e-14)
	near(t, "standard error", mean.StdError, math.Sqrt(0.25*0.75/120), 1e-14)
	top := simplexMaximum(t, func(p []float64) float64 {
		return betaBinomialLogLikelihood(data, Constant)([]float64{p[0], d.Lower})
	}, []float64{0.25})
	near(t, "drop at the lower end", want-top, halfChiSquare, 1e-6)
}

func TestHugeConcentrationIsBinomial(t *testing.T) {
	got := tallies{{500, 500, 1, 1}}.eval([]float64{0, math.Log(1e19)}, make([]float64, 2))
	near(t, "log-probability", got+combin.LogGeneralizedBinomial(1000, 500), -3.67992, 5e-6)
}

func TestLogRisingIsItsSum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, k := math.Exp(rapid.Float64Range(-20, 45).Draw(t, "ln a")), rapid.IntRange(0, 500).Draw(t, "k")
		var value, slope float64
		for i := range k {
			value += math.Log1p(float64(i) / a)
			slope -= float64(i) / (a + float64(i))
		}
		gotValue, gotSlope := logRising(a, float64(k))
		near(t, "value", gotValue, value, 1e-11*value)
		near(t, "slope", gotSlope, slope, -1e-11*slope)
	})
}

func TestBetaBinomialRefusesWhatItCannotFit(t *testing.T) {
	for want, successes := range map[string][]float64{
		"7 successes in only 5 trials": {1, 7, 2},
		"whole numbers":                {1, 0.5, 2},
		"no trial is a success":        {0, 0, 0},
		"every trial is a success":     {5, 5, 5},
		"all succeed or all fail":      {5, 0, 5},
		"equally long":                 {1},
	} {
		if _, err := BetaBinomial(Trials{Successes: successes, Trials: []float64{5, 5, 5}}, Constant); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
