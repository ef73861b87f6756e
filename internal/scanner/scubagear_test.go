package scanner_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/holdfast-api/holdfast/internal/domain/finding"
	"github.com/holdfast-api/holdfast/internal/scanner"
)

func TestScubaGearResultsAreReadAsPlainText(t *testing.T) {
	u := read(t, fixture(t, scanner.ScubaGearJSON))
	assert.Equal(t, scanTime.Add(250*time.Millisecond), u.ScannedAt)
	assert.Equal(t, []scanner.Result{
		{RuleID: "MS.AAD.1.1v1", Title: "Old protocols SHALL be blocked & logged.", Resource: "AAD", Details: "2 users found:\nZoë, André", Severity: finding.High, Verdict: scanner.Fail},
		{RuleID: "MS.AAD.2.1v1", Title: "Risky users SHALL be blocked.", Resource: "AAD", Details: "Requirement met", Severity: finding.High, Verdict: scanner.Pass},
		{RuleID: "MS.AAD.2.2v1", Title: "Alerts SHOULD be sent.", Resource: "AAD", Details: "Check by hand", Severity: finding.Medium, Verdict: scanner.Unjudged},
		{RuleID: "MS.EXO.1.1v2", Title: `Forwarding SHOULD be "off".`, Resource: "EXO", Details: "1 domain; see the list", Severity: finding.Medium, Verdict: scanner.Fail},
	}, u.withoutKeys())
}

func TestAScubaGearControlIsTheSameInEveryFormat(t *testing.T) {
	whole, product := read(t, fixture(t, scanner.ScubaGearJSON)), read(t, fixture(t, scanner.ScubaGearProductJSON))
	assert.Equal(t, whole.results, read(t, fixture(t, scanner.ScubaGearCSV)).results)
	assert.Equal(t, whole.results[3:], product.results)
	assert.Equal(t, scanTime, product.ScannedAt, "09:30 Eastern Standard Time")
}

func TestScubaGearControlsThatWereNotEvaluatedAreUnjudged(t *testing.T) {
	for _, word := range []string{"Error", "Omitted", "Incorrect result", "Error - Test results missing", "-"} {
		u := read(t, edited(t, scanner.ScubaGearCSV, `"Fail"`, `"`+word+`"`))
		assert.Equal(t, scanner.Unjudged, u.results[0].Verdict, word)
	}
}

func TestAnActionPlanDisplacesNoFullReport(t *testing.T) {
	const header = "Control ID,Requirement,Result,Criticality,Details,Non-Compliance Reason\n"
	const failure = "MS.AAD.1.1v1,Block it,Fail,Shall,Not met, \n"
	plan := read(t, header+failure)
	assert.Equal(t, "scubagear:action-plan", plan.ReportType)
	assert.Equal(t, read(t, fixture(t, scanner.ScubaGearJSON)).keys()[:1], plan.keys())
	assert.Empty(t, read(t, header).results, "a tenant with no failures has an empty plan")
	assert.Equal(t, "scubagear", read(t, header+failure+strings.Replace(failure, "Fail", "Pass", 1)).ReportType)
}
