package calibrate

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

type textbookLaw interface {
	LogProb(float64) float64
	Survival(float64) float64
	Quantile(float64) float64
}

// shiftedPareto is the Lomax law.
type shiftedPareto struct{ distuv.Pareto }

func (l shiftedPareto) LogProb(x float64) float64  { return l.Pareto.LogProb(x + l.Xm) }
func (l shiftedPareto) Survival(x float64) float64 { return l.Pareto.Survival(x + l.Xm) }
func (l shiftedPareto) Quantile(p float64) float64 { return l.Pareto.Quantile(p) - l.Xm }

var severityCases = []struct {
	name  string
	fit   func(Losses) (*Fit, error)
	truth []float64
	law   func(p []float64) textbookLaw
}{
	{"lognormal", Lognormal, []float64{2, 1.2}, func(p []float64) textbookLaw { return distuv.LogNormal{Mu: p[0], Sigma: p[1]} }},
	{"gamma", Gamma, []float64{2.5, 30}, func(p []float64) textbookLaw { return distuv.Gamma{Alpha: p[0], Beta: 1 / p[1]} }},
	{"weibull", Weibull, []float64{0.8, 30}, func(p []float64) textbookLaw { return distuv.Weibull{K: p[0], Lambda: p[1]} }},
	{"lomax", Lomax, []float64{1.2, 30}, func(p []float64) textbookLaw { return shiftedPareto{distuv.Pareto{Alpha: p[0], Xm: p[1]}} }},
}

// drawLosses returns synthetic losses. Incomplete ones have two deductibles and three limits.
func drawLosses(seed uint64, n int, law textbookLaw, incomplete bool) Losses {
	r, s := stream(seed), Losses{}
	entries, limits := []float64{0, 0}, []float64{math.Inf(1), math.Inf(1), math.Inf(1)}
	if incomplete {
		entries, limits = []float64{law.Quantile(0.05), law.Quantile(0.3)}, []float64{law.Quantile(0.8), law.Quantile(0.95), math.Inf(1)}
	}
	for i := range n {
		entry, limit := entries[i%2], limits[i%3]
		v := law.Quantile(1 - r.Float64()*law.Survival(entry))
		s.Values, s.TruncatedBelow, s.Censored = append(s.Values, min(v, limit)), append(s.TruncatedBelow, entry), append(s.Censored, v > limit)
	}
	return s
}

func TestSeveritiesAgreeWithTheirDensitiesInAnyUnit(t *testing.T) {
	for _, c := range severityCases {
		t.Run(c.name, func(t *testing.T) {
			for _, incomplete := range []bool{false, true} {
				s := drawLosses(1, 300, c.law(c.truth), incomplete)
				for i := range s.Values {
					s.Weights = append(s.Weights, float64(i%5))
				}
				f, err := c.fit(s)
				agreesWith(t, profiled(t, f, err), func(p []float64) float64 {
					law, sum := c.law(p), 0.0
					for i, v := range s.Values {
						term := law.LogProb(v)
						if s.Censored[i] {
							term = math.Log(law.Survival(v))
						}
						sum += s.Weights[i] * (term - math.Log(law.Survival(s.TruncatedBelow[i])))
					}
					return sum
				})
				for _, unit := range []float64{1e6, 1e-6} {
					scaled := Losses{Weights: s.Weights, Censored: s.Censored}
					for i, v := range s.Values {
						scaled.Values, scaled.TruncatedBelow = append(scaled.Values, v*unit), append(scaled.TruncatedBelow, s.TruncatedBelow[i]*unit)
					}
					g, err := c.fit(scaled)
					for i, e := range profiled(t, g, err).Estimates {
						switch e.Name {
						case "mu":
							e.Value, e.Upper = e.Value-math.Log(unit), e.Upper-math.Log(unit)
						case "scale":
							e.Value, e.Upper, e.StdError = e.Value/unit, e.Upper/unit, e.StdError/unit
						}
						near(t, e.Name, e.Value/f.Estimates[i].Value, 1, 1e-7)
						near(t, "upper end", e.Upper/f.Estimates[i].Upper, 1, 1e-7)
						near(t, "standard error", e.StdError/f.Estimates[i].StdError, 1, 1e-5)
					}
				}
			}
		})
	}
}

