package schedule_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/schedule"
)

func TestEachDueTimeComesOnceAcrossDaylightSavingChanges(t *testing.T) {
	for name, c := range map[string]struct {
		cron, zone, from string
		want             []string
	}{
		"skipped":           {"30 2 * * *", "Europe/Berlin", "2027-03-27T00:00:00Z", []string{"03-27 01:30", "03-28 01:30", "03-29 00:30"}},
		"skipped, from it":  {"30 2 * * *", "Europe/Berlin", "2027-03-28T01:10:00Z", []string{"03-28 01:30", "03-29 00:30"}},
		"repeated":          {"30 2 * * *", "Europe/Berlin", "2027-10-30T00:00:00Z", []string{"10-30 00:30", "10-31 00:30", "11-01 01:30"}},
		"repeated, west":    {"30 1 * * *", "America/New_York", "2027-11-06T12:00:00Z", []string{"11-07 05:30", "11-08 06:30"}},
		"skipped midnight":  {"@daily", "America/Santiago", "2027-09-03T12:00:00Z", []string{"09-04 04:00", "09-05 04:00", "09-06 03:00"}},
		"hourly, repeated":  {"0 * * * *", "Europe/Berlin", "2027-10-30T23:30:00Z", []string{"10-31 00:00", "10-31 01:00", "10-31 02:00"}},
		"Sunday as 7":       {"0 0 * * 6-7", "UTC", "2027-03-26T12:00:00Z", []string{"03-27 00:00", "03-28 00:00", "04-03 00:00"}},
		"two that coincide": {"0 2,3 * * *", "Europe/Berlin", "2027-03-28T00:00:00Z", []string{"03-28 01:00", "03-29 00:00"}},
	} {
		s, err := schedule.Parse(c.cron, c.zone)
		require.NoError(t, err)
		at, err := time.Parse(time.RFC3339, c.from)
		require.NoError(t, err)
		for _, want := range c.want {
			at = s.Next(at)
			assert.Equal(t, want, at.Format("01-02 15:04"), name)
		}
	}
}

func TestABadScheduleNamesItsField(t *testing.T) {
	for _, expression := range []string{"", "* * * *", "61 * * * *", "0 0 30 2 *", "@every 1s", "TZ=UTC", "CRON_TZ=UTC * * * * *"} {
		_, err := schedule.Parse(expression, "UTC")
		require.ErrorContains(t, err, "/cron: ", expression)
	}
	for _, zone := range []string{"", "Local", "W. Europe Standard Time", "../UTC"} {
		_, err := schedule.Parse("@daily", zone)
		require.ErrorContains(t, err, "/time_zone: ", zone)
	}
}
