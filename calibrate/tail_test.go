package calibrate

import (
	"errors"
	"math"
	"slices"
	"testing"
)

// syntheticTail draws n values beyond the threshold 10, with scale 5 and shape 0.5, which is also the
// Pareto law of shape 2. If incomplete, every second one is truncated at 13, and all are capped at 40.
func syntheticTail(m TailModel, seed uint64, n int, incomplete bool) TailSample {
	var s TailSample
	for i, y := range drawGPD(seed, n, 5, 0.5) {
		x, floor := 10+y, 0.0
		if incomplete && i%2 == 0 {
			x, floor = x*1.3, 13
		}
		if m == DiscreteGPDTail {
			x = math.Floor(x)
		}
		if incomplete {
			s.TruncatedBelow, s.Censored, x = append(s.TruncatedBelow, floor), append(s.Censored, x >= 40), min(x, 40)
		}
		s.Values = append(s.Values, x)
	}
	return s
}

var tailTruths = map[TailModel][]float64{GPDTail: {5, 0.5}, DiscreteGPDTail: {5, 0.5}, ParetoTail: {2}}

func TestIncompleteTailsAgreeWithTheirSurvivalFunctions(t *testing.T) {
	for m := range tailTruths {
		s := syntheticTail(m, 1, 300, true)
		f, err := m.Fit(s, 10)
		f = profiled(t, f, err)
		logLikelihood := func(p []float64) (sum float64) {
			scale, shape := 10/p[0], 1/p[0]
			if m != ParetoTail {
				scale, shape = p[0], p[1]
			}
			survival := func(x float64) float64 { return math.Pow(1+shape*(max(x, 10)-10)/scale, -1/shape) }
			for i, x := range s.Values {
				term := survival(x)
				switch {
				case s.Censored[i]:
				case m == DiscreteGPDTail:
					term -= survival(x + 1)
				default:
					term /= scale + shape*(x-10)
				}
				sum += math.Log(term / survival(s.TruncatedBelow[i]))
			}
			return sum
		}
		if m != ParetoTail {
			agreesWith(t, f, logLikelihood)
			continue
		}
		e := f.Estimates[0]
		near(t, "maximum", f.LogLikelihood, logLikelihood([]float64{e.Value}), 1e-9)
		for _, end := range []float64{e.Lower, e.Upper} {
			near(t, "drop", f.LogLikelihood-logLikelihood([]float64{end}), normal975*normal975/2, 1e-6)
		}
	}
}

func TestTailIntervalsCover(t *testing.T) {
	const samples = 200
	for m, truth := range tailTruths {
		for _, incomplete := range []bool{false, true} {
			covered := make([]float64, len(truth))
			for seed := range uint64(samples) {
				f, err := m.Fit(syntheticTail(m, seed, 150, incomplete), 10)
				for i, e := range profiled(t, f, err).Estimates {
					if e.Lower <= truth[i] && truth[i] <= e.Upper {
						covered[i] += 1.0 / samples
					}
				}
			}
			t.Logf("model %d, incomplete %v: %.3f", m, incomplete, covered)
			if limit := 3 * math.Sqrt(0.95*0.05/samples); slices.Min(covered) < 0.95-limit || slices.Max(covered) > 0.95+limit {
				t.Errorf("model %d, incomplete %v: coverage %v", m, incomplete, covered)
			}
		}
	}
}

func TestTailGoodnessTellsRightLawsFromWrong(t *testing.T) {
	for m := range tailTruths {
		right, wrong := syntheticTail(m, 2, 100, true), syntheticTail(m, 2, 100, false)
		for i := range 50 {
			wrong.Values[i] += 30
		}
		for rejected, s := range map[bool]TailSample{false: right, true: wrong} {
			f, err := m.Fit(s, 10)
			if err != nil {
				t.Fatal(err)
			}
			f.Goodness()
			p := f.Statistics[slices.IndexFunc(f.Statistics, func(s Statistic) bool { return s.Name == "ks_p_value" })].Value
			if math.IsNaN(p) || (p <= 0.01) != rejected {
				t.Errorf("model %d, wrong %v: p-value %v", m, rejected, p)
			}
		}
	}
}

func TestThresholds(t *testing.T) {
	ramp := Sample{Values: []float64{1, 2, 3, 4}, Weights: []float64{5, 5, 5, 5}}
	for m, want := range map[TailModel]float64{GPDTail: 3.25, DiscreteGPDTail: 4} {
		if got, err := m.QuantileThreshold(ramp, 0.75); err != nil || got != want {
			t.Errorf("quantile %v, %v; want %v", got, err, want)
		}
	}
	for m := range tailTruths {
		// A body whose density rises up to 10 lies below the tail.
		s, r := syntheticTail(m, 3, 1000, false), stream(4)
		for range 2000 {
			x := 10 * math.Sqrt(r.Float64())
			if m == DiscreteGPDTail {
				x = math.Floor(x)
			}
			s.Values = append(s.Values, x)
		}
		if u, err := m.ChooseThreshold(s, 0); err != nil || u < 8 || u > 20 {
			t.Errorf("model %d: chose %v, %v", m, u, err)
		}
	}
	if _, err := GPDTail.ChooseThreshold(TailSample{Sample: ramp}, 0); !errors.Is(err, ErrTooFew) {
		t.Errorf("got %v", err)
	}
}

