package fits

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/tailrace/tailrace/calibrate"
	"github.com/tailrace/tailrace/internal/table"
)

// Counting is the settings of a model of the number of rows per calendar year.
type Counting struct {
	Selection `yaml:",inline"`
	Other     string     `yaml:"of" doc:"In place of table, a fit whose rows are counted, with its groups and weights."`
	Date      string     `yaml:"date,required" doc:"The column of each event's date or year."`
	Years     []YearSpan `yaml:"years,required" doc:"The observed years, such as 1983-1991: one without an event counts as 0, and any other year is ignored."`
	Volume    `yaml:",inline"`
}

// Of names the fit whose rows are counted, or is empty.
func (c *Counting) Of() string { return c.Other }

// Validate checks that the rows come from either a table or a fit, and that years are listed.
func (c *Counting) Validate() error {
	var errs []error
	if c.Other == "" {
		errs = append(errs, c.Selection.Validate())
	} else {
		errs = append(errs, c.checkMinRows())
		if c.From != "" {
			errs = append(errs, errors.New("table: cannot stand beside of, which takes the other fit's table; remove one"))
		}
		if len(c.By) > 0 {
			errs = append(errs, errors.New("by: cannot stand beside of, which follows the other fit's groups; set it there"))
		}
		if c.Weight != "" {
			errs = append(errs, errors.New("weight: cannot stand beside of, which takes the other fit's weights; set it there"))
		}
	}
	errs = append(errs, c.check(c.Years))
	if len(c.Years) == 0 {
		errs = append(errs, errors.New("years: lists no year; give the observed years, such as 1983-1991"))
	}
	return errors.Join(errs...)
}

// bindCounts returns the estimator that counts rows by year and fits the counts with model.
func (c *Counting) bindCounts(b *binder, asOf time.Time, model func(calibrate.Counts) (*calibrate.Fit, error)) estimator {
	date, err := b.table.Column(c.Date)
	if err == nil && !date.Type.Temporal() && !date.Type.Numeric() {
		err = date.WrongType("a date or a year")
	}
	b.need("date", date, err)
	cal := newCalendar(c.Years, asOf)
	fitYears := c.bindVolume(b, cal, date, model)
	return estimator{
		uses: func(row int) bool { return cal.position(date, row) >= 0 },
		fit: func(rows []int, weights []float64) (*calibrate.Fit, error) {
			events, err := cal.count(date, rows, weights)
			if err != nil {
				return nil, err
			}
			// One group may well have no event; a whole table without one has the wrong years.
			if floats.Sum(events) == 0 && !cal.observesAny(date) {
				return nil, fmt.Errorf("no row's %s falls in the observed years; check years, and that the column holds dates or years", c.Date)
			}
			fit, err := fitYears(rows, events)
			if err != nil {
				return nil, err
			}
			fit.Warnings = append(fit.Warnings, cal.doubts(date, events)...)
			return fit, nil
		},
	}
}

// count returns the weight of the rows in each observed year.
func (c calendar) count(date *table.Column, rows []int, weights []float64) ([]float64, error) {
	if len(c.years) == 0 {
		return nil, fmt.Errorf("every observed year lies after the as-of date %s; choose a later date or list earlier years", c.asOf.Format(time.DateOnly))
	}
	events := make([]float64, len(c.years))
	for i, row := range rows {
		if v := date.Float(row); v != math.Floor(v) {
			return nil, fmt.Errorf("column %q holds %s, which is not a year; name a column of dates or of whole years", date.Name, date.Format(row))
		}
		switch at := c.position(date, row); {
		case at < 0:
		case weights == nil:
			events[at]++
		default:
			events[at] += weights[i]
		}
	}
	return events, nil
}

func (c calendar) observesAny(date *table.Column) bool {
	for row, valid := range date.Valid {
		if valid && c.position(date, row) >= 0 {
			return true
		}
	}
	return false
}

// doubts returns warnings about observed years that do not seem to match the data.
func (c calendar) doubts(date *table.Column, events []float64) []string {
	// A Poisson count with this mean is 0 less than once in a thousand times.
	const surprising = 7
	var warnings []string
	end := len(events)
	if c.exposures[end-1] < 1 && !date.Type.Temporal() {
		warnings = append(warnings, fmt.Sprintf("column %q holds only years, so all rows of %d count although the year ends on the as-of date; the rate is too high if some are later", date.Name, c.years[end-1]))
	}
	first := slices.IndexFunc(events, func(k float64) bool { return k > 0 })
	if first < 0 {
		return warnings
	}
	last := end
	for events[last-1] == 0 {
		last--
	}
	rate := floats.Sum(events) / floats.Sum(c.exposures)
	for _, gap := range [][2]int{{0, first}, {last, end}} {
		if expected := rate * floats.Sum(c.exposures[gap[0]:gap[1]]); expected > surprising {
			span := YearSpan{c.years[gap[0]], c.years[gap[1]-1]}
			warnings = append(warnings, fmt.Sprintf("no event falls in %s, where %.0f are expected; if the data do not cover that time, take it out of years, or the rate is too low", span, expected))
		}
	}
	return warnings
}
