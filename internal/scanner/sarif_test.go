package scanner_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/domain/finding"
	"github.com/holdfast-api/holdfast/internal/scanner"
)

func sarifLog(runs ...string) string {
	return `{"version": "2.1.0", "runs": [` + strings.Join(runs, ",") + "]}"
}

func sarifRun(tool, members string) string {
	return fmt.Sprintf(`{"tool": {"driver": {"name": %q, "rules": [
		{"id": "NOTE", "defaultConfiguration": {"level": "note"}},
		{"id": "SCORED", "properties": {"security-severity": "7.0"}}]}}, %s}`, tool, members)
}

func sarifOf(results ...string) string {
	return sarifLog(sarifRun("Lint", `"results": [`+strings.Join(results, ",")+"]"))
}

// located is a result in a.go, with more members if they start with a comma.
func located(line int, message, more string) string {
	return fmt.Sprintf(`{"ruleId": "R", "message": {"text": %q}, "locations": [{"physicalLocation":
		{"artifactLocation": {"uri": "a.go"}, "region": {"startLine": %d}}}]%s}`, message, line, more)
}

func TestSARIFResultsMayComeBeforeWhatTheyReferTo(t *testing.T) {
	u := read(t, fixture(t, scanner.SARIFLog))
	assert.Equal(t, scanTime, u.ScannedAt)
	assert.Equal(t, []scanner.Result{
		{RuleID: "L1", Title: "SQL built from input", Resource: "src/db.go:12", Details: "naïve reaches query in {braces}.", Severity: finding.High, Verdict: scanner.Fail},
		{RuleID: "C1", Title: "Weak hash", Resource: "src/hash.go", Details: "MD5 is used.", Severity: finding.Critical, Verdict: scanner.Fail, Muted: true},
		{RuleID: "L9", Title: "No secrets found.", Resource: "app.Config", Details: "No secrets found.", Severity: finding.Info, Verdict: scanner.Pass},
	}, u.withoutKeys())
}

func TestASARIFRuleIsFoundInAnExtensionHoweverItIsNamed(t *testing.T) {
	want := read(t, fixture(t, scanner.SARIFLog)).results
	for _, reference := range []string{`"ruleId": "C1"`, `"ruleId": "C1", "ruleIndex": 0`, `"rule": {"id": "C1", "toolComponent": {"name": "crypto"}}`} {
		assert.Equal(t, want, read(t, edited(t, scanner.SARIFLog, `"rule": {"index": 0, "toolComponent": {"index": 0}}`, reference)).results, reference)
	}
}

func TestSARIFFollowsTheStandardsDefaults(t *testing.T) {
	type outcome struct {
		verdict  scanner.Verdict
		severity finding.Severity
		muted    bool
	}
	for members, want := range map[string]outcome{
		`"ruleId": "R"`:                            {scanner.Fail, finding.Medium, false},
		`"ruleId": "R", "level": "none"`:           {scanner.Fail, finding.Info, false},
		`"ruleId": "NOTE"`:                         {scanner.Fail, finding.Low, false},
		`"ruleId": "NOTE/variant"`:                 {scanner.Fail, finding.Low, false},
		`"ruleId": "NOTE", "level": "error"`:       {scanner.Fail, finding.High, false},
		`"ruleId": "SCORED", "level": "note"`:      {scanner.Fail, finding.High, false},
		`"ruleId": "R", "kind": "review"`:          {scanner.Unjudged, finding.Info, false},
		`"ruleId": "R", "kind": "open"`:            {scanner.Unjudged, finding.Info, false},
		`"ruleId": "R", "kind": "notApplicable"`:   {scanner.Unjudged, finding.Info, false},
		`"ruleId": "R", "baselineState": "new"`:    {scanner.Fail, finding.Medium, false},
		`"ruleId": "R", "baselineState": "absent"`: {scanner.Pass, finding.Medium, false},
		`"ruleId": "R", "suppressions": []`:        {scanner.Fail, finding.Medium, false},

		`"ruleId": "R", "suppressions": [{"status": "accepted"}]`:             {scanner.Fail, finding.Medium, true},
		`"ruleId": "R", "suppressions": [{"status": "underReview"}]`:          {scanner.Fail, finding.Medium, false},
		`"ruleId": "R", "suppressions": [{}, {"status": "rejected"}]`:         {scanner.Fail, finding.Medium, false},
		`"ruleId": "SCORED", "properties": {"security-severity": 3.9}`:        {scanner.Fail, finding.Low, false},
		`"ruleId": "NOTE", "properties": {"security-severity": "0.0"}`:        {scanner.Fail, finding.Low, false},
		`"ruleId": "NOTE", "properties": {"security-severity": "4", "x": {}}`: {scanner.Fail, finding.Medium, false},
	} {
		r := read(t, sarifOf("{"+members+"}")).results[0]
		assert.Equal(t, want, outcome{r.Verdict, r.Severity, r.Muted}, members)
	}
}

func TestAnInvocationMayOverrideARulesLevel(t *testing.T) {
	u := read(t, sarifLog(sarifRun("Lint", `"results": [{"ruleId": "NOTE"}], "invocations": [{"executionSuccessful": true,
		"ruleConfigurationOverrides": [{"descriptor": {"index": 0}, "configuration": {"level": "error"}}]}]`)))
	assert.Equal(t, finding.High, u.results[0].Severity)
}

