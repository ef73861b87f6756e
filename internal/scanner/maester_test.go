package scanner_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/holdfast-api/holdfast/internal/domain/finding"
	"github.com/holdfast-api/holdfast/internal/scanner"
)

func TestMaesterTestsComeInFileOrderWithRepeatedIDs(t *testing.T) {
	u := read(t, fixture(t, scanner.MaesterJSON))
	assert.Equal(t, scanTime.Add(123456700*time.Nanosecond), u.ScannedAt)
	assert.Equal(t, []scanner.Result{
		{RuleID: "MT.1001", Title: "Guests can’t invite guests", Resource: "Entra", Details: "Anyone can invite.\nRené did.", Severity: finding.High, Verdict: scanner.Fail},
		{RuleID: "MT.1001", Title: "Guests can’t invite guests", Resource: "Entra", Severity: finding.High, Verdict: scanner.Pass},
		{RuleID: "MT.1002", Title: "Mail is signed", Resource: "Exchange", Details: "Not connected.", Severity: finding.Unknown, Verdict: scanner.Unjudged},
		{RuleID: "MT.1003", Title: "Devices are managed.", Severity: finding.Low, Verdict: scanner.Fail},
	}, u.withoutKeys())
	assert.Equal(t, u.results[0].Key, u.results[1].Key)
	assert.Equal(t, 3, distinct(u.keys()))
}

func TestMaesterTestsThatNeedAPersonOrDidNotRunAreUnjudged(t *testing.T) {
	for _, word := range []string{"Investigate", "Skipped", "NotRun"} {
		u := read(t, edited(t, scanner.MaesterJSON, `"Result": "Passed"`, `"Result": "`+word+`"`))
		assert.Equal(t, scanner.Unjudged, u.results[1].Verdict, word)
	}
}

func TestAMergedMaesterFileMayHoldOnlyOneTenant(t *testing.T) {
	run := fixture(t, scanner.MaesterJSON)
	assert.Equal(t, read(t, run), read(t, `{"Tenants": [`+run+`], "EndOfJson": "EndOfJson"}`))
	for _, merged := range []string{
		`{"Tenants": [` + run + "," + run + "]}",
		`{"Tenants": [{"TenantId": "a", "Tests": []},` + run + "]}",
		"[" + run + "," + run + "]",
		edited(t, scanner.MaesterJSON, `"EndOfJson": "EndOfJson"`, `"Tenants": [`+run+"]"),
	} {
		assert.Contains(t, fault(t, merged), "the file merges several tenants")
	}
}

func TestAListOfOneMayBeWrittenAsPowerShellDoes(t *testing.T) {
	u := read(t, `{"TenantId": "a", "ExecutedAt": {"value": "\/Date(1772461800000)\/"}, "Tests": {"Id": "MT.1", "Result": "Failed"}}`)
	assert.Equal(t, scanTime, u.ScannedAt)
	assert.Equal(t, []scanner.Result{{RuleID: "MT.1", Title: "MT.1", Severity: finding.Unknown, Verdict: scanner.Fail}}, u.withoutKeys())
}
