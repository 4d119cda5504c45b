package fits

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tailrace/tailrace/internal/table"
)

const lastYear = 9999

// YearSpan is a run of calendar years, both ends included, written "1983-1991" or "1994".
type YearSpan struct{ first, last int }

// UnmarshalText reads a year or a span of years.
func (s *YearSpan) UnmarshalText(text []byte) error {
	from, to, isSpan := strings.Cut(strings.ReplaceAll(string(text), "–", "-"), "-")
	if !isSpan {
		to = from
	}
	first, firstErr := strconv.Atoi(strings.TrimSpace(from))
	last, lastErr := strconv.Atoi(strings.TrimSpace(to))
	if firstErr != nil || lastErr != nil || last > lastYear {
		return fmt.Errorf("%q is not a year or a span of years; write 1994, 1983-1991, or a list such as [1983-1991, 1994]", text)
	}
	if last < first {
		return fmt.Errorf("the span %q ends before it starts; write both years in full, the earlier one first", text)
	}
	*s = YearSpan{first, last}
	return nil
}

// MarshalText writes what UnmarshalText reads.
func (s YearSpan) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// String returns the span as a project file writes it.
func (s YearSpan) String() string {
	if s.first == s.last {
		return strconv.Itoa(s.first)
	}
	return fmt.Sprintf("%d-%d", s.first, s.last)
}

// calendar is the observed years in order, and the observed part of each.
type calendar struct {
	years     []int
	exposures []float64
	// asOf, unless zero, is the last observed day.
	asOf time.Time
}

// newCalendar lists each year of the spans once, up to and including the day asOf.
func newCalendar(spans []YearSpan, asOf time.Time) calendar {
	c := calendar{asOf: asOf.UTC()}
	for _, s := range spans {
		for year := s.first; year <= s.last && (asOf.IsZero() || year <= c.asOf.Year()); year++ {
			c.years = append(c.years, year)
		}
	}
	slices.Sort(c.years)
	c.years = slices.Compact(c.years)
	for _, year := range c.years {
		part := 1.0
		if !asOf.IsZero() && year == c.asOf.Year() {
			days := time.Date(year, time.December, 31, 0, 0, 0, 0, time.UTC).YearDay()
			part = float64(c.asOf.YearDay()) / float64(days)
		}
		c.exposures = append(c.exposures, part)
	}
	return c
}

// position returns the index of the row's year, or −1 if the row falls outside the observed time.
func (c calendar) position(date *table.Column, row int) int {
	var year int
	if date.Type.Temporal() {
		if !c.asOf.IsZero() && table.DayOf(date.Micros(row)) > table.DayOf(c.asOf.UnixMicro()) {
			return -1
		}
		year = date.Time(row).Year()
	} else {
		year = int(min(max(date.Float(row), -1), lastYear+1))
	}
	if at, found := slices.BinarySearch(c.years, year); found {
		return at
	}
	return -1
}
