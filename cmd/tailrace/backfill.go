package main

import (
	"strings"
	"time"
)

const mostBackfills = 5000

// backfillDates returns the as-of date of each run: one zero date if there is none.
func backfillDates(asOf, every string) ([]time.Time, error) {
	if asOf == "" {
		return []time.Time{{}}, nil
	}
	first, last, isRange := strings.Cut(asOf, "..")
	if !isRange {
		last = first
	}
	from, fromErr := time.Parse(time.DateOnly, first)
	to, toErr := time.Parse(time.DateOnly, last)
	if fromErr != nil || toErr != nil || to.Before(from) || from.IsZero() {
		return nil, usagef("--as-of %q is no date or range; write 2024-12-31 or 2024-01-31..2024-12-31", asOf)
	}
	if to.After(time.Now().AddDate(0, 0, 1)) {
		return nil, usagef("--as-of %s lies in the future, which would count as a time without losses; name a past date", last)
	}
	step, known := map[string]struct{ days, months int }{"day": {1, 0}, "week": {7, 0}, "month": {0, 1}, "year": {0, 12}}[every]
	if !known {
		return nil, usagef("unknown --every %q; choose from day, week, month, year", every)
	}
	var dates []time.Time
	for date, n := from, 1; !date.After(to); date, n = addMonths(from, n*step.months).AddDate(0, 0, n*step.days), n+1 {
		if dates = append(dates, date); n > mostBackfills {
			return nil, usagef("--as-of %s makes more than %d runs; narrow it, or widen --every", asOf, mostBackfills)
		}
	}
	return dates, nil
}

// addMonths keeps a month's last day a last day, and never spills into the month after.
func addMonths(date time.Time, months int) time.Time {
	end := time.Date(date.Year(), date.Month()+time.Month(months)+1, 0, 0, 0, 0, 0, time.UTC)
	if date.AddDate(0, 0, 1).Day() == 1 || date.Day() > end.Day() {
		return end
	}
	return date.AddDate(0, months, 0)
}

func asOfPhrase(date time.Time) string {
	if date.IsZero() {
		return ""
	}
	return " as of " + date.Format(time.DateOnly)
}
