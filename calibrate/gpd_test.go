package calibrate

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func drawGPD(seed uint64, n int, scale, shape float64) []float64 {
	r, values := stream(seed), make([]float64, n)
	for i := range values {
		if values[i] = scale * r.ExpFloat64(); shape != 0 {
			values[i] = scale * math.Expm1(shape*values[i]/scale) / shape
		}
	}
	return values
}

func gpdLogLikelihood(excesses []float64) func([]float64) float64 {
	return func(p []float64) (sum float64) {
		for _, y := range excesses {
			sum -= math.Log(p[0]) + (1+1/p[1])*math.Log1p(p[1]*y/p[0])
		}
		return sum
	}
}

func TestGPDAgreesWithItsDensity(t *testing.T) {
	for _, shape := range []float64{-0.3, 0, 0.5, 3} {
		t.Run(fmt.Sprint(shape), func(t *testing.T) {
			values := drawGPD(1, 200, 7, shape)
			f, err := GPD(Sample{Values: values}, 0)
			agreesWith(t, profiled(t, f, err), gpdLogLikelihood(values))
		})
	}
}

func TestDiscreteGPDAgreesWithItsSurvivalFunction(t *testing.T) {
	for _, shape := range []float64{-0.3, 0, 0.7, 1.5} {
		t.Run(fmt.Sprint(shape), func(t *testing.T) {
			values := drawGPD(2, 150, 4, shape)
			for i, v := range values {
				values[i] = 5 + math.Floor(v)
			}
			f, err := DiscreteGPD(Sample{Values: append([]float64{1, 4}, values...)}, 5)
			agreesWith(t, profiled(t, f, err), func(p []float64) (sum float64) {
				survival := func(x float64) float64 { return math.Pow(max(1+p[1]*(x-5)/p[0], 0), -1/p[1]) }
				for _, x := range values {
					sum += math.Log(survival(x) - survival(x+1))
				}
				return sum
			})
		})
	}
}

// A sample whose mean square is twice its squared mean has the exponential law as its exact fit.
func TestGPDLosesNoDigitsAtShapeZero(t *testing.T) {
	values := drawGPD(3, 99, 1, 0)
	var s1, s2 float64
	for _, v := range values {
		s1, s2 = s1+v, s2+v*v
	}
	last := (2*s1 + math.Sqrt(4*s1*s1-98*(100*s2-2*s1*s1))) / 98
	values = append(values, last)
	f, err := GPD(Sample{Values: values}, 0)
	profiled(t, f, err)
	mean, cubes := (s1+last)/100, 0.0
	for _, v := range values {
		cubes += v * v * v / (mean * mean * mean)
	}
	near(t, "shape", f.Estimates[1].Value, 0, 1e-11)
	near(t, "scale", f.Estimates[0].Value, mean, 1e-11)
	near(t, "standard error", f.Estimates[1].StdError, 1/math.Sqrt(2*cubes/3-300), 1e-11)
}

func TestGPDTakesTheHighestPeak(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		seed := rapid.Uint64().Draw(t, "seed")
		values := drawGPD(seed, rapid.IntRange(10, 30).Draw(t, "n"), 1, rapid.Float64Range(-0.6, 1).Draw(t, "shape"))
		// A cluster just above the threshold adds a second peak at a large shape.
		values = append(values, drawGPD(seed+1, rapid.IntRange(0, 12).Draw(t, "cluster"), 1e-6, 0)...)
		largest := 0.0
		for _, v := range values {
			largest = max(largest, v)
		}
		top := -float64(len(values)) * math.Log(largest)
		if f, err := GPD(Sample{Values: values}, 0); !errors.Is(err, errShapeAtMinusOne) {
			top = profiled(t, f, err).LogLikelihood
		}
		for s := -11.99; s < 30; s += 0.05 {
			theta, shape := math.Expm1(s)/largest, 0.0
			for _, v := range values {
				shape += math.Log1p(theta*v) / float64(len(values))
			}
			if v := gpdLogLikelihood(values)([]float64{shape / theta, shape}); shape > -1 && v > top+1e-8 {
				t.Fatalf("shape %v has the log-likelihood %v, above the fit's %v", shape, v, top)
			}
		}
	})
}