func TestOnlyAnEmptyListOfResultsMeansNoFindings(t *testing.T) {
	assert.Empty(t, read(t, sarifOf()).results)
	clean := sarifRun("Lint", `"results": []`)
	for file, want := range map[string]string{
		sarifLog():                           "the log has no runs",
		`{"version": "2.1.0", "runs": null}`: "the log has no runs",

		sarifLog(sarifRun("Lint", `"results": null`)):                                                  "run 1 has no list of results",
		sarifLog(clean, sarifRun("Lint", `"artifacts": []`)):                                           "run 2 has no list of results",
		sarifLog(sarifRun("Lint", `"results": {}`)):                                                    "neither a rule nor a message",
		sarifLog(sarifRun("Lint", `"results": [], "invocations": [{"executionSuccessful": false}]`)):   "run 1 did not execute successfully",
		sarifLog(sarifRun("Lint", `"results": [], "externalPropertyFileReferences": {"results": []}`)): "run 1 keeps results in other files",
	} {
		assert.Contains(t, fault(t, file), want)
	}
}

func TestASARIFKeyFollowsItsFingerprintOrElseItsRegion(t *testing.T) {
	key := func(result string) string { return read(t, sarifOf(result)).results[0].Key }
	const printed, placeholder = `, "partialFingerprints": {"hash/v1": "a"}`, `, "fingerprints": {"matchBasedId/v1": "requires login"}`
	assert.Equal(t, key(located(1, "old", printed)), key(located(9, "new", printed)))
	assert.NotEqual(t, key(located(1, "m", printed)), key(located(1, "m", `, "partialFingerprints": {"hash/v1": "b"}`)))
	assert.Equal(t, key(located(1, "old", "")), key(located(1, "new", "")))
	assert.NotEqual(t, key(located(1, "m", "")), key(located(2, "m", "")))
	assert.Equal(t, key(located(1, "m", "")), key(located(1, "m", placeholder)))
}

func TestDistinctSARIFResultsAreNeverMergedInAnyOrder(t *testing.T) {
	const printed = `, "fingerprints": {"context/v1": "same"}`
	for name, three := range map[string][3]string{
		"one fingerprint": {located(1, "m", printed), located(2, "m", printed), located(3, "m", printed)},
		"one region":      {located(1, "a", ""), located(1, "b", ""), located(1, "c", "")},
		"one message":     {located(1, "m", `, "codeFlows": [1]`), located(1, "m", `, "codeFlows": [2]`), located(1, "m", "")},
	} {
		keys := read(t, sarifOf(three[:]...)).keys()
		assert.Equal(t, 3, distinct(keys), name)
		assert.Equal(t, []string{keys[2], keys[1]}, read(t, sarifOf(three[2], three[1])).keys(), "%s, after the first is fixed", name)
	}
}

func TestAnExactRepeatOfASARIFResultKeepsItsKey(t *testing.T) {
	result := located(1, "m", "")
	key := read(t, sarifOf(result)).results[0].Key
	assert.Equal(t, []string{key, key}, read(t, sarifOf(result, result)).keys())
}

func TestATargetSeparatesSARIFScansAndMakesThemComplete(t *testing.T) {
	file := sarifOf(`{"ruleId": "R"}`)
	none, web, db := read(t, file), readTarget(t, file, "ghcr.io/acme/web:1.2"), readTarget(t, file, "db")
	assert.False(t, none.CompleteByDefault)
	assert.True(t, web.CompleteByDefault)
	assert.Equal(t, "sarif:lint:ghcr.io/acme/web:1.2", web.ReportType)
	assert.Equal(t, "db", db.results[0].Resource)
	assert.Equal(t, 3, distinct([]string{none.results[0].Key, web.results[0].Key, db.results[0].Key}))
	assert.False(t, readTarget(t, fixture(t, scanner.MaesterJSON), "db").CompleteByDefault)
}

func TestASARIFLogIsTypedByAllOfItsTools(t *testing.T) {
	a, b := sarifRun("A", `"results": [{"ruleId": "R"}]`), sarifRun("B", `"results": [{"ruleId": "R"}]`)
	both := read(t, sarifLog(a, b))
	assert.Regexp(t, `^sarif:a-b\+[0-9a-f]{12}$`, both.ReportType)
	assert.Equal(t, both.ReportType, read(t, sarifLog(b, a)).ReportType)
	assert.Equal(t, "sarif:a", read(t, sarifLog(a, a)).ReportType)
	assert.Equal(t, 2, distinct(both.keys()))
}

func TestALargeSARIFRunLeavesNoTemporaryFile(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	results := make([]string, 2000)
	for i := range results {
		results[i] = located(i+1, strings.Repeat("m", 1500), "")
	}
	u := read(t, sarifOf(results...))
	assert.Equal(t, 2000, distinct(u.keys()))
	assert.Equal(t, "a.go:2000", u.results[1999].Resource)
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Empty(t, left)

	t.Setenv("TMPDIR", dir+"/missing")
	_, err = tryRead(t, sarifOf(results...), "")
	require.ErrorIs(t, err, os.ErrNotExist, "the server's fault is not the file's")
}
