package fits

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tailrace/tailrace/calibrate"
	"github.com/tailrace/tailrace/internal/table"
)

// Volume is the settings that give each year of a count its exposure.
type Volume struct {
	Exposure  string    `yaml:"exposure" doc:"A column that holds the whole year's exposure, such as policies in force, on each row of that year."`
	Exposures []float64 `yaml:"exposures" doc:"In place of exposure, one number for each of the listed years, the earliest first."`
	ProjectTo *float64  `yaml:"project_to" doc:"The exposure for which the yearly count is reported and simulated; the default is one unit."`
}

func (v *Volume) given() bool { return v.Exposure != "" || v.Exposures != nil }

func (v *Volume) check(spans []YearSpan) error {
	var errs []error
	unusable := func(e float64) bool { return !(e > 0) || math.IsInf(e, 0) }
	if v.Exposure != "" && v.Exposures != nil {
		errs = append(errs, errors.New("exposures: cannot stand beside exposure; remove one"))
	}
	if years := len(newCalendar(spans, time.Time{}).years); v.Exposures != nil && len(v.Exposures) != years {
		errs = append(errs, fmt.Errorf("exposures: has %d numbers for %d years; give one for each year, the earliest first", len(v.Exposures), years))
	}
	if i := slices.IndexFunc(v.Exposures, unusable); i >= 0 {
		errs = append(errs, fmt.Errorf("exposures: %v is not a positive number; leave a year without exposure out of years", v.Exposures[i]))
	}
	switch {
	case v.ProjectTo == nil:
	case !v.given():
		errs = append(errs, errors.New("project_to: needs the past years' exposures; add exposure or exposures"))
	case unusable(*v.ProjectTo):
		errs = append(errs, fmt.Errorf("project_to: %v is not a positive number; give the exposure of the year to simulate", *v.ProjectTo))
	}
	return errors.Join(errs...)
}

// bindVolume returns the function that fits a group's yearly events with their exposures, and adds
// the series of counts. Exposures are measured in units of project_to, so that the estimate, its
// covariance and the law all refer to the same volume.
func (v *Volume) bindVolume(b *binder, cal calendar, date *table.Column, model func(calibrate.Counts) (*calibrate.Fit, error)) func(rows []int, events []float64) (*calibrate.Fit, error) {
	var column *table.Column
	if v.Exposure != "" {
		// An event counts even where its row does not repeat the year's exposure.
		var err error
		column, err = b.table.NumericColumn(v.Exposure)
		b.fail("exposure", err)
	}
	return func(rows []int, events []float64) (fit *calibrate.Fit, err error) {
		exposures, volumes := slices.Clone(cal.exposures), v.Exposures
		if column != nil {
			if volumes, err = cal.volumes(date, column, rows); err != nil {
				return nil, err
			}
		}
		for i := range min(len(volumes), len(exposures)) {
			if exposures[i] *= volumes[i]; v.ProjectTo != nil {
				exposures[i] /= *v.ProjectTo
			}
		}
		if fit, err = model(calibrate.Counts{Events: events, Exposures: exposures}); err != nil {
			return nil, err
		}
		if v.given() && v.ProjectTo == nil {
			fit.Warnings = append(fit.Warnings, "the count is per unit of exposure, and a simulation takes it for one unit; set project_to to the exposure of the year to simulate")
		}
		point := func(series string, i int, y float64) {
			fit.Series = append(fit.Series, calibrate.Point{Series: series, X: float64(cal.years[i]), Y: y, Lower: math.NaN(), Upper: math.NaN()})
		}
		for i, k := range events {
			point("yearly_counts", i, k)
		}
		for i, e := range exposures {
			point("expected_counts", i, fit.Estimates[0].Value*e)
		}
		return fit, nil
	}
}

// volumes returns the one exposure that the rows give for each observed year.
func (c calendar) volumes(date, exposure *table.Column, rows []int) ([]float64, error) {
	volumes := make([]float64, len(c.years))
	for _, row := range rows {
		at := c.position(date, row)
		if at < 0 || !exposure.Valid[row] {
			continue
		}
		switch e := exposure.Float(row); {
		case e <= 0:
			return nil, fmt.Errorf("column %q holds the exposure %s for %d, which is not positive; correct it, or take that year out of years", exposure.Name, exposure.Format(row), c.years[at])
		case volumes[at] != 0 && volumes[at] != e:
			return nil, fmt.Errorf("column %q holds both %v and %v for %d; give the whole year's exposure on each of its rows", exposure.Name, volumes[at], e, c.years[at])
		default:
			volumes[at] = e
		}
	}
	if at := slices.Index(volumes, 0); at >= 0 {
		return nil, fmt.Errorf("no row gives the exposure of %d in column %q; add a row of weight 0 for that year, or list the years' numbers under exposures", c.years[at], exposure.Name)
	}
	return volumes, nil
}