func TestGPDIgnoresUnitsAndHowTiesAreWritten(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := drawGPD(rapid.Uint64().Draw(t, "seed"), 150, 2, rapid.Float64Range(0, 2).Draw(t, "shape"))
		unit := math.Pow(10, float64(rapid.IntRange(-12, 12).Draw(t, "exponent")))
		var weights, repeated []float64
		for i, v := range values {
			weights = append(weights, float64(i%3))
			for range i % 3 {
				repeated = append(repeated, v*unit)
			}
		}
		a, err := GPD(Sample{values, weights}, 0.1)
		profiled(t, a, err)
		b, err := GPD(Sample{Values: repeated}, 0.1*unit)
		profiled(t, b, err)
		near(t, "log-likelihood", b.LogLikelihood+b.N*math.Log(unit), a.LogLikelihood, 1e-8)
		for i, factor := range []float64{unit, 1} {
			x, y := a.Estimates[i], b.Estimates[i]
			near(t, x.Name, y.Value/factor, x.Value, 1e-9)
			if a.Estimates[1].Value >= -0.5 {
				near(t, "standard error", y.StdError/factor, x.StdError, 1e-9)
				near(t, "lower", y.Lower/factor, x.Lower, 1e-7)
				near(t, "upper", y.Upper/factor, x.Upper, 1e-7)
			}
		}
	})
}

func TestShortTailsHaveNoStandardErrors(t *testing.T) {
	values := drawGPD(4, 2000, 100, -0.75)
	for i := range values {
		values[i] = math.Floor(values[i])
	}
	continuous, err := GPD(Sample{Values: values}, -0.5)
	profiled(t, continuous, err)
	discrete, err := DiscreteGPD(Sample{Values: values}, 0)
	profiled(t, discrete, err)
	for _, f := range []*Fit{continuous, discrete} {
		shape := f.Estimates[1]
		near(t, "shape", shape.Value, -0.75, 0.06)
		if !math.IsNaN(shape.StdError) || !math.IsNaN(shape.Lower) || len(f.Warnings) != 1 {
			t.Errorf("got %+v with warnings %q", shape, f.Warnings)
		}
	}
}

// Small samples of a short tail put the maximum on a crease, or at a shape of −1.
func TestDiscreteGPDReachesTheMaximumOfShortTails(t *testing.T) {
	for seed := range uint64(60) {
		values, largest := drawGPD(seed, 12, 4, -0.6), 0.0
		for i, v := range values {
			values[i] = math.Floor(v)
			largest = max(largest, values[i])
		}
		f, err := DiscreteGPD(Sample{Values: values}, 0)
		if errors.Is(err, errShapeAtMinusOne) {
			continue
		}
		top := profiled(t, f, err).LogLikelihood
		for shape := -0.99; shape < -0.3; shape += 0.01 {
			for _, beyond := range []float64{0.5, 0.9, 1, 1.01, 1.1, 1.5, 2, 3} {
				survival := func(x float64) float64 { return math.Pow(max(1-x/(largest+beyond), 0), -1/shape) }
				sum := 0.0
				for _, x := range values {
					sum += math.Log(survival(x) - survival(x+1))
				}
				if sum > top+sameHeight {
					t.Fatalf("seed %d: shape %v has the log-likelihood %v, above the fit's %v", seed, shape, sum, top)
				}
			}
		}
	}
}

func TestTailsRefuseWhatTheyCannotFit(t *testing.T) {
	var ramp []float64
	for i := range 40 {
		ramp = append(ramp, float64(i+1))
	}
	for _, c := range []struct {
		model     func(Sample, float64) (*Fit, error)
		sample    Sample
		threshold float64
		want      string
	}{
		{GPD, Sample{Values: ramp}, 37, "only 3 losses exceed the threshold 37; lower it (the 30th largest loss is 11)"},
		{GPD, Sample{}, 1, "no loss exceeds the threshold 1; the fit needs 10 and there are 0 in all"},
		{GPD, Sample{Values: ramp}, 0, "shape of -1"},
		{GPD, Sample{[]float64{5}, []float64{20}}, 0, "all 20 losses above the threshold equal 5"},
		{GPD, Sample{[]float64{5}, []float64{-1}}, 0, "weight -1"},
		{GPD, Sample{Values: []float64{math.NaN()}}, 0, "not a finite number"},
		{DiscreteGPD, Sample{Values: ramp}, 1, "shape of -1"},
		{DiscreteGPD, Sample{Values: ramp}, 40, "only 1 value reaches the threshold 40"},
		{DiscreteGPD, Sample{[]float64{4, 5}, []float64{20, 3}}, 4, "all 4 or 5"},
		{DiscreteGPD, Sample{Values: []float64{4.5}}, 4, "4.5 is not a whole number"},
	} {
		if _, err := c.model(c.sample, c.threshold); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func BenchmarkGPD(b *testing.B) {
	for _, n := range []int{200, 1_000_000} {
		s := Sample{Values: drawGPD(1, n, 7, 0.5)}
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				if _, err := GPD(s, 0); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