func TestThresholdSeriesFollowTheLaw(t *testing.T) {
	s := TailSample{Sample: Sample{Values: drawGPD(5, 3000, 1, 0.2)}}
	pareto := syntheticTail(ParetoTail, 5, 3000, false)
	for name, c := range map[string]struct {
		sample TailSample
		truth  func(u float64) float64
	}{
		"mean_excess":     {s, func(u float64) float64 { return (1 + 0.2*u) / 0.8 }},
		"shape_stability": {s, func(float64) float64 { return 0.2 }},
		"scale_stability": {s, func(float64) float64 { return 1 }},
		"hill":            {pareto, func(float64) float64 { return 0.5 }},
	} {
		points := slices.DeleteFunc(GPDTail.ThresholdSeries(c.sample), func(p Point) bool { return p.Series != name })
		for _, p := range points[:12] {
			if width := p.Upper - p.Lower; !(math.Abs(p.Y-c.truth(p.X)) < width) {
				t.Errorf("%+v is over 3.9 standard errors from %v", p, c.truth(p.X))
			}
		}
	}
}

func TestMoveGivesEkhedensTable15(t *testing.T) {
	// Scale and shape at 20 from Table 13 of Ekheden (2008), and the scale at 4 from Table 15.
	for _, row := range [][3]float64{
		{15.5, 0.83, 2.22}, {17.2, 0.68, 6.32}, {18.4, 0.98, 2.72}, {13.2, 0.98, -2.48}, {14.8, 0.84, 1.36}, {13.6, 0.63, 3.52},
		{20.2, 0.79, 7.56}, {20.2, 1, 4.2}, {19.8, 1.15, 1.4}, {18.3, 1.38, -3.78}, {17.9, 1.12, -0.02}, {20.6, 0.76, 8.44},
		{17.1, 1.13, -0.98}, {15.7, 1.02, -0.62}, {25.6, 0.66, 15.04}, {10, 0.61, 0.24},
	} { // For SAS and SEA the paper prints 4.22 and 1.44, but its intervals are centred on 4.20 and 1.40.
		scale, share, err := Move{From: 20, To: 4}.Apply(row[0], row[1], nil)
		if math.Abs(scale.Value-row[2]) > 1e-9 || errors.Is(err, ErrNoLaw) != (row[2] <= 0) {
			t.Errorf("%v: got %v, %v", row, scale.Value, err)
		}
		if err == nil {
			near(t, "share", share.Value, math.Pow(1+row[1]*16/row[2], -1/row[1]), 1e-9)
		}
		stated, _, _ := Move{20, 4, SwedishShare}.Apply(row[0], row[1], nil)
		near(t, "stated share", math.Pow(1+row[1]*16/stated.Value, -1/row[1]), 0.032, 1e-9)
	}
}

func TestMoveErrorsAgreeWithDraws(t *testing.T) {
	f := newFit(0, 0, []string{"scale", "shape"}, []float64{20, 0.7})
	f.Covariance = [][]float64{{4e-4, -1e-5}, {-1e-5, 1e-6}}
	for _, move := range []Move{{20, 4, 0}, {20, 4, SwedishShare}} {
		const draws = 5000
		scale, share, _ := move.Apply(20, 0.7, f.Covariance)
		rate := MoveRate(Estimate{Value: 3, StdError: 0.004}, share)
		var scales, rates float64
		r := stream(6)
		for range draws {
			p, _ := f.Draw(r)
			s, q, _ := move.Apply(p[0], p[1], nil)
			scales += (s.Value - scale.Value) * (s.Value - scale.Value) / draws
			rates += math.Pow((3+0.004*r.NormFloat64())/q.Value-rate.Value, 2) / draws
		}
		near(t, "scale", math.Sqrt(scales)/scale.StdError, 1, 0.04)
		near(t, "rate", math.Sqrt(rates)/rate.StdError, 1, 0.04)
	}
}

func TestDrawsStayInTheirDomains(t *testing.T) {
	for domain, value := range map[Domain]float64{Real: -3, Positive: 0.1, Probability: 0.9, Correlation: -0.8, AboveMinusOne: -0.4, AboveOne: 1.1} {
		f := &Fit{Estimates: []Estimate{{Value: value, Domain: domain}}, Covariance: [][]float64{{4}}}
		lower, upper := domain.ends()
		r, above := stream(7), 0.0
		for range 2000 {
			p, err := f.Draw(r)
			if err != nil || !(p[0] > lower && p[0] < upper) {
				t.Fatalf("%q: drew %v, %v", domain, p, err)
			}
			if p[0] > value {
				above++
			}
		}
		near(t, "median", above/1000, 1, 0.08)
		near(t, "slope", (domain.shift(value, 1e-7)-value)/1e-7, 1, 1e-5)
		f.Covariance[0][0] = math.NaN()
		if _, err := f.Draw(r); err == nil {
			t.Error("drew from a null covariance")
		}
	}
}
