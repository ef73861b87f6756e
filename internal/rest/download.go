package rest

import (
	"bytes"
	"context"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"io"
	"mime"
	"net/http"
	"strings"
	"time"

	"github.com/holdfast-api/holdfast/internal/domain/fault"
	"github.com/holdfast-api/holdfast/internal/service/artifacts"
)

// download is the response of every operation that hands out an artifact's content.
type download struct {
	artifacts.File
	request *http.Request
}

// transferOf lets the use case ask, before it commits, whether the answer would carry any of the file.
func transferOf(ctx context.Context) artifacts.Transfer {
	r := requestOf(ctx).http
	ranges := r.Header.Get("Range")
	return artifacts.Transfer{
		Range: strings.ToValidUTF8(ranges[:min(len(ranges), 200)], "?"),
		Sends: func(file artifacts.File) bool {
			status := download{file, r}.rehearse()
			return r.Method != http.MethodHead && (status == http.StatusOK || status == http.StatusPartialContent)
		},
	}
}

func serve(ctx context.Context) func(artifacts.File, error) (download, error) {
	return func(file artifacts.File, err error) (download, error) {
		return download{file, requestOf(ctx).http}, err
	}
}

// serveWhole ignores ranges and conditions: what has been audited as taken is always sent.
func serveWhole(file artifacts.File, err error) (download, error) {
	return download{file, &http.Request{Method: http.MethodPost}}, err
}

// rehearse returns the status that net/http gives the request's conditions and ranges.
func (d download) rehearse() int {
	head := *d.request
	head.Method = http.MethodHead
	w := &recorder{header: http.Header{"Etag": {d.etag()}, "Content-Type": {d.ContentType}}}
	http.ServeContent(w, &head, "", time.Time{}, io.NewSectionReader(bytes.NewReader(nil), 0, d.Size))
	return w.status
}

func (d download) etag() string { return `"` + d.SHA256 + `"` }

func (d download) send(w http.ResponseWriter) error {
	defer func() { _ = d.Content.Close() }()
	switch d.rehearse() {
	case http.StatusPreconditionFailed:
		return fault.New(fault.PreconditionFailed, "The file's ETag is not the one in If-Match.")
	case http.StatusRequestedRangeNotSatisfiable:
		w.Header().Set("Content-Range", fmt.Sprintf("bytes */%d", d.Size))
		return fault.New(fault.RangeNotSatisfiable, "Ask for a range within the file's %d bytes.", d.Size)
	}
	digest, err := hex.DecodeString(d.SHA256)
	if err != nil {
		return err
	}
	header := w.Header()
	header.Set("ETag", d.etag())
	header.Set("Repr-Digest", "sha-256=:"+base64.StdEncoding.EncodeToString(digest)+":")
	attach(header, d.Name, d.ContentType)
	http.ServeContent(w, d.request, "", time.Time{}, d.Content)
	return nil
}

// attach makes a response a file to save. An uploaded page must never run on this origin.
func attach(header http.Header, name, contentType string) {
	header.Set("Content-Type", contentType)
	header.Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	header.Set("Content-Security-Policy", "sandbox; default-src 'none'")
}

func (d download) VisitDownloadStoredReportResponse(w http.ResponseWriter) error { return d.send(w) }
func (d download) VisitHeadStoredReportResponse(w http.ResponseWriter) error     { return d.send(w) }
func (d download) VisitDownloadEvidenceSnapshotResponse(w http.ResponseWriter) error {
	return d.send(w)
}
func (d download) VisitHeadEvidenceSnapshotResponse(w http.ResponseWriter) error { return d.send(w) }
func (d download) VisitDownloadReviewPackResponse(w http.ResponseWriter) error   { return d.send(w) }
func (d download) VisitHeadReviewPackResponse(w http.ResponseWriter) error       { return d.send(w) }
func (d download) VisitDownloadLinkResponse(w http.ResponseWriter) error         { return d.send(w) }
func (d download) VisitHeadLinkResponse(w http.ResponseWriter) error             { return d.send(w) }
func (d download) VisitPreserveStoredReportResponse(w http.ResponseWriter) error { return d.send(w) }
func (d download) VisitPreserveEvidenceSnapshotResponse(w http.ResponseWriter) error {
	return d.send(w)
}
func (d download) VisitPreserveReviewPackResponse(w http.ResponseWriter) error { return d.send(w) }
func (d download) VisitPreserveFindingExceptionResponse(w http.ResponseWriter) error {
	return d.send(w)
}
