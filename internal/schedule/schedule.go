// Package schedule says when a cron expression is next due in a time zone.
package schedule

import (
	"strings"
	"time"

	"github.com/robfig/cron/v3"

	"github.com/holdfast-api/holdfast/internal/domain/fault"
)

// Schedule is a cron expression in a time zone.
type Schedule struct {
	spec cron.SpecSchedule
	zone *time.Location
}

// Parse reads five cron fields, or a descriptor such as @daily, and an IANA time zone.
func Parse(expression, timeZone string) (Schedule, error) {
	zone, err := time.LoadLocation(timeZone)
	if err != nil || timeZone == "" || timeZone == "Local" {
		return Schedule{}, fault.Invalid("/time_zone", "must be an IANA time zone such as Europe/Berlin or UTC")
	}
	if strings.Contains(expression, "=") {
		return Schedule{}, fault.Invalid("/cron", "must not name a time zone; that goes in time_zone")
	}
	parsed, err := cron.ParseStandard(sundayAsZero(expression))
	if err != nil {
		return Schedule{}, fault.Invalid("/cron", "is not a cron expression such as 30 2 * * *: %s", err)
	}
	spec, fixed := parsed.(*cron.SpecSchedule)
	if !fixed {
		return Schedule{}, fault.Invalid("/cron", "must name times of day, not an interval")
	}
	s := Schedule{*spec, zone}
	if s.Next(time.Unix(0, 0)).IsZero() {
		return Schedule{}, fault.Invalid("/cron", "names a day that never comes")
	}
	return s, nil
}

// sundayAsZero rewrites the weekday 7, which most crons accept and the parser does not.
func sundayAsZero(expression string) string {
	fields := strings.Fields(expression)
	if len(fields) != 5 {
		return expression
	}
	days := strings.Split(fields[4], ",")
	for i, day := range days {
		if day == "7" {
			days[i] = "0"
		} else if from, toSunday := strings.CutSuffix(day, "-7"); toSunday {
			days[i] = from + "-6,0"
		}
	}
	fields[4] = strings.Join(days, ",")
	return strings.Join(fields, " ")
}

// Next returns the first due time after t, in UTC.
//
// A schedule for every hour follows real time. Any other follows the wall clock: a time
// that daylight saving skips is due when it would have come, and one that it repeats is due once.
func (s Schedule) Next(t time.Time) time.Time {
	const everyHour = 1<<24 - 1
	spec := s.spec
	if spec.Hour&everyHour == everyHour {
		spec.Location = s.zone
		return spec.Next(t).UTC()
	}
	spec.Location = time.UTC
	// It starts early, since a skipped time is due after the wall clock has passed it.
	for wall := t.Add(s.offset(t) - 3*time.Hour).UTC(); ; {
		if wall = spec.Next(wall); wall.IsZero() {
			return wall
		}
		if due := s.firstInstantOf(wall); due.After(t) {
			return due
		}
	}
}

func (s Schedule) offset(t time.Time) time.Duration {
	_, seconds := t.In(s.zone).Zone()
	return time.Duration(seconds) * time.Second
}

// firstInstantOf reads wall, which is in UTC only by name, on the zone's clocks.
func (s Schedule) firstInstantOf(wall time.Time) time.Time {
	before, after := s.offset(wall.Add(-24*time.Hour)), s.offset(wall.Add(24*time.Hour))
	if s.offset(wall.Add(-before)) != before && s.offset(wall.Add(-after)) == after {
		return wall.Add(-after)
	}
	return wall.Add(-before)
}
