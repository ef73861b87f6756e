package scanner_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/scanner"
)

// scanTime is when every fixture that has a time was scanned, to the second.
var scanTime = time.Date(2026, 3, 2, 14, 30, 0, 0, time.UTC)

var fixtures = map[scanner.Format]string{
	scanner.ScubaGearJSON:        "scubagear.json",
	scanner.ScubaGearProductJSON: "scubagear-product.json",
	scanner.ScubaGearCSV:         "scubagear.csv",
	scanner.MaesterJSON:          "maester.json",
	scanner.ProwlerOCSF:          "prowler.ocsf.json",
	scanner.ProwlerCSV:           "prowler.csv",
	scanner.SARIFLog:             "lint.sarif",
	scanner.PlainJSON:            "findings.json",
	scanner.PlainCSV:             "findings.csv",
}

func isCSV(format scanner.Format) bool { return strings.HasSuffix(string(format), "_csv") }

func readFile(t testing.TB, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...)) //nolint:gosec // The tests choose the path.
	require.NoError(t, err)
	return string(data)
}

func fixture(t testing.TB, format scanner.Format) string {
	t.Helper()
	return readFile(t, "testdata", fixtures[format])
}

// edited is a fixture with the first occurrence of a text replaced.
func edited(t *testing.T, format scanner.Format, from, to string) string {
	t.Helper()
	file := fixture(t, format)
	require.Contains(t, file, from)
	return strings.Replace(file, from, to, 1)
}

// upload is all that the package says about one file.
type upload struct {
	scanner.Detection
	scanner.Scan
	results []scanner.Result
}

// tryRead detects and parses a file as an import does.
func tryRead(t *testing.T, file, target string) (u upload, err error) {
	t.Helper()
	var ok bool
	u.Detection, ok, err = scanner.Detect(strings.NewReader(file), target)
	require.NoError(t, err)
	require.True(t, ok, "the file is not recognised")
	options := scanner.Options{Format: u.Format, Target: target, ReportType: u.ReportType}
	u.Scan, err = scanner.Parse(strings.NewReader(file), options, func(r scanner.Result) error {
		u.results = append(u.results, r)
		return nil
	})
	return u, err
}

func readTarget(t *testing.T, file, target string) upload {
	t.Helper()
	u, err := tryRead(t, file, target)
	require.NoError(t, err)
	return u
}

func read(t *testing.T, file string) upload {
	t.Helper()
	return readTarget(t, file, "")
}

// fault is the message for a file that is recognised and refused.
func fault(t *testing.T, file string) string {
	t.Helper()
	_, err := tryRead(t, file, "")
	fileErr, ok := errors.AsType[*scanner.FileError](err)
	require.True(t, ok, "want a FileError, got %v", err)
	return fileErr.Error()
}

func (u upload) keys() (keys []string) {
	for _, r := range u.results {
		keys = append(keys, r.Key)
	}
	return keys
}

func (u upload) withoutKeys() (results []scanner.Result) {
	for _, r := range u.results {
		r.Key = ""
		results = append(results, r)
	}
	return results
}

func distinct(values []string) int {
	set := map[string]bool{}
	for _, value := range values {
		set[value] = true
	}
	return len(set)
}

func ignore(scanner.Result) error { return nil }
