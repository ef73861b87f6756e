package reports

import (
	"cmp"
	"context"
	"io"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/artifact"
	"github.com/holdfast-api/holdfast/internal/domain/audit"
	"github.com/holdfast-api/holdfast/internal/domain/fault"
	"github.com/holdfast-api/holdfast/internal/domain/finding"
	"github.com/holdfast-api/holdfast/internal/domain/report"
	"github.com/holdfast-api/holdfast/internal/scanner"
	"github.com/holdfast-api/holdfast/internal/service"
	"github.com/holdfast-api/holdfast/internal/service/artifacts"
	"github.com/holdfast-api/holdfast/internal/store"
	"github.com/holdfast-api/holdfast/internal/threads"
)

// Upload is a file on its way in. Only Content is required.
type Upload struct {
	ReportType  string
	FileName    string
	ContentType string
	Content     io.Reader
	// Target and Complete are for the import of a scanner's findings.
	Target   string
	Complete *bool
	// Internal keeps the file for the provider alone: it is not imported, and reaches no snapshot.
	Internal bool
}

// Uploaded is the report that holds an upload's bytes.
type Uploaded = service.Made[*store.StoredReport]

// Upload streams a file into the bucket and records it. No transaction is open while the
// bytes arrive, so the caller is judged twice: before the first byte, and after the last.
func (svc Service) Upload(ctx context.Context, cmd service.Command[Uploaded], in Upload) (result service.Result[Uploaded], err error) {
	var file *store.UnfinishedFile
	_, err = service.Run(ctx, svc.Core, cmd, store.Unit{Need: access.StoredReportUpload, Preliminary: true}, func(s *store.Scope) (_ Uploaded, err error) {
		if err = s.EnforceNew(artifact.Report, false); err == nil {
			file, err = s.Files().Reserve(artifact.Report)
		}
		return Uploaded{}, err
	})
	if err != nil {
		return result, err
	}
	defer func() {
		if err != nil || !result.Value.New {
			svc.Discard(ctx, file)
		}
	}()

	defer threads.Add()()
	written, err := svc.Bucket.Write(ctx, file.Path, func(w io.Writer) error {
		n, err := io.Copy(w, in.Content)
		if err == nil && n == 0 {
			return fault.Invalid("", "the file is empty; send it as the body, as with curl --data-binary @FILE")
		}
		return err
	})
	if err != nil {
		return service.Result[Uploaded]{}, err
	}
	stored, err := svc.recognize(ctx, in, file.Path)
	if err != nil {
		return service.Result[Uploaded]{}, err
	}
	stored.FileSize, stored.SHA256 = written.Size, written.SHA256
	return service.Change(ctx, svc.Core, cmd, access.StoredReportUpload, func(s *store.Scope) (Uploaded, error) {
		if err := s.EnforceNew(artifact.Report, false); err != nil {
			return Uploaded{}, err
		}
		return svc.keep(s.Tx, stored, file)
	})
}

// recognize describes a stored file by its content and by what the caller said of it.
func (svc Service) recognize(ctx context.Context, in Upload, path string) (*store.StoredReport, error) {
	content, err := svc.Bucket.Read(ctx, path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = content.Close() }()
	detected, recognized, err := scanner.Detect(content, in.Target)
	if err != nil {
		return nil, err
	}
	if in.ReportType = cmp.Or(in.ReportType, detected.ReportType); in.ReportType == "" {
		return nil, fault.Invalid("/query/report_type",
			"this is not a scanner's file that Holdfast knows, so say what it is, such as report_type=pentest")
	}
	stored := &store.StoredReport{ReportType: in.ReportType, FilePath: path, ImportStatus: finding.NotRecognized, Internal: in.Internal}
	stored.FileName, stored.ContentType = in.describe(detected)
	if in.Internal {
		stored.Import.Message = "No findings were read: this upload is internal."
		return stored, nil
	}
	if !recognized {
		stored.Import.Message = "No findings were read: this is not a scanner's file that Holdfast knows. It is kept as evidence."
		return stored, nil
	}
	stored.ImportStatus = finding.ImportQueued
	stored.Import = finding.Import{
		Tool: string(detected.Tool), Format: string(detected.Format), Target: in.Target,
		Complete: *cmp.Or(in.Complete, &detected.CompleteByDefault), Stated: in.Complete != nil,
	}
	return stored, nil
}

func (svc Service) keep(t *store.Tx, upload *store.StoredReport, file *store.UnfinishedFile) (Uploaded, error) {
	rivals, err := t.Reports().Rivals(upload.ReportType, upload.SHA256)
	if err != nil {
		return Uploaded{}, err
	}
	if same := rivals.ByID(report.Repeated(repeatable(t, rivals), upload.Rules())); same != nil {
		// Bytes that the bucket has lost are no repeat, and are kept anew.
		if lost, err := svc.LookForFile(t, same); err != nil || !lost {
			return Uploaded{Record: same}, fault.First(err, svc.repeat(t, same, upload, rivals))
		}
	}
	if latest := rivals.Latest(); latest != nil && !upload.Internal {
		upload.PreviousFingerprint = &latest.SHA256
	}
	if err := t.Files().Adopt(file); err != nil {
		return Uploaded{}, err
	}
	upload.CreatedBy = t.Person()
	if upload.ImportStatus == finding.NotRecognized { // any other waits for its import to succeed
		if upload.KeepUntil, err = t.Retention().KeepUntil(t.Now); err != nil {
			return Uploaded{}, err
		}
	}
	if err := t.Reports().Create(upload, rivals); err != nil {
		return Uploaded{}, err
	}
	entry := artifacts.Entry(t, upload, audit.Uploaded)
	entry.Details = audit.State{"report_type": upload.ReportType, "file_size": audit.Number(upload.FileSize)}
	if upload.Internal {
		entry.Details[audit.InternalUpload] = "true"
	}
	t.Record(entry)
	if upload.ImportStatus == finding.ImportQueued {
		err = svc.queueImport(t, upload)
	}
	return Uploaded{Record: upload, New: true}, err
}

// repeatable describes the rivals without the hashes of those that the caller cannot see. An upload
// therefore never repeats such a report: the answer would show it, and the caller could not follow its import.
func repeatable(t *store.Tx, rivals store.Rivals) []report.Facts {
	facts := rivals.Rules()
	for i, r := range rivals {
		if !t.Reports().Visible(r) {
			facts[i].SHA256 = ""
		}
	}
	return facts
}

// repeat imports a report again, if the upload of the same bytes asks for more than its import gave.
func (svc Service) repeat(t *store.Tx, same, upload *store.StoredReport, rivals store.Rivals) error {
	if !report.ImportAgain(same.Rules(), upload.Rules()) {
		return nil
	}
	upload.Import.ScanID = same.Import.ScanID
	same.ImportStatus, same.Import = upload.ImportStatus, upload.Import
	t.Record(artifacts.Entry(t, same, audit.ImportRepeated))
	if err := svc.queueImport(t, same); err != nil {
		return err
	}
	return t.Reports().Rank(same, rivals)
}
