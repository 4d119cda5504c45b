package markup

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/tailrace/tailrace/calibrate"
	"github.com/tailrace/tailrace/internal/table"
)

type yields struct {
	Table    string `yaml:"table,required" doc:"The table of yields."`
	Date     string `yaml:"date,required" doc:"The column of dates; an accident year takes the mean of the yields dated in it."`
	Rate     string `yaml:"rate,required" doc:"The column of yearly compounded rates."`
	Unit     string `yaml:"unit,required" doc:"How the rates are written: percent or fraction."`
	Maturity string `yaml:"maturity" doc:"The column of maturities in years; without it the curve is flat."`
}

// curves returns each calendar year's mean curve. Rows with no rate are left out.
func (y yields) curves(in *table.Table) (map[float64]calibrate.YieldCurve, error) {
	date, dateErr := in.TemporalColumn(y.Date)
	rates, rateErr := in.NumericColumn(y.Rate)
	var maturities *table.Column
	var maturityErr error
	if y.Maturity != "" {
		maturities, maturityErr = in.NumericColumn(y.Maturity)
	}
	if err := errors.Join(blame("yields.date", dateErr), blame("yields.rate", rateErr), blame("yields.maturity", maturityErr)); err != nil {
		return nil, err
	}
	type total struct{ sum, count float64 }
	totals := map[int]map[float64]total{}
	for row := range in.Len() {
		rate, maturity := rates.Float(row), 0.0
		if y.Unit == "percent" {
			rate /= 100
		}
		if maturities != nil {
			maturity = maturities.Float(row)
		}
		switch {
		case !rates.Valid[row]:
			continue
		case !date.Valid[row] || !(maturity >= 0):
			return nil, fmt.Errorf("row %d of table %s needs a date and a maturity of at least 0; correct it, or drop it with where", row+1, y.Table)
		case rate <= -1 || rate > 1:
			return nil, fmt.Errorf("row %d of table %s has a yield of %g%%, which is not within ±100%%; check yields.unit", row+1, y.Table, 100*rate)
		}
		year := date.Time(row).Year()
		if totals[year] == nil {
			totals[year] = map[float64]total{}
		}
		t := totals[year][maturity]
		totals[year][maturity] = total{t.sum + rate, t.count + 1}
	}
	curves := map[float64]calibrate.YieldCurve{}
	for year, points := range totals {
		for _, maturity := range slices.Sorted(maps.Keys(points)) {
			t := points[maturity]
			curves[float64(year)] = append(curves[float64(year)], calibrate.Yield{Maturity: maturity, Rate: t.sum / t.count})
		}
	}
	return curves, nil
}
