package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

const calibrationProject = `
sources:
  storms: {path: storms.csv}
  premiums: {path: premiums.csv}
  triangles: {path: triangles.csv}
  ratings: {path: ratings.csv}
  stocks: {path: stocks.csv}
  yields: {path: yields.csv}
  weeks: {path: weeks.csv}
transforms:
  shortfalls: {op: metrics, simulation: regions, where: subject == "industry" and metric == "tvar" and level == 0.99, derive: {region: scenario}}
  weighted: {op: join, table: premiums, with: shortfalls, by: [region], derive: {product: written * value}}
  exposure: {op: group, table: weighted, by: [insurer, year], sum: [written, product], derive: {ln_shortfall: log(product / written)}}
  markups:
    {op: markup, table: triangles, by: [insurer], year: year, lag: lag, paid: paid, premium: premium, lags: 2,
     yields: {table: yields, date: date, rate: rate, unit: percent}, derive: {ln_markup: log(markup)}}
  yearly_betas: {op: parameters, fit: betas, derive: {ln_beta: log(1 + beta)}}
  exposed: {op: join, table: markups, with: exposure, by: [insurer, year]}
  rated: {op: join, table: exposed, with: ratings, by: [insurer, year], derive: {ln_rating: log(rating)}}
  panel: {op: join, table: rated, with: yearly_betas, by: [insurer, year]}
  caused: {op: predict, fit: unemployment, table: weeks, as: loss, without_effects: true}
  counties: {op: group, table: caused, by: [county], sum: [loss]}
fits:
  size: {model: lognormal, table: storms, value: damage, by: [region]}
  betas: {model: capm, table: stocks, asset: stock, market: market, by: [insurer, year]}
  four: {model: fixed_effects, table: panel, where: insurer < 6, response: ln_markup, regressors: [ln_shortfall, ln_rating], effects: [insurer, year]}
  five: {model: fixed_effects, table: panel, where: insurer >= 6, response: ln_markup, regressors: [ln_shortfall, ln_rating, ln_beta], effects: [insurer, year]}
  unemployment: {model: fixed_effects, table: weeks, response: claims, regressors: [cases], effects: [county]}
  pandemic: {model: lognormal, table: counties, value: loss}
simulations:
  regions:
    model: pandemic_cover
    probability: 1
    severity: {fit: size, group: base}
    scenarios: {west: {severity: {fit: size, group: west}}}
  cover:
    model: pandemic_cover
    probability: 0.01
    severity: {fit: pandemic}
    market_share: 0.5
    rating: 2
    markup: {intercept: -2, shortfall: {fit: four, parameter: ln_shortfall}, rating: {fit: four, parameter: ln_rating}}
`

// The synthetic files follow the equations of Gründl et al. (2021) with known coefficients, and with
// errors a thousand times smaller than the tolerance.
func TestCalibrationRecoversSyntheticCoefficients(t *testing.T) {
	t.Chdir(t.TempDir())
	random := rand.New(rand.NewPCG(1, 2))
	noise := func() float64 { return 1e-7 * random.NormFloat64() }
	files := map[string]string{
		"storms": "region,damage\n", "premiums": "insurer,year,region,written\n", "triangles": "insurer,year,lag,paid,premium\n",
		"ratings": "insurer,year,rating\n", "stocks": "insurer,year,stock,market\n", "yields": "date,rate\n", "weeks": "county,cases,claims\n",
	}
	add := func(file, format string, args ...any) { files[file] += fmt.Sprintf(format+"\n", args...) }
	// exp(μ ± σ) in equal numbers have exactly these estimates.
	signs := []float64{-1, 1, -1, 1}
	for i, sign := range signs {
		add("storms", "base,%.15g\nwest,%.15g", math.Exp(20+1.3*sign), math.Exp(18+0.8*sign))
		for _, part := range []float64{0.1, 0.3, 0.6} {
			cases := part * math.Exp(5+0.5*sign) / 0.3
			add("weeks", "%d,%.9f,%.9f", i, cases, float64(10*i)+0.3*cases+noise())
		}
	}
	shortfall := func(mu, sigma float64) float64 {
		return math.Exp(mu+sigma*sigma/2) * math.Erfc((2.3263478740408408-sigma)/math.Sqrt2) / 2 / 0.01
	}
	for year := 2001; year <= 2005; year++ {
		rate, yearEffect := 0.1*random.Float64(), random.Float64()
		add("yields", "%d-06-30,%.12f", year, 100*rate)
		for insurer := range 12 {
			share, rating, beta, first := random.Float64(), 1+random.IntN(7), 2*random.Float64(), 100*random.Float64()
			add("premiums", "%d,%d,base,%.12f\n%[1]d,%[2]d,west,%.12[4]f", insurer, year, 50*share, 50*(1-share))
			add("ratings", "%d,%d,%d", insurer, year, rating)
			for _, market := range []float64{-0.05, 0.01, 0.02, 0.08} {
				add("stocks", "%d,%d,%.12f,%g", insurer, year, beta*market+noise()/10, market)
			}
			ln := 0.15*math.Log(share*shortfall(20, 1.3)+(1-share)*shortfall(18, 0.8)) + 0.04*math.Log(float64(rating))
			if insurer >= 6 {
				ln -= 0.2 * math.Log(1+beta)
			}
			premium := math.Exp(ln+yearEffect-float64(insurer)/10+noise()) * (first/math.Sqrt(1+rate) + (100-first)/math.Pow(1+rate, 1.5))
			add("triangles", "%d,%d,1,%.9f,%.9f\n%[1]d,%[2]d,2,100,%.9[4]f", insurer, year, first, premium)
		}
	}
	for name, text := range files {
		saveFile(t, name+".csv", text)
	}
	saveFile(t, "tailrace.yaml", calibrationProject)
	tailrace(t, "run")

	got := map[string]float64{}
	for _, name := range []string{"parameters", "metrics"} {
		var rows []struct {
			Fit, Parameter, Simulation, Metric string
			Estimate, Value                    float64
		}
		if err := json.Unmarshal([]byte(tailrace(t, "show", name, "--json")), &rows); err != nil {
			t.Fatal(err)
		}
		for _, r := range rows {
			got[r.Fit+r.Simulation+"."+r.Parameter+r.Metric] = r.Estimate + r.Value
		}
	}
	for name, want := range map[string]float64{
		"four.ln_shortfall": 0.15, "four.ln_rating": 0.04, "five.ln_shortfall": 0.15, "five.ln_rating": 0.04, "five.ln_beta": -0.2,
		"unemployment.cases": 0.3, "pandemic.mu": 5, "pandemic.sigma": 0.5,
		// At a 1% chance, the 1% shortfall is the severity's mean.
		"cover.markup": math.Exp(-2 + 0.15*(math.Log(0.5)+5+0.125) + 0.04*math.Log(2)),
	} {
		if !(math.Abs(got[name]-want) < 1e-4) {
			t.Errorf("%s is %g, want %g", name, got[name], want)
		}
	}
}
