package calibrate

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestCAPMAgreesWithGonum(t *testing.T) {
	r := stream(1)
	var data Returns
	for i := range 40 {
		market := 0.01 + 0.02*r.NormFloat64()
		data.Market, data.Asset = append(data.Market, market), append(data.Asset, 1.4*market+0.03*r.NormFloat64())
		data.Weights = append(data.Weights, float64(i%4))
	}
	f, err := CAPM(data)
	agreesWith(t, profiled(t, f, err), func(p []float64) (sum float64) {
		for i, y := range data.Asset {
			sum += data.Weights[i] * distuv.Normal{Mu: p[0] + p[1]*data.Market[i], Sigma: p[2]}.LogProb(y)
		}
		return sum
	})
	alpha, beta := stat.LinearRegression(data.Market, data.Asset, data.Weights, false)
	near(t, "beta", f.Estimates[1].Value, beta, 1e-13)
	near(t, "r_squared", f.Statistics[0].Value, stat.RSquared(data.Market, data.Asset, data.Weights, alpha, beta), 1e-13)
}

func TestCAPMRefusesWhatItCannotFit(t *testing.T) {
	moving, flat := []float64{0.1, -0.2, 0.4}, []float64{0.1, 0.1, 0.1}
	for want, r := range map[string]Returns{
		"only 2 rows are usable": {Asset: moving[:2], Market: moving[:2]},
		"the same in every row":  {Asset: moving, Market: flat},
		"all equal":              {Asset: flat, Market: moving},
		"fits every row exactly": {Asset: moving, Market: moving},
	} {
		if _, err := CAPM(r); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
