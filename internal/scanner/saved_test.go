package scanner_test

import (
	"compress/gzip"
	"encoding/csv"
	"encoding/json"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/holdfast-api/holdfast/internal/scanner"
)

func gzipped(t testing.TB, file string) string {
	t.Helper()
	var out strings.Builder
	writer := gzip.NewWriter(&out)
	_, err := io.WriteString(writer, file)
	require.NoError(t, err)
	require.NoError(t, writer.Close())
	return out.String()
}

func encoded(t testing.TB, e encoding.Encoding, file string) string {
	t.Helper()
	out, err := e.NewEncoder().String(file)
	require.NoError(t, err)
	return out
}

func TestEncodingsAndLineEndsChangeNothing(t *testing.T) {
	for format := range fixtures {
		file := fixture(t, format)
		want := read(t, file)
		for name, saved := range map[string]string{
			"a byte-order mark": "\ufeff" + file,
			"UTF-16 LE":         encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), file),
			"unmarked UTF-16":   encoded(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), file),
			"Windows-1252":      encoded(t, charmap.Windows1252, file),
			"CRLF":              strings.ReplaceAll(file, "\n", "\r\n"),
			"CR":                strings.ReplaceAll(file, "\n", "\r"),
			"no last line end":  strings.TrimSpace(file),
			"blank lines":       "\n\n" + file + "\n \n",
		} {
			assert.Equal(t, want, read(t, saved), "%s with %s", format, name)
		}
		want.Extension, want.ContentType = want.Extension+".gz", "application/gzip"
		assert.Equal(t, want, read(t, gzipped(t, "\ufeff"+file)), format)
	}
}

func TestTheOrderOfJSONMembersChangesNothing(t *testing.T) {
	for format := range fixtures {
		if isCSV(format) {
			continue
		}
		var document any
		require.NoError(t, json.Unmarshal([]byte(fixture(t, format)), &document))
		sorted, err := json.Marshal(document)
		require.NoError(t, err)
		assert.Equal(t, read(t, fixture(t, format)), read(t, string(sorted)), format)
	}
}

func TestWhatSpreadsheetsDoToATableChangesNothing(t *testing.T) {
	for format, delimiter := range map[scanner.Format]rune{scanner.ScubaGearCSV: ',', scanner.ProwlerCSV: ';', scanner.PlainCSV: ','} {
		reader := csv.NewReader(strings.NewReader(fixture(t, format)))
		reader.Comma = delimiter
		rows, err := reader.ReadAll()
		require.NoError(t, err)
		// write quotes every cell, and lets change rewrite each row.
		write := func(between string, change func(i int, row []string) []string) string {
			var out strings.Builder
			for i, row := range rows {
				row = slices.Clone(row)
				for j, cell := range row {
					row[j] = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
				}
				if change != nil {
					row = change(i, row)
				}
				out.WriteString(strings.Join(row, between) + "\r\n")
			}
			return out.String()
		}
		for name, saved := range map[string]string{
			"commas":           write(",", nil),
			"semicolons":       write(";", nil),
			"tabs":             write("\t", nil),
			"padding":          write(" , ", nil),
			"a sep= line":      "sep=^\r\n" + write("^", nil),
			"a #TYPE line":     "#TYPE System.Object\r\n" + write(",", nil),
			"a title":          "[Internal] \"Review, March;;\r\n;;;\r\n" + write(";", nil),
			"empty rows":       write(",", func(_ int, row []string) []string { return append(row, "\r\n,, ,\r\n") }),
			"an index column":  write(",", func(_ int, row []string) []string { return append([]string{""}, row...) }),
			"reversed columns": write(",", func(_ int, row []string) []string { slices.Reverse(row); return row }),
			"another case": write(",", func(i int, row []string) []string {
				if i == 0 {
					return strings.Split(strings.ToUpper(strings.ReplaceAll(strings.Join(row, ","), "_", " ")), ",")
				}
				return row
			}),
		} {
			assert.Equal(t, read(t, fixture(t, format)), read(t, saved), "%s with %s", format, name)
		}
	}
}

func TestARowMayLeaveOutEmptyCellsAndHoldABareQuote(t *testing.T) {
	u := read(t, "id,title,severity,status,resource,details\n1,A 5\" disk,low,fail\n")
	assert.Equal(t, `A 5" disk`, u.results[0].Title)
}

func TestScanTimesAreReadWhereTheyMeanOneInstant(t *testing.T) {
	for text, want := range map[string]string{
		"2026-03-02T15:30:00+01:00": "2026-03-02 14:30",
		"2026-03-02 14:30:00 UTC":   "2026-03-02 14:30",
		"1772461800":                "2026-03-02 14:30",
		"1772461800000":             "2026-03-02 14:30",
		"02.03.2026 14:30":          "2026-03-02 14:30",
		"3/14/2026 2:30 PM":         "2026-03-14 14:30",
		"14/03/2026 14:30":          "2026-03-14 14:30",
		"2 Oct 2026 14:30":          "2026-10-02 14:30",
		"9999-12-31":                "9999-12-31 00:00",
	} {
		u := read(t, edited(t, scanner.PlainJSON, "2026-03-02T14:30:00Z", text))
		assert.Equal(t, want, u.ScannedAt.Format("2006-01-02 15:04"), text)
	}
}

func TestTitlesAreBoundedPlainText(t *testing.T) {
	for title, want := range map[string]string{
		"<p>One</p><p>two&nbsp;&lt;b&gt;</p>":       "One two <b>",
		"Hi<script>alert(1)</script><!-- note -->!": "Hi!",
		"Avoid <script> in List<T> when a<b":        "Avoid <script> in List<T> when a<b",
		"<b>Role</b> <account_id> has a<b":          "Role <account_id> has a<b",
		"See ?a=1&copy=2":                           "See ?a=1&copy=2",
		"\x1b[31mRed\x1b[0m\x00\r\n\tline\u202e":    "Red line",
		"<b></b>":                                   "ID",
		strings.Repeat("é", scanner.MaxTitle):       strings.Repeat("é", scanner.MaxTitle),
		strings.Repeat("é", scanner.MaxTitle+1):     strings.Repeat("é", scanner.MaxTitle-1) + "…",
	} {
		file, err := json.Marshal(map[string]any{"findings": []any{map[string]string{"id": "ID", "title": title, "status": "fail"}}})
		require.NoError(t, err)
		assert.Equal(t, want, read(t, string(file)).results[0].Title)
	}
	assert.Equal(t, "a\ufffd", read(t, `{"findings": [{"id": "1", "title": "a\ud83d", "status": "fail"}]}`).results[0].Title)
}
