package scanner_test

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/holdfast-api/holdfast/internal/scanner"
)

func (u upload) keysWith(verdict scanner.Verdict) (keys []string) {
	for _, r := range u.results {
		if r.Verdict == verdict {
			keys = append(keys, r.Key)
		}
	}
	return keys
}

func TestRealScannerOutputGivesItsKnownCounts(t *testing.T) {
	dir := os.Getenv("HOLDFAST_TEST_SAMPLES")
	if dir == "" {
		t.Skip("HOLDFAST_TEST_SAMPLES names no folder of real scanner output")
	}
	samples := map[string]upload{}
	for name, want := range map[string]struct{ failed, unjudged, total int }{
		"scubagear.json":        {26, 9, 92},
		"scubagear.csv":         {26, 9, 92},
		"maester-run-1.json":    {14, 39, 180},
		"maester-run-2.json":    {6, 39, 180},
		"prowler-aws.ocsf.json": {2, 3, 5},
		"prowler-aws.csv":       {2, 2, 4},
		"dockle.sarif":          {4, 0, 4},
	} {
		u := read(t, readFile(t, dir, name))
		samples[name] = u
		assert.Len(t, u.keysWith(scanner.Fail), want.failed, name)
		assert.Len(t, u.keysWith(scanner.Unjudged), want.unjudged, name)
		assert.Equal(t, want.total, distinct(u.keys()), name)
		for _, r := range u.results {
			assert.NotRegexp(t, `</|Automated Check`, r.Title, name)
		}
	}
	assert.Equal(t, samples["scubagear.json"].results, samples["scubagear.csv"].results)

	// Of the first run's 14 failures, the second repeats 6 and passes the other 8.
	first, second := samples["maester-run-1.json"].keysWith(scanner.Fail), samples["maester-run-2.json"]
	assert.Subset(t, first, second.keysWith(scanner.Fail))
	assert.Subset(t, append(second.keysWith(scanner.Fail), second.keysWith(scanner.Pass)...), first)
}
