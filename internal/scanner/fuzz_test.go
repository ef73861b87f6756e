package scanner_test

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/domain/finding"
	"github.com/holdfast-api/holdfast/internal/scanner"
)

func FuzzScubaGearJSON(f *testing.F)        { fuzzParser(f, scanner.ScubaGearJSON) }
func FuzzScubaGearProductJSON(f *testing.F) { fuzzParser(f, scanner.ScubaGearProductJSON) }
func FuzzScubaGearCSV(f *testing.F)         { fuzzParser(f, scanner.ScubaGearCSV) }
func FuzzMaester(f *testing.F)              { fuzzParser(f, scanner.MaesterJSON) }
func FuzzProwlerOCSF(f *testing.F)          { fuzzParser(f, scanner.ProwlerOCSF) }
func FuzzProwlerCSV(f *testing.F)           { fuzzParser(f, scanner.ProwlerCSV) }
func FuzzSARIF(f *testing.F)                { fuzzParser(f, scanner.SARIFLog) }
func FuzzPlainJSON(f *testing.F)            { fuzzParser(f, scanner.PlainJSON) }
func FuzzPlainCSV(f *testing.F)             { fuzzParser(f, scanner.PlainCSV) }

// fuzzParser requires that any file gives results that keep their promises, or a short FileError.
func fuzzParser(f *testing.F, format scanner.Format) {
	file := fixture(f, format)
	for _, seed := range []string{file, file[:len(file)/2], "\ufeff" + file + file, gzipped(f, file)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, file string) {
		_, err := scanner.Parse(strings.NewReader(file), scanner.Options{Format: format}, func(r scanner.Result) error {
			requireSound(t, r)
			return nil
		})
		if err != nil {
			require.ErrorAs(t, err, new(*scanner.FileError))
			requireText(t, err.Error(), 600)
		}
	})
}

func requireSound(t *testing.T, r scanner.Result) {
	require.Len(t, r.Key, 32)
	require.NotEmpty(t, r.Title)
	require.Contains(t, finding.Severities(), r.Severity)
	require.Contains(t, []scanner.Verdict{scanner.Fail, scanner.Pass, scanner.Unjudged}, r.Verdict)
	requireText(t, r.RuleID, scanner.MaxRuleID)
	requireText(t, r.Title, scanner.MaxTitle)
	requireText(t, r.Resource, scanner.MaxResource)
	requireText(t, r.Details, scanner.MaxDetails)
}

func requireText(t *testing.T, text string, limit int) {
	require.True(t, utf8.ValidString(text))
	require.NotContains(t, text, "\x00")
	require.LessOrEqual(t, utf8.RuneCountInString(text), limit)
}

func FuzzDetect(f *testing.F) {
	for format := range fixtures {
		f.Add(fixture(f, format), "web:1")
	}
	f.Fuzz(func(t *testing.T, file, target string) {
		d, ok, err := scanner.Detect(strings.NewReader(file), target)
		require.NoError(t, err)
		if ok {
			require.Regexp(t, validReportType, d.ReportType)
		}
	})
}
