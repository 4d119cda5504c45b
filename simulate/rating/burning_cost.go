package rating

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
)

const burningCost simulate.Method = "burning_cost"

// BurningCost is a claims history, with what it takes to restate each year as the one to be priced.
type BurningCost struct {
	Year           []float64 `yaml:"year,required,column" doc:"The year of each claim."`
	Loss           []float64 `yaml:"loss,required,column" doc:"The size of each claim."`
	Years          []string  `yaml:"years,required" doc:"The observed years, such as 2015-2024; one without a claim counts as 0."`
	Index          []float64 `yaml:"index" doc:"A claims cost index for each observed year, if the losses are not yet indexed."`
	PricedIndex    *float64  `yaml:"priced_index" doc:"The index in the year to be priced."`
	Exposure       []float64 `yaml:"exposure" doc:"The volume of each observed year, such as its risks or its premium at today's rates."`
	PricedExposure *float64  `yaml:"priced_exposure" doc:"The volume in the year to be priced."`
}

// observed returns each observed year's place in the order in which they are listed.
func (b BurningCost) observed() (map[float64]int, error) {
	places := map[float64]int{}
	for _, span := range b.Years {
		from, to, isRange := strings.Cut(span, "-")
		if !isRange {
			to = from
		}
		first, errFirst := strconv.Atoi(strings.TrimSpace(from))
		last, errLast := strconv.Atoi(strings.TrimSpace(to))
		if errFirst != nil || errLast != nil || first > last || last > 9999 {
			return nil, fmt.Errorf("%q is no year or range of years; write it like 2015-2024", span)
		}
		for year := float64(first); year <= float64(last); year++ {
			if _, twice := places[year]; twice {
				return nil, fmt.Errorf("%g is listed twice", year)
			}
			places[year] = len(places)
		}
	}
	return places, nil
}

// Validate checks the settings.
func (b BurningCost) Validate() error {
	var faults check.List
	faults.That(len(b.Loss) == len(b.Year), "loss", "has %d entries, but year has %d", len(b.Loss), len(b.Year))
	if i := slices.IndexFunc(b.Loss, func(x float64) bool { return !(x >= 0) || math.IsInf(x, 1) }); i >= 0 {
		faults.That(false, "loss", "entry %d is %g, but must be finite and at least 0", i+1, b.Loss[i])
	}
	places, err := b.observed()
	if !faults.That(err == nil, "years", "%v", err) {
		return faults.Err()
	}
	faults.That(len(places) >= 2, "years", "needs at least 2 observed years, for a standard error")
	for i, year := range b.Year {
		if _, seen := places[year]; !seen {
			faults.That(false, "year", "claim %d is from %g, which is not in years; add the year, or leave the claim out with where", i+1, year)
			break
		}
	}
	checkSeries(&faults, "index", b.Index, b.PricedIndex, len(places))
	checkSeries(&faults, "exposure", b.Exposure, b.PricedExposure, len(places))
	return faults.Err()
}

func checkSeries(faults *check.List, key string, series []float64, priced *float64, years int) {
	if series == nil && priced == nil {
		return
	}
	faults.That(len(series) == years, key, "has %d entries, but needs one for each of the %d observed years", len(series), years)
	for i, x := range series {
		faults.Above(key+"."+strconv.Itoa(i), x, 0)
	}
	faults.That(priced != nil, key, "needs priced_%s beside it, the figure for the year to be priced", key)
	faults.Positive("priced_"+key, priced)
}

// Annual returns the mean over the observed years of year(Σ claim(x)), with its standard error, for valid
// settings. Claims are indexed before their terms apply. Exposure stands for the number of claims, so it
// scales the sum before the year's terms apply, and no year passes an aggregate limit.
func (b BurningCost) Annual(claim, year distributions.Payoff) simulate.Estimate {
	places, _ := b.observed() // Validate reports the error
	paid := make([]float64, len(places))
	for i, x := range b.Loss {
		place := places[b.Year[i]]
		if b.PricedIndex != nil {
			x *= *b.PricedIndex / b.Index[place]
		}
		paid[place] += claim.At(x)
	}
	for place, sum := range paid {
		if b.PricedExposure != nil {
			sum *= *b.PricedExposure / b.Exposure[place]
		}
		paid[place] = year.At(sum)
	}
	mean, sd := stat.MeanStdDev(paid, nil)
	return simulate.Estimate{Value: mean, Error: stat.StdErr(sd, float64(len(paid))), Method: burningCost}
}
