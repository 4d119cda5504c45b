package fits

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tailrace/tailrace/calibrate"
)

func cachedResult(t *testing.T, r *Result) *Result {
	t.Helper()
	var back Result
	if err := json.Unmarshal([]byte(encoded(t, r)), &back); err != nil {
		t.Fatal(err)
	}
	return &back
}

func lawValue(g Group, name string) float64 {
	return float64(g.Law.Values[slices.IndexFunc(g.Law.Values, func(v Value) bool { return v.Name == name })].Number)
}

func TestCountsFollowEachGroupsChosenThreshold(t *testing.T) {
	for _, threshold := range []Threshold{{Auto: true}, {Quantile: &[]float64{0.7}[0]}} {
		size := &pareto{sizes().Tail}
		size.Threshold = threshold
		fitted := cachedResult(t, mustRun(t, size, Input{Table: claims()}))
		counts := mustRun(t, rates(YearSpan{2001, 2004}), Input{Table: claims(), Of: size, OfResult: fitted})
		var want, got []float64
		for _, d := range fitted.Rows.Diagnostics {
			if d.Statistic == "n" {
				want = append(want, float64(d.Value)/4)
			}
		}
		for _, g := range counts.Groups {
			got = append(got, lawValue(g, "rate"))
		}
		if !slices.Equal(got, want) || fitted.Groups[0].Threshold == fitted.Groups[1].Threshold {
			t.Errorf("rates %v, want %v, at %+v", got, want, fitted.Groups)
		}
	}
}

func TestSizeAndRateMoveTogetherInEveryDraw(t *testing.T) {
	size := sizes()
	size.LowerTo = &Lowering{Threshold: 4}
	fitted := cachedResult(t, mustRun(t, size, Input{Table: claims()}))
	counts := cachedResult(t, mustRun(t, rates(YearSpan{2001, 2004}), Input{Table: claims(), Of: size, OfResult: fitted}))
	unmoved := mustRun(t, rates(YearSpan{2001, 2004}), Input{Table: claims(), Of: sizes()})
	check := func(size, moved, unmoved *Result) {
		t.Helper()
		for i, g := range size.Groups {
			shape := lawValue(g, "shape")
			reaching := lawValue(moved.Groups[i], "rate") * math.Pow(1+shape*6/lawValue(g, "scale"), -1/shape)
			if want := lawValue(unmoved.Groups[i], "rate"); !(math.Abs(reaching/want-1) < 1e-9) || lawValue(g, "threshold") != 4 {
				t.Fatalf("%v events a year reach 10 under %+v, want %v", reaching, g.Law, want)
			}
		}
	}
	check(fitted, counts, unmoved)
	draw := func(r *Result, seed uint64, of *Result) *Result {
		drawn, err := r.Draw(seed, of)
		if err != nil || lawValue(drawn.Groups[0], r.Groups[0].Estimates[0].Name) == lawValue(r.Groups[0], r.Groups[0].Estimates[0].Name) {
			t.Fatalf("drew %+v, %v", drawn, err)
		}
		return drawn
	}
	for seed := range uint64(100) {
		drawn := draw(fitted, seed, nil)
		check(drawn, draw(counts, seed, drawn), draw(unmoved, seed, nil))
	}
	_, err := counts.Draw(1, nil)
	wantError(t, err, "draw the fit of the sizes first")
	size.LowerTo.Threshold = -100
	_, err = Run(t.Context(), "test", size, Input{Table: claims()})
	wantError(t, err, "does not exist", "share: 0.032")
}

func TestMinRowsSkipsSmallGroups(t *testing.T) {
	size := sizes()
	size.Where = "zone == 9 || loss < 10.01"
	_, err := Run(t.Context(), "test", size, Input{Table: claims()})
	wantError(t, err, "group 10", "min_rows")
	size.MinRows = 20
	fitted := mustRun(t, size, Input{Table: claims()})
	counts := mustRun(t, rates(YearSpan{2001, 2004}), Input{Table: claims(), Of: size, OfResult: fitted})
	for _, r := range []*Result{fitted, counts} {
		if len(r.Groups) != 1 || !strings.Contains(strings.Join(r.Warnings, "\n"), "group 10: skipped") {
			t.Errorf("got %+v with %v", r.Groups, r.Warnings)
		}
	}
	size.MinRows = 401
	_, err = Run(t.Context(), "test", size, Input{Table: claims()})
	wantError(t, err, "400 of the 401")
}

func TestDrawsKeepTheEstimatesDomains(t *testing.T) {
	for model, e := range map[string]calibrate.Estimate{"gumbel": {Name: "theta", Value: 1.1, Domain: calibrate.AboveOne}, "fixed_effects": {Name: "rate", Value: -1}} {
		fit, r := &calibrate.Fit{Estimates: []calibrate.Estimate{e}, Covariance: [][]float64{{1}}}, &Result{}
		r.add("test", &rowGroup{}, Group{Law: lawOf(model, fit.Estimates)}, fit)
		for seed := range uint64(50) {
			if drawn, err := cachedResult(t, r).Draw(seed, nil); err != nil || model == "gumbel" && lawValue(drawn.Groups[0], e.Name) <= 1 {
				t.Fatalf("%s: drew %+v, %v", model, drawn, err)
			}
		}
	}
}
