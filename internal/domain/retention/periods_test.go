package retention_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/domain/retention"
)

func TestCalendarMonthsNeverFallShortAtTheEndOfAMonth(t *testing.T) {
	for _, c := range []struct {
		now    string
		months retention.Months
		want   string
	}{
		{"2028-02-29", 12, "2027-02-28"}, {"2027-03-31", 1, "2027-02-28"}, {"2027-03-10", 12, "2026-03-10"}, {"2027-03-31", 0, "2027-03-31"},
	} {
		now, err := time.Parse(time.DateOnly, c.now)
		require.NoError(t, err)
		assert.Equal(t, c.want, c.months.Before(now).Format(time.DateOnly))
	}
}
