package e2e

import (
	"bytes"
	"compress/gzip"
	"io"
	"mime"
	"mime/multipart"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/config"
	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/pkg/client"
)

func gzipped(content string) string {
	var buf bytes.Buffer
	zw := gzip.NewWriter(&buf)
	_, _ = io.WriteString(zw, content)
	_ = zw.Close()
	return buf.String()
}

// form encodes parts given as name, file name, content, and returns the caller that sends it.
func form(c caller, parts ...[3]string) (caller, string) {
	var buf bytes.Buffer
	mw := multipart.NewWriter(&buf)
	for _, part := range parts {
		pw, _ := mw.CreateFormFile(part[0], part[1])
		_, _ = io.WriteString(pw, part[2])
	}
	_ = mw.Close()
	return c.with("Content-Type", mw.FormDataContentType()), buf.String()
}

func TestAReportIsKeptByteForByteHoweverItIsSent(t *testing.T) {
	w := start(t).workspace()
	content := "\xff\xfea=1&b=%zz\x00\r\n"
	multipartCaller, multipartBody := form(w.operator, [3]string{"file", `C:\scans\Prüfung 報告.pdf`, content})

	for reportType, send := range map[string]func(string) answer{
		"curl": func(to string) answer {
			return w.operator.with("Content-Type", "application/x-www-form-urlencoded").post(to, content)
		},
		"gzip": func(to string) answer { return w.operator.with("Content-Encoding", "gzip").post(to, gzipped(content)) },
		"form": func(to string) answer { return multipartCaller.post(to, multipartBody) },
	} {
		created := send(w.E + "/stored-reports?report_type=" + reportType).is(201)
		download := w.auditor.get(created.header.Get("Location") + "/content").is(200)
		assert.Equal(t, content, string(download.body), reportType)
		if reportType == "form" {
			_, disposition, err := mime.ParseMediaType(download.header.Get("Content-Disposition"))
			require.NoError(t, err)
			assert.Equal(t, "Prüfung 報告.pdf", disposition["filename"])
			assert.Equal(t, "application/pdf", download.header.Get("Content-Type"))
		}
	}
}

func TestTheSameBytesReturnTheLatestReportAndOtherBytesSucceedIt(t *testing.T) {
	w := start(t).workspace()
	statuses := make([]int, 8)
	together(8, func(i int) { statuses[i] = w.operator.post(w.E+"/stored-reports?report_type=scan", "one").status })
	assert.ElementsMatch(t, []int{201, 200, 200, 200, 200, 200, 200, 200}, statuses)
	assert.Len(t, w.files(), 1)

	first, second, unrelated := w.upload("scan", "one"), w.upload("scan", "two"), w.upload("pentest", "one")
	assert.Equal(t, sha([]byte("one")), *second.Diagnostics.PreviousFingerprint)
	assert.Equal(t, "historical/retained", w.fresh(first).state())
	assert.Equal(t, []int64{unrelated.ID, second.ID}, w.auditor.ids(w.E+"/stored-reports?lifecycle_state=current"))
	assert.Greater(t, w.upload("scan", "one").ID, unrelated.ID, "only the latest counts as the same")
}

func TestABadUploadIsRefusedAndLeavesNothingBehind(t *testing.T) {
	w := start(t, func(c *config.Config) { c.UploadLimitMiB = 1 }).workspace()
	to, tooBig := w.E+"/stored-reports?report_type=scan", strings.Repeat("x", 1<<20+1)
	zipping := w.operator.with("Content-Encoding", "gzip")
	sendForm := func(parts ...[3]string) answer { c, body := form(w.operator, parts...); return c.post(to, body) }

	assert.Equal(t, "An upload may have at most 1 MiB.", w.operator.post(to, tooBig).refused(413, "payload_too_large").Detail)
	zipping.post(to, gzipped(tooBig)).refused(413, "payload_too_large")
	sendForm([3]string{"file", "a", tooBig}).refused(413, "payload_too_large")
	zipping.post(to, "not gzip").refused(400, "invalid_request")
	zipping.post(to, gzipped("cut short")[:20]).refused(400, "invalid_request")
	w.operator.with("Content-Encoding", "br").post(to, "x").refused(415, "unsupported_media_type")
	w.operator.post(to, "").refused(422, "invalid_value")
	w.operator.post(w.E+"/stored-reports", "x").faults(422, "invalid_value", "/query/report_type")
	sendForm([3]string{"upload", "a", "x"}).faults(400, "invalid_request", "/upload")
	sendForm([3]string{"file", "a", "x"}, [3]string{"file", "b", "y"}).faults(400, "invalid_request", "/file")
	c, body := form(w.operator, [3]string{"file", "a", "the form never ends"})
	c.post(to, body[:len(body)-40]).refused(400, "invalid_request")

	assert.Empty(t, w.files())
	assert.Zero(t, w.count("stored_reports")+w.count("unfinished_files"))
	sendForm([3]string{"file", "a", tooBig[1:]}).is(201)
}

func TestAnUploadIsJudgedAgainAfterItsLastByte(t *testing.T) {
	w := start(t).workspace()
	body, sender := io.Pipe()
	status := make(chan int)
	go func() {
		res, err := w.operator.client().UploadStoredReportWithBodyWithResponse(t.Context(), w.slug, "contoso",
			&client.UploadStoredReportParams{ReportType: new("scan")}, "text/plain", body)
		assert.NoError(t, err)
		status <- res.StatusCode()
	}()
	_, err := io.WriteString(sender, "the first half")
	require.NoError(t, err)
	require.Eventually(t, func() bool { return w.count("unfinished_files") == 1 }, 10*time.Second, 5*time.Millisecond)

	w.setPosture(access.Suspended)
	require.NoError(t, sender.Close())
	assert.Equal(t, 409, <-status)
	assert.Empty(t, w.files())
}
