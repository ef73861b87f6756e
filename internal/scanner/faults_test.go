package scanner_test

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"

	"github.com/holdfast-api/holdfast/internal/scanner"
)

func TestAFaultNamesItsPlaceCauseAndRemedy(t *testing.T) {
	assert.Equal(t, `line 5: the Result "Maybe" is not known; use Pass, Fail, Warning, N/A, Error or Omitted`,
		fault(t, edited(t, scanner.ScubaGearCSV, `"N/A"`, "Maybe")), "a row of two lines comes before it")
	assert.Equal(t, `line 5, result 2: the status "open" is not known; use fail, pass, error, skipped or manual`,
		fault(t, edited(t, scanner.PlainJSON, `"pass"`, `"open"`)))
	assert.Contains(t, fault(t, "Title\r\n\r\n"+strings.ReplaceAll(edited(t, scanner.PlainCSV, "pass", "?"), "\n", "\r\n")), "line 5: ")
}

func TestABrokenFileIsRecognisedAndRefused(t *testing.T) {
	for _, c := range []struct {
		format         scanner.Format
		from, to, want string
	}{
		{scanner.ScubaGearJSON, `"Result": "Pass",`, "", "result 2: the Result is missing"},
		{scanner.ScubaGearJSON, `"MS.AAD.1.1v1"`, "null", "result 1: the Control ID is missing"},
		{scanner.ScubaGearJSON, `"Results"`, `"Other"`, "the file holds no results"},
		{scanner.ScubaGearJSON, `"Zoë"}`, `NaN}`, "line 35: the JSON is not valid at byte"},
		{scanner.ScubaGearCSV, `"Result"`, `"Outcome"`, "line 1: the header has no Result column"},
		{scanner.ScubaGearCSV, `""off""`, `"off"`, "line 6: a cell goes on after its closing quote"},
		{scanner.MaesterJSON, `"Error"`, `"Broken"`, `result 3: the Result "Broken" is not known`},
		{scanner.MaesterJSON, `"Tests": [`, `"Tests": [7,`, "result 1: an object was expected"},
		{scanner.ProwlerOCSF, `"PASS"`, `"OK"`, `result 2: the status "OK" is not known`},
		{scanner.ProwlerOCSF, `"resources": [`, `"resources": [{},`, "the finding has several resources"},
		{scanner.ProwlerOCSF, `2004`, `"n/a"`, `class_uid is "n/a"`},
		{scanner.ProwlerCSV, "CHECK_TITLE", "TITLE", "the header has no CHECK_TITLE column"},
		{scanner.ProwlerCSV, "True", "WAHR", `line 4: MUTED is "WAHR"`},
		{scanner.ProwlerCSV, "2026-03-02", "02/03/2026", "could have the day or the month first"},
		{scanner.ProwlerCSV, "2026-03-02 14:30:00.000000", "30:00.0", `line 2: the scan time "30:00.0" cannot be read`},
		{scanner.SARIFLog, `"pass"`, `"ok"`, `result 3: the kind "ok" is not known`},
		{scanner.SARIFLog, `"kind": "pass"`, `"baselineState": "gone"`, `the baselineState "gone" is not known`},
		{scanner.SARIFLog, `"kind": "inSource"`, `"status": "odd"`, `the suppression status "odd" is not known`},
		{scanner.SARIFLog, `"ruleIndex": 0`, `"ruleIndex": "x"`, `the index "x" is not a whole number`},
		{scanner.SARIFLog, `"name": "Lint",`, "", "run 1 has no tool.driver.name"},
		{scanner.PlainJSON, `"status": "fail"`, `"status": "fail", "Status": "pass"`, `the member "status" twice`},
		{scanner.PlainJSON, `"SAFE-1"`, `{}`, "result 3: a single value was expected"},
		{scanner.PlainCSV, "details", "Status", "the header has the column status twice"},
		{scanner.PlainCSV, "high", "hihg", `line 2: the severity "hihg" is not known`},
		{scanner.PlainCSV, "SAFE-1", "", "line 4: the id is missing"},
		{scanner.PlainCSV, "No key", "No key, no code", "line 4: the row has 7 cells and the header 6"},
		{scanner.PlainCSV, "No key", "\nTotal: 3", "line 5: the row has only 1 of 6 cells"},
		{scanner.PlainCSV, "No key", `"No key`, "line 4: a quote is never closed"},
	} {
		assert.Contains(t, fault(t, edited(t, c.format, c.from, c.to)), c.want)
	}
}

