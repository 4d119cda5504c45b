package law

import (
	"math"
	"strings"
	"testing"

	"github.com/tailrace/tailrace/distributions"
)

func TestSeveritiesHaveTheirTextbookMeans(t *testing.T) {
	one := Severity{Model: "constant", Value: 1}
	pareto := Severity{Model: "pareto", Threshold: 100, Shape: 1.2}
	for want, s := range map[float64]Severity{
		1: one, 600: pareto,
		1 - math.Exp(-5): {Model: "exponential", Mean: 1, Cap: new(5.0)},
		5:                {Model: "lomax", Scale: 10, Shape: 3},
		6:                {Model: "gamma", Scale: 2, Shape: 3},
		8:                {Model: "weibull", Scale: 4, Shape: 0.5},
		4500:             {Model: "lognormal", Mean: 4500, CV: 5},
		math.Exp(2):      {Model: "lognormal", Mu: new(0.0), Sigma: 2},
		1.75:             {Model: "discrete", Values: []float64{2, 1}, Probabilities: []float64{0.75, 0.25}},
		3:                {Model: "empirical", Values: []float64{1, 1, 7}},
		9:                {Model: "mbbefd", Curve: Curve{C: new(0.0)}, Maximum: 9},
		60.9:             {Model: "spliced", Body: &one, Tail: &pareto, TailProbability: 0.1},
		1 / (math.E - 1): {Model: "discrete_gpd", Scale: 1},
	} {
		if err := s.Validate(); err != nil {
			t.Fatal(err)
		}
		if got := distributions.Moment(s.Law(), 1); !(math.Abs(got/want-1) < 1e-12) {
			t.Errorf("%s: mean %g, want %g", s.Model, got, want)
		}
	}
}

func TestEventsAddUpToTheAverageAnnualLoss(t *testing.T) {
	count, loss := Events{Event: []string{"a", "b"}, Rate: []float64{0.1, 0.02}, Mean: []float64{10, 200}, SD: []float64{0, 300}}.Law()
	if got := count.Mean * distributions.Moment(loss, 1); !(math.Abs(got-5) < 1e-10) {
		t.Errorf("average annual loss %g, want 5", got)
	}
}

func TestFaultsNameTheirKey(t *testing.T) {
	one := []float64{1}
	for key, err := range map[string]error{
		"trials":        Count{Model: "binomial", Trials: 2.5}.Validate(),
		"model":         Severity{Model: "lognormal", Mean: 1, Sigma: 1}.Validate(),
		"mu":            Severity{Model: "lognormal", Mu: new(4500.0), Sigma: 1}.Validate(),
		"threshold":     Severity{Model: "pareto", Shape: 2}.Validate(),
		"probabilities": Severity{Model: "discrete", Values: one, Probabilities: []float64{0.9}}.Validate(),
		"sd":            Events{Event: []string{"a"}, Rate: one, Mean: one, SD: one, Exposure: []float64{2}}.Validate(),
		"rate":          Events{Event: []string{"a"}, Mean: one}.Validate(),
		"c":             Profile{SumInsured: one, Premium: one}.Validate(),
	} {
		if err == nil || !strings.HasPrefix(err.Error(), key+": ") {
			t.Errorf("%s: %v", key, err)
		}
	}
}
