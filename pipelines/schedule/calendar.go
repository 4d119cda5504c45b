// Package schedule decides when a project runs, so that each slot of a cron line runs once
// whatever the clock does. It knows nothing of what a run is.
package schedule

import (
	"cmp"
	"fmt"
	"strings"
	"time"
	_ "time/tzdata" // containers often have no zone files

	"github.com/robfig/cron/v3"
)

// Settings is the project file's schedule.
type Settings struct {
	Cron     string `yaml:"cron,required,scalar" json:"cron" doc:"When to run: minute, hour, day, month and weekday, or a name such as @daily."`
	TimeZone string `yaml:"time_zone" json:"time_zone" doc:"The zone of the cron line, such as Europe/Zurich; UTC by default."`
}

// Validate reports a cron line or a zone that cannot be used.
func (s Settings) Validate() error {
	_, err := s.calendar()
	return err
}

// calendar lists the slots: the instants at which a run is due.
type calendar struct {
	spec cron.SpecSchedule
	zone *time.Location
}

func (s Settings) calendar() (calendar, error) {
	zone, err := time.LoadLocation(cmp.Or(s.TimeZone, "UTC"))
	if err != nil {
		return calendar{}, fmt.Errorf("time_zone: unknown zone %q; write one such as Europe/Zurich or UTC", s.TimeZone)
	}
	if strings.Contains(s.Cron, "TZ=") {
		return calendar{}, fmt.Errorf("cron: %q names a zone; put the zone in time_zone", s.Cron)
	}
	const example = `write minute, hour, day, month and weekday, such as "30 2 * * *"`
	parsed, err := cron.ParseStandard(strings.TrimSpace(s.Cron))
	if err != nil {
		return calendar{}, fmt.Errorf("cron: cannot read %q (%w); %s", s.Cron, err, example)
	}
	spec, ok := parsed.(*cron.SpecSchedule)
	if !ok {
		return calendar{}, fmt.Errorf("cron: %q names no time of day; %s", s.Cron, example)
	}
	spec.Location = time.UTC
	if spec.Next(time.Unix(0, 0)).IsZero() { // the search covers five years, so a leap day too
		return calendar{}, fmt.Errorf("cron: %q never comes; check its day and month", s.Cron)
	}
	return calendar{*spec, zone}, nil
}

// next returns the first slot after t, or zero if there is none within five years. A slot is the
// first instant at which the wall clock has reached a time of the cron line: a time in a gap falls
// at the gap's end, and a repeated time counts once. A line for every hour follows elapsed time.
func (c calendar) next(t time.Time) time.Time {
	const everyHour = 1<<24 - 1
	if c.spec.Hour&everyHour == everyHour {
		c.spec.Location = c.zone
		return c.spec.Next(t.In(c.zone))
	}
	for wall := c.spec.Next(c.wall(t)); !wall.IsZero(); wall = c.spec.Next(wall) {
		slot := wall.Add(-15 * time.Hour) // no zone is further ahead of UTC
		for c.wall(slot).Before(wall) {
			slot = slot.Add(time.Minute)
		}
		if slot.After(t) {
			return slot.In(c.zone)
		}
	}
	return time.Time{}
}

// wall returns what the zone's clocks show at t, labelled as UTC, which has no gaps.
func (c calendar) wall(t time.Time) time.Time {
	_, offset := t.In(c.zone).Zone()
	return t.UTC().Add(time.Duration(offset) * time.Second)
}

// due returns the last slot in (since, now], or zero. It widens its search backwards from now, so
// that years of missed slots are not listed.
func (c calendar) due(since, now time.Time) (slot time.Time) {
	for span := time.Minute; ; span *= 2 {
		from := now.Add(-span)
		whole := !from.After(since) || span > 10*365*24*time.Hour
		if from.Before(since) {
			from = since
		}
		for t := c.next(from); !t.IsZero() && !t.After(now); t = c.next(t) {
			slot = t
		}
		if whole || !slot.IsZero() {
			return slot
		}
	}
}