func TestAnotherCodePageIsRefused(t *testing.T) {
	const want = "the text is not in UTF-8, UTF-16 or Windows-1252; save the file as UTF-8"
	for file, place := range map[string]string{
		"id,title,severity,status\n1,Пароль,low,fail\n":                    "line 2: ",
		"Пароль\nid,title,severity,status\n":                               "",
		`{"findings": [{"id": "1", "title": "Пароль", "status": "fail"}]}`: "line 1, result 1: ",
	} {
		assert.Equal(t, place+want, fault(t, encoded(t, charmap.Windows1251, file)))
	}
}

func TestAFaultQuotesOnlyAShortValue(t *testing.T) {
	assert.Less(t, len(fault(t, edited(t, scanner.PlainCSV, "pass", strings.Repeat("secret ", 1000)))), 150)
	assert.NotContains(t, fault(t, edited(t, scanner.ScubaGearJSON, `"name": "Zoë"`, `"ada@example.com": x`)), "ada@")
}

func TestJoinedFilesFail(t *testing.T) {
	for format := range fixtures {
		file := fixture(t, format)
		for _, joined := range []string{file + file, "\ufeff" + file + "\ufeff" + file, gzipped(t, file) + gzipped(t, file)} {
			assert.Contains(t, fault(t, joined), "as if several files were joined", format)
		}
	}
}

func TestATruncatedFileFailsWhereverItIsCut(t *testing.T) {
	for format := range fixtures {
		whole := strings.TrimSpace(fixture(t, format))
		if isCSV(format) {
			// No reader of CSV can notice a cut between rows, or inside the last cell of one.
			assert.Contains(t, fault(t, whole[:strings.LastIndex(whole, "\n")+20]), "cut short", format)
			whole = gzipped(t, whole)
		} else {
			assert.Contains(t, fault(t, whole[:len(whole)*2/3]), "cut short", format)
		}
		for size := range len(whole) {
			_, err := scanner.Parse(strings.NewReader(whole[:size]), scanner.Options{Format: format}, ignore)
			require.ErrorAs(t, err, new(*scanner.FileError), "%s cut at %d", format, size)
		}
	}
}

func TestADamagedGzipFileFails(t *testing.T) {
	for format := range fixtures {
		file := []byte(gzipped(t, fixture(t, format)))
		file[len(file)-6]++ // its checksum
		assert.Contains(t, fault(t, string(file)), "the gzip file is damaged", format)
	}
}

func TestAFailedReadIsNotBlamedOnTheFile(t *testing.T) {
	for format := range fixtures {
		for _, file := range []string{fixture(t, format), gzipped(t, fixture(t, format))} {
			for _, size := range []int{0, 2, len(file) / 2, len(file)} {
				failing := func() io.Reader {
					return io.MultiReader(strings.NewReader(file[:size]), iotest.ErrReader(io.ErrUnexpectedEOF))
				}
				_, _, err := scanner.Detect(failing(), "")
				require.ErrorIs(t, err, io.ErrUnexpectedEOF, format)
				_, err = scanner.Parse(failing(), scanner.Options{Format: format}, ignore)
				require.ErrorIs(t, err, io.ErrUnexpectedEOF, format)
				require.NotErrorAs(t, err, new(*scanner.FileError), format)
			}
		}
	}
}

func TestAnErrorFromYieldEndsTheParse(t *testing.T) {
	full := errors.New("the database is full")
	for format := range fixtures {
		calls := 0
		_, err := scanner.Parse(strings.NewReader(fixture(t, format)), scanner.Options{Format: format}, func(scanner.Result) error {
			calls++
			return full
		})
		require.ErrorIs(t, err, full, format)
		assert.Equal(t, 1, calls, format)
	}
}

func TestLimitsAreNamed(t *testing.T) {
	huge := strings.Repeat("x", 8<<20+1)
	assert.Contains(t, fault(t, edited(t, scanner.PlainJSON, "The café", huge)), "result 1: one value is longer than the limit of 8 MiB")
	assert.Contains(t, fault(t, edited(t, scanner.PlainCSV, "No key", huge)), "line 4: the row is longer than the limit of 8 MiB")
	assert.Contains(t, fault(t, edited(t, scanner.PlainCSV, "No key", strings.Repeat(",", 20_000))), "limit of 16384 cells")

	nested := func(depth int) string {
		return edited(t, scanner.ScubaGearJSON, `{"AAD": {"Failures": 1}}`, strings.Repeat("[", depth-1)+strings.Repeat("]", depth-1))
	}
	assert.Len(t, read(t, nested(200)).results, 4)
	assert.Contains(t, fault(t, nested(201)), "limit of 200 levels")
}