func TestSeverityIntervalsCoverTheTruth(t *testing.T) {
	const samples = 200
	for _, c := range severityCases {
		t.Run(c.name, func(t *testing.T) {
			var covered [2]float64
			for seed := range uint64(samples) {
				f, err := c.fit(drawLosses(seed, 200, c.law(c.truth), seed%2 == 0))
				for i, e := range profiled(t, f, err).Estimates {
					if e.Lower < c.truth[i] && c.truth[i] < e.Upper {
						covered[i] += 1.0 / samples
					}
				}
			}
			t.Log(covered)
			for _, share := range covered {
				near(t, "coverage", share, 0.95, 3*math.Sqrt(0.95*0.05/samples))
			}
		})
	}
}

func TestGammaOverNineOrdersOfMagnitude(t *testing.T) {
	var s Losses
	for i := range 91 {
		s.Values = append(s.Values, math.Pow(10, float64(i)/10))
	}
	f, err := Gamma(s)
	agreesWith(t, profiled(t, f, err), func(p []float64) float64 {
		sum := 0.0
		for _, v := range s.Values {
			sum += distuv.Gamma{Alpha: p[0], Beta: 1 / p[1]}.LogProb(v)
		}
		return sum
	})
}

func TestHazardsHoldWhereSurvivalUnderflows(t *testing.T) {
	near(t, "gamma", gammaHazard(3, math.Log(2000)), 2000-math.Log(1+2000+2000*2000/2), 1e-9)
	h, _ := normalHazard(25)
	near(t, "normal", h, -math.Log(math.Erfc(25/math.Sqrt2)/2), 1e-11)
	h, _ = normalHazard(50)
	near(t, "inverse", normalAtHazard(h), 50, 1e-8)
}

func TestSeveritiesRefuseWhatTheyCannotFit(t *testing.T) {
	refuses := func(fit func(Losses) (*Fit, error), s Losses, cause string) {
		t.Helper()
		if _, err := fit(s); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error with %q", err, cause)
		}
	}
	heavy := Losses{} // ln x has a tail heavier than an exponential one, so x beats every Pareto law.
	for i := range 100 {
		heavy.Values = append(heavy.Values, math.Exp(math.Pow(-math.Log((float64(i)+0.5)/100), 1.5)))
		heavy.TruncatedBelow = append(heavy.TruncatedBelow, 1)
	}
	for _, c := range severityCases {
		refuses(c.fit, Losses{Values: []float64{7, 7, 7, 7}}, "equal 7")
		refuses(c.fit, Losses{Values: []float64{1, 0, 3, 4}}, "a loss is 0")
		refuses(c.fit, Losses{Values: []float64{1, -2, 3, 4}}, "a loss is -2")
		refuses(c.fit, Losses{Values: []float64{1, 2, 3}, Censored: []bool{true, true, true}}, "not censored")
		refuses(c.fit, Losses{Values: []float64{1, 2, 3}, TruncatedBelow: []float64{2, 2, 2}}, "below its truncation point")
		refuses(c.fit, heavy, "pareto")
	}
	refuses(Lomax, drawLosses(1, 200, distuv.Gamma{Alpha: 3, Beta: 1}, false), "no heavier than an exponential")
}

// Small, awkward samples end in an error or in a maximum inside its intervals.
func TestSeveritiesPublishOnlyMaxima(t *testing.T) {
	for seed := range uint64(40) {
		s := drawLosses(seed, 4+int(seed), distuv.LogNormal{Sigma: math.Pow(10, float64(seed%5)-3)}, seed%2 == 0)
		for _, c := range severityCases {
			f, err := c.fit(s)
			if err != nil || f.Profile() != nil {
				continue
			}
			for _, e := range f.Estimates {
				if !finite(e.Value+e.StdError+f.LogLikelihood) || e.Lower >= e.Value || e.Upper <= e.Value {
					t.Errorf("%s, seed %d: %+v", c.name, seed, e)
				}
			}
		}
	}
}
