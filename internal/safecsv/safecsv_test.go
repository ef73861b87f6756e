package safecsv_test

import (
	"encoding/csv"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/safecsv"
)

func written(t *testing.T, header []string, rows ...[]string) string {
	t.Helper()
	var out strings.Builder
	w := safecsv.NewWriter(&out, header...)
	for _, row := range rows {
		require.NoError(t, w.Write(row...))
	}
	require.NoError(t, w.Flush())
	return out.String()
}

func TestAFileStartsWithAByteOrderMarkAndEndsRowsWithCRLF(t *testing.T) {
	got := written(t, []string{"name", "place"}, []string{"Société", "東京"})
	assert.Equal(t, "\xef\xbb\xbfname,place\r\nSociété,東京\r\n", got)
}

func TestAFileWithNoRowsStillHasItsHeader(t *testing.T) {
	assert.Equal(t, "\ufeffid,'=sum\r\n", written(t, []string{"id", "=sum"}))
}

func TestTextStaysTextAndNumbersStayNumbers(t *testing.T) {
	for cell, want := range map[string]string{
		"=1+1":      "'=1+1",
		"+31 20 00": "'+31 20 00",
		"+5":        "'+5",
		"-2+3":      "'-2+3",
		"-":         "'-",
		"-Inf":      "'-Inf",
		"@SUM(A1)":  "'@SUM(A1)",
		"  =1+1":    "'  =1+1",
		"＝1+1":      "'＝1+1",
		"\t=1":      "\"'\t=1\"",
		"\r=1":      "\"'\r=1\"",
		"-5\n=1":    "\"'-5\n=1\"",
		"-5":        "-5",
		"-0.25":     "-0.25",
		"-1.5e-3":   "-1.5e-3",
		"42":        "42",
		"a=b":       "a=b",
		"a;b":       `"a;b"`,
		"a\rb":      "\"a\rb\"",
		"a\xffb":    "a\ufffdb",
		"":          `""`,
	} {
		assert.Equal(t, "\ufeff"+want+"\r\n", written(t, nil, []string{cell}), "cell %q", cell)
	}
}

func TestAReaderGetsBackTheCellsThatWereWritten(t *testing.T) {
	row := []string{`say "yes"`, "a,b", "two\nlines", "", " padded ", "é"}
	got, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(written(t, nil, row), "\ufeff"))).ReadAll()
	require.NoError(t, err)
	assert.Equal(t, [][]string{row}, got)
}

func TestAFailedWriteIsReported(t *testing.T) {
	reader, closed := io.Pipe()
	require.NoError(t, reader.Close())
	w := safecsv.NewWriter(closed, "id")
	require.ErrorIs(t, w.Flush(), io.ErrClosedPipe)
	require.ErrorIs(t, w.Write("1"), io.ErrClosedPipe)
}
