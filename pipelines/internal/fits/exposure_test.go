package fits

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestCountsAreProjectedToAnExposure(t *testing.T) {
	// The table has 482 rows.
	next := 50.0
	for want, volume := range map[float64]Volume{
		482.0 / 100:      {Exposures: []float64{10, 20, 30, 40}},
		482.0 / 100 * 50: {Exposures: []float64{10, 20, 30, 40}, ProjectTo: &next},
		482.0 / 8 * 50:   {Exposure: "copies", ProjectTo: &next},
	} {
		spec := &poisson{}
		spec.From, spec.Date, spec.Years, spec.Volume = "claims", "day", []YearSpan{{2001, 2004}}, volume
		result := mustRun(t, spec, Input{Table: claims()})
		if got := float64(result.Groups[0].Law.Values[0].Number); math.Abs(got-want) > 1e-9 {
			t.Errorf("rate %v, want %v", got, want)
		}
		if p := result.Rows.Series[0]; p.Series != "yearly_counts" || p.X != 2001 || p.Y != 122 {
			t.Errorf("first point %+v", p)
		}
	}
}

func TestUnclearExposuresAreRefused(t *testing.T) {
	for want, volume := range map[string]Volume{
		"holds both":                        {Exposure: "zone"},
		"no row gives the exposure of 2005": {Exposure: "copies"},
		"2 numbers for 5 years":             {Exposures: []float64{1, 2}},
	} {
		spec := &negativeBinomial{}
		spec.From, spec.Date, spec.Years, spec.Volume = "claims", "day", []YearSpan{{2001, 2005}}, volume
		err := spec.Validate()
		if err == nil {
			_, err = Run(t.Context(), "test", spec, Input{Table: claims()})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestLawsHoldEveryListedParameter(t *testing.T) {
	from, three := Selection{From: "claims"}, 3
	for _, spec := range []Spec{
		&capm{Selection: from, Asset: "zone", Market: "loss", Moments: &three},
		&fixedEffects{Selection: from, Response: "loss", Regressors: []string{"zone"}},
		&fixedEffects{Selection: from, Response: "loss", Regressors: []string{"zone"}, Effects: []string{"day", "note"}, Cluster: "day"},
		&copula{Selection: from, Family: "gaussian", Columns: []string{"zone", "loss"}},
		&lossRatio{RatioHistory{Selection: from, Value: "zone", Premium: "loss"}},
		&expenseRatio{RatioHistory{Selection: from, Value: "zone", Premium: "loss"}},
	} {
		var names []string
		for _, v := range mustRun(t, spec, Input{Table: claims()}).Groups[0].Law.Values {
			names = append(names, v.Name)
		}
		if !slices.Equal(names, spec.Parameters()) {
			t.Errorf("the law has %v, want %v", names, spec.Parameters())
		}
	}
}
