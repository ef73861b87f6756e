package scanner_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/domain/finding"
	"github.com/holdfast-api/holdfast/internal/scanner"
)

func TestPlainFindingsAreTheSameInBothFormats(t *testing.T) {
	u := read(t, fixture(t, scanner.PlainJSON))
	assert.Equal(t, []scanner.Result{
		{RuleID: "DOOR-1", Title: "The café’s door is unlocked", Resource: "Zürich", Details: "Open at night, twice.", Severity: finding.High, Verdict: scanner.Fail},
		{RuleID: "DOOR-1", Title: "The café’s door is unlocked", Resource: "Malmö", Severity: finding.High, Verdict: scanner.Pass},
		{RuleID: "SAFE-1", Title: "The safe is bolted down", Details: "No key", Severity: finding.Unknown, Verdict: scanner.Unjudged},
	}, u.withoutKeys())
	assert.Equal(t, u.results, read(t, fixture(t, scanner.PlainCSV)).results)
	assert.Equal(t, 3, distinct(u.keys()))
	assert.Equal(t, scanTime, u.ScannedAt)
}

func TestThePlainSampleInTheManualIsValid(t *testing.T) {
	u := read(t, readFile(t, "..", "..", "docs", "samples", "findings.csv"))
	assert.Equal(t, scanner.PlainCSV, u.Format)
	assert.Equal(t, "MFA-1", u.results[0].RuleID)
}

func TestPlainKeysBelongToTheirReportType(t *testing.T) {
	file := fixture(t, scanner.PlainCSV)
	keys := read(t, file).keys()
	_, err := scanner.Parse(strings.NewReader(file), scanner.Options{Format: scanner.PlainCSV, ReportType: "pentest"}, func(r scanner.Result) error {
		keys = append(keys, r.Key)
		return nil
	})
	require.NoError(t, err)
	assert.Equal(t, 6, distinct(keys))
}

func TestAPlainFileMaySayThatNothingWasFound(t *testing.T) {
	assert.Empty(t, read(t, `{"findings": []}`).results)
	assert.Empty(t, read(t, "id,title,severity,status\n").results)
	assert.Contains(t, fault(t, `{"findings": null}`), "no list of findings")
}

func TestAPlainFileMayHaveOtherFieldsOrNoSeverity(t *testing.T) {
	assert.Len(t, read(t, "owner,status,id,severity,title\nAda,manual,1,,A\nBo,fail,2,low,B").results, 2)
	assert.Equal(t, "7", read(t, `{"tool": "x", "findings": [{"id": 7, "title": "A", "status": "FAIL"}]}`).results[0].RuleID)
}

func TestIDsThatDifferOnlyFarBeyondWhatIsShownStayDistinct(t *testing.T) {
	long := strings.Repeat("東", 30_000)
	u := read(t, "id,title,status\n"+long+"1,A,fail\n"+long+"2,A,fail\n")
	assert.Equal(t, 2, distinct(u.keys()))
	requireSound(t, u.results[0])
}
