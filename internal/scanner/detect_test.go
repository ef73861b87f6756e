package scanner_test

import (
	"archive/zip"
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/holdfast-api/holdfast/internal/scanner"
)

var validReportType = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_.:/@+-]{0,199}$`)

func TestEveryFormatIsRecognisedByItsContent(t *testing.T) {
	for _, want := range []scanner.Detection{
		{Tool: "scubagear", Format: "scubagear_json", ReportType: "scubagear", Extension: ".json", ContentType: "application/json"},
		{Tool: "scubagear", Format: "scubagear_product_json", ReportType: "scubagear:exo", Extension: ".json", ContentType: "application/json"},
		{Tool: "scubagear", Format: "scubagear_csv", ReportType: "scubagear", Extension: ".csv", ContentType: "text/csv"},
		{Tool: "maester", Format: "maester_json", ReportType: "maester", Extension: ".json", ContentType: "application/json"},
		{Tool: "prowler", Format: "prowler_ocsf", ReportType: "prowler:aws:012345678901", Extension: ".ocsf.json", ContentType: "application/json"},
		{Tool: "prowler", Format: "prowler_csv", ReportType: "prowler:aws:012345678901", Extension: ".csv", ContentType: "text/csv"},
		{Tool: "sarif", Format: "sarif", ReportType: "sarif:lint", Extension: ".sarif", ContentType: "application/sarif+json"},
		{Tool: "plain", Format: "plain_json", ReportType: "findings", Extension: ".json", ContentType: "application/json"},
		{Tool: "plain", Format: "plain_csv", ReportType: "findings", Extension: ".csv", ContentType: "text/csv"},
	} {
		assert.Equal(t, want, read(t, fixture(t, want.Format)).Detection)
	}
}

func TestOtherFilesAreNotClaimed(t *testing.T) {
	var archive strings.Builder
	writer := zip.NewWriter(&archive)
	entry, err := writer.CreateHeader(&zip.FileHeader{Name: "findings.csv", Method: zip.Store})
	require.NoError(t, err)
	_, err = io.WriteString(entry, "\n"+fixture(t, scanner.PlainCSV))
	require.NoError(t, err)
	require.NoError(t, writer.Close())

	for name, file := range map[string]string{
		"nothing":              "",
		"a PDF":                "%PDF-1.7\n" + fixture(t, scanner.PlainCSV),
		"a ZIP":                archive.String(),
		"gzip of something":    gzipped(t, "minutes of a meeting"),
		"a damaged gzip":       "\x1f\x8b\x08rubbish",
		"an empty list":        "[]",
		"settings":             `{"version": "2.1.0", "metadata": [1], "results": {"a": 1}, "tests": 3, "status": {}}`,
		"a list of tenants":    `{"tenants": [{"tenantId": "a"}, {"tenantId": "b"}]}`,
		"Pester's results":     `{"FailedCount": 1, "ExecutedAt": "2026-03-02", "Tests": [{"Name": "a", "Result": "Failed"}]}`,
		"a ScubaGear diff":     `{"MetaData": {"Tool": "ScubaGear", "Before": {}}, "Diff": {"AAD": []}}`,
		"ScubaGoggles":         strings.NewReplacer("ScubaGear", "ScubaGoggles", "MS.", "GWS.").Replace(fixture(t, scanner.ScubaGearJSON)),
		"another tool's OCSF":  strings.ReplaceAll(fixture(t, scanner.ProwlerOCSF), "Prowler", "Other"),
		"another OCSF class":   strings.ReplaceAll(fixture(t, scanner.ProwlerOCSF), "2004", "2003"),
		"SARIF 1":              `{"$schema": "http://json.schemastore.org/sarif-1.0.0", "version": "1.0.0", "runs": []}`,
		"other findings":       `{"findings": [{"id": "1", "title": "a", "severity": "HIGH", "status": "ACTIVE", "arn": "x"}]}`,
		"no other findings":    `{"findings": [], "nextToken": null}`,
		"books":                "id,title\n1,Emma\n",
		"tasks":                "id,title,status\n1,Paint,done\n",
		"a test plan":          "id,title,status,tester\n1,Log in,pass,Ada\n",
		"a bug tracker":        "id,title,severity,status,owner\n1,Crash,high,open,Ada\n",
		"a checklist":          "Control ID,Requirement,Result,Criticality,Details\nAC-1,Policy,Pass,High,\n",
		"a compliance CSV":     "PROVIDER;STATUS;STATUSEXTENDED;RESOURCEID;CHECKID\naws;FAIL;x;y;z\n",
		"a table in a comment": "# Notes\n\n| id | title | severity | status |\n|---|---|---|---|\n| 1 | a | high | fail |\n",
	} {
		d, ok, err := scanner.Detect(strings.NewReader(file), "")
		require.NoError(t, err, name)
		assert.False(t, ok, "%s was taken for %s", name, d.Format)
	}
}

func TestDetectReadsOnlyTheStartOfAFileWhoseTypeIsThere(t *testing.T) {
	for _, format := range []scanner.Format{scanner.ScubaGearJSON, scanner.ScubaGearCSV, scanner.MaesterJSON, scanner.PlainJSON, scanner.PlainCSV} {
		file := &io.LimitedReader{R: generate(format, 1_000_000), N: 1 << 30}
		d, _, err := scanner.Detect(file, "")
		require.NoError(t, err)
		assert.Equal(t, format, d.Format)
		assert.Less(t, 1<<30-file.N, int64(256<<10), format)
	}
}

func TestReportTypesAreValidAndDistinctForAnyToolAndTarget(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tools := rapid.StringMatching(`[a+:é-]([a +:é-]{0,2}[a+:é-])?`)
		targets := rapid.StringMatching(`([aA+:é-]([a +:é-]?[aA+:é-])?)?`)
		padding := strings.Repeat("x", rapid.SampledFrom([]int{0, 61, 125, 300}).Draw(t, "padding"))
		inputs := map[string][2]string{}
		for range 20 {
			input := [2]string{padding[:min(len(padding), 125)] + strings.Join(strings.Fields(tools.Draw(t, "tool")), " "), padding + targets.Draw(t, "target")}
			d, _, err := scanner.Detect(strings.NewReader(sarifLog(sarifRun(input[0], `"results": []`))), input[1])
			require.NoError(t, err)
			require.Regexp(t, validReportType, d.ReportType)
			if earlier, ok := inputs[d.ReportType]; ok {
				require.Equal(t, earlier, input, d.ReportType)
			}
			inputs[d.ReportType] = input
		}
	})
}

// Findings are stored by key. If this fails, every finding would come back as new.
func TestKeysNeverChange(t *testing.T) {
	for format, want := range map[scanner.Format]string{
		scanner.ScubaGearJSON: "f0a0bf9fed1469c2c72b8397977e27b6",
		scanner.MaesterJSON:   "059778f204450f1d111baf365dbf2e46",
		scanner.ProwlerOCSF:   "37366e7f3cf4ca371b5c5a075a56358b",
		scanner.SARIFLog:      "f8b31cfa8dec4ae7168cc3479c13f196",
		scanner.PlainJSON:     "4dd79278e228a0c5f30f6adf251ea914",
	} {
		assert.Equal(t, want, read(t, fixture(t, format)).results[0].Key, format)
	}
}
