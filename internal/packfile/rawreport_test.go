package packfile_test

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/domain/evidence"
	"github.com/holdfast-api/holdfast/internal/packfile"
)

func TestRawReportsAreKeptByteForByteUnderPortableNames(t *testing.T) {
	long := strings.Repeat("x", 300)
	cases := []struct{ reportType, fileName, contentType, want string }{
		{"pentest", "Rapport d'été.PDF", "", "1-pentest-Rapport-d-ete.PDF"},
		{"pentest", "rapport d'été.pdf", "", "2-pentest-rapport-d-ete.pdf"},
		{"../../up", "../../etc/passwd", "", "3-up-passwd"},
		{"a:b/c", `C:\Scans\CON.txt`, "", "4-a-b-c-CON.txt"},
		{"prowler", "", "application/json; charset=utf-8", "5-prowler.json"},
		{"報告", "報告書.csv", "", "6.csv"},
		{"prowler", "prowler-aws.json.gz", "", "7-prowler-aws.json.gz"},
		{"doc", "a<b>|?*\x00\n\u202egnp. ", "", "8-doc-a-b-gnp"},
		{"y" + long, long + ".txt", "", "9-y" + long[:39] + "-" + long[:40] + ".txt"},
		{"..", "..", "unknown/type", "10"},
	}
	in := fullInput()
	report := in.Snapshot.Reports[0]
	in.Snapshot.Reports = nil
	for i, c := range cases {
		report.ID, report.ReportType, report.FileName, report.ContentType = int64(i+1), c.reportType, c.fileName, c.contentType
		in.Snapshot.Reports = append(in.Snapshot.Reports, report)
	}
	p := build(t, in)
	for _, c := range cases {
		assert.Equal(t, rawReport, p.files["reports/"+c.want], "%s is not among %v", c.want, p.names)
	}
}

type watchedBody struct {
	io.Reader
	closed bool
}

func (b *watchedBody) Close() error {
	b.closed = true
	return nil
}

func writeWithReport(body *watchedBody) error {
	in := fullInput()
	in.OpenReport = func(evidence.Report) (io.ReadCloser, error) { return body, nil }
	return packfile.Write(io.Discard, in)
}

func TestAnAlteredReportFailsThePack(t *testing.T) {
	for _, altered := range []string{rawReport[1:], rawReport + "!", strings.Replace(rawReport, "desk", "help", 1), ""} {
		body := &watchedBody{Reader: strings.NewReader(altered)}
		err := writeWithReport(body)
		require.ErrorIs(t, err, packfile.ErrReportAltered)
		require.ErrorContains(t, err, "stored report 21")
		assert.True(t, body.closed)
	}
}

func TestAReportThatCannotBeReadIsNotCalledAltered(t *testing.T) {
	err := writeWithReport(&watchedBody{Reader: iotest.ErrReader(iotest.ErrTimeout)})
	require.ErrorIs(t, err, iotest.ErrTimeout)
	require.NotErrorIs(t, err, packfile.ErrReportAltered)
}
