package fits

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailrace/tailrace/internal/table"
)

func TestCandidatesAreChosenByGroup(t *testing.T) {
	// Synthetic losses: the quantiles of a lognormal law in zone 0 and of a Weibull law in zone 1.
	losses := table.New("losses", []table.Field{{Name: "zone", Type: table.Integer}, {Name: "loss", Type: table.Number}})
	for zone, law := range []distuv.Quantiler{distuv.LogNormal{Mu: 1, Sigma: 2}, distuv.Weibull{K: 3, Lambda: 10}} {
		for i := range 200 {
			losses.Columns[0].AppendInt(int64(zone))
			losses.Columns[1].AppendFloat(law.Quantile((float64(i) + 0.5) / 200))
		}
	}
	spec := &severity{Selection: Selection{Model: []string{"lomax", "weibull", "lognormal"}, From: "losses", By: []string{"zone"}}, Value: "loss"}
	result := mustRun(t, spec, Input{Table: losses})
	figures := map[string]float64{}
	for _, d := range result.Rows.Diagnostics {
		figures[d.Group+" "+d.Statistic] = float64(d.Value)
	}
	for _, p := range result.Rows.Parameters {
		figures[p.Group+" "+p.Parameter] = float64(p.Estimate)
	}
	if a, b := result.Groups[0].Law.Model, result.Groups[1].Law.Model; a != "lognormal" || b != "weibull" {
		t.Errorf("chose %s and %s", a, b)
	}
	for name, want := range map[string]float64{"0 mu": 1, "0 lognormal.sigma": 2, "0 lognormal.chosen": 1, "0 lomax.chosen": 0, "1 weibull.shape": 3, "1 aic": figures["1 weibull.aic"]} {
		if got, ok := figures[name]; !ok || math.Abs(got-want) > 0.02 {
			t.Errorf("%s = %v, want %v", name, got, want)
		}
	}
	if len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], "group 1: candidate lomax is left out") {
		t.Errorf("warnings: %q", result.Warnings)
	}
	spec.TruncatedBelow = "1"
	if _, err := Run(t.Context(), "test", spec, Input{Table: losses}); err == nil || !strings.Contains(err.Error(), "below its truncation point") {
		t.Errorf("got %v for losses below their truncation point", err)
	}
}
