package packfile_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/domain/evidence"
	"github.com/holdfast-api/holdfast/internal/domain/finding"
)

// changesBetween compares two snapshots whose findings have the ids 1, 2, ... An empty status is a gap.
func changesBetween(t *testing.T, before, now []finding.Status) map[string]int {
	t.Helper()
	listing := func(statuses []finding.Status) evidence.Findings {
		var findings []evidence.Finding
		for i, status := range statuses {
			if status != "" {
				findings = append(findings, found(int64(i+1), finding.High, status, ""))
			}
		}
		return seq(findings...)
	}
	in := fullInput()
	in.Baseline.Findings, in.Findings = listing(before), listing(now)

	var fields map[string]json.RawMessage
	require.NoError(t, json.Unmarshal([]byte(build(t, in).field(t, "summary.json", "changes")), &fields))
	counts := map[string]int{}
	for name, raw := range fields {
		var n int
		if json.Unmarshal(raw, &n) == nil && n > 0 {
			counts[name] = n
		}
	}
	return counts
}

func TestEachStepBetweenTwoReviewsIsOneKindOfChange(t *testing.T) {
	const open, accepted, resolved = finding.Open, finding.RiskAccepted, finding.Resolved
	for _, c := range []struct {
		before, now finding.Status
		change      string
	}{
		{"", open, "new"}, {"", accepted, "newly_accepted"}, {"", resolved, "resolved"},
		{open, open, ""}, {open, accepted, "newly_accepted"}, {open, resolved, "resolved"}, {open, "", "no_longer_listed"},
		{accepted, open, "acceptance_ended"}, {accepted, accepted, ""}, {accepted, resolved, "resolved"}, {accepted, "", "no_longer_listed"},
		{resolved, open, "reopened"}, {resolved, accepted, "newly_accepted"}, {resolved, resolved, ""}, {resolved, "", ""},
	} {
		want := map[string]int{}
		if c.change != "" {
			want[c.change] = 1
		}
		assert.Equal(t, want, changesBetween(t, []finding.Status{c.before}, []finding.Status{c.now}), "%q to %q", c.before, c.now)
	}
}

func TestGapsOnEitherSideDoNotShiftTheComparison(t *testing.T) {
	const open, resolved = finding.Open, finding.Resolved
	assert.Equal(t, map[string]int{"new": 2, "resolved": 1, "reopened": 1, "no_longer_listed": 4}, changesBetween(t,
		[]finding.Status{open, open, "", "", open, "", resolved, open, open, open},
		[]finding.Status{"", "", open, open, resolved, "", open, open}))
}
