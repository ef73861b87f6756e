package reports

import (
	"context"
	"io"

	"github.com/holdfast-api/holdfast/internal/blobs"
	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/artifact"
	"github.com/holdfast-api/holdfast/internal/domain/audit"
	"github.com/holdfast-api/holdfast/internal/domain/fault"
	"github.com/holdfast-api/holdfast/internal/service"
	"github.com/holdfast-api/holdfast/internal/service/artifacts"
	"github.com/holdfast-api/holdfast/internal/store"
)

// Upload is a file on its way in. Only Content is required.
type Upload struct {
	ReportType  string
	FileName    string
	ContentType string
	Content     io.Reader
}

// Uploaded is the report that holds an upload's bytes.
type Uploaded = service.Made[*store.StoredReport]

// Upload streams a file into the bucket and records it. No transaction is open while the
// bytes arrive, so the caller is judged twice: before the first byte, and after the last.
func (svc Service) Upload(ctx context.Context, call access.Call, in Upload) (service.Seen[Uploaded], error) {
	reserved, err := service.Enter(ctx, svc.Core, call, store.NoLock, func(s *store.Scope) (*store.UnfinishedFile, error) {
		if err := s.Permit(access.StoredReportUpload, in.check()); err != nil {
			return nil, err
		}
		return s.ReserveFile(artifact.Report)
	})
	if err != nil {
		return service.Seen[Uploaded]{}, err
	}
	file := reserved.Value
	defer svc.Discard(ctx, file)

	written, err := svc.Bucket.Write(ctx, file.Path, func(w io.Writer) error {
		n, err := io.Copy(w, in.Content)
		if err == nil && n == 0 {
			return fault.Invalid("", "the file is empty; send it as the body, as with curl --data-binary @FILE")
		}
		return err
	})
	if err != nil {
		return service.Seen[Uploaded]{}, err
	}
	return service.Change(ctx, svc.Core, call, func(s *store.Scope) (Uploaded, error) {
		if err := s.Permit(access.StoredReportUpload); err != nil {
			return Uploaded{}, err
		}
		return svc.keep(s.Tenant, in, file, written)
	})
}

func (in Upload) check() error {
	if in.ReportType == "" {
		return fault.Invalid("/query/report_type", "say what kind of report this is, such as report_type=pentest")
	}
	return nil
}

func (svc Service) keep(t *store.Tenant, in Upload, file *store.UnfinishedFile, written blobs.Written) (Uploaded, error) {
	latest, found, err := t.LatestReport(in.ReportType)
	if err != nil || found && latest.SHA256 == written.SHA256 {
		return Uploaded{Record: latest}, err
	}
	report := &store.StoredReport{
		ReportType: in.ReportType, FilePath: file.Path, FileSize: written.Size, SHA256: written.SHA256, CreatedBy: t.Person(),
	}
	report.FileName, report.ContentType = in.describe()
	if found {
		report.PreviousFingerprint = &latest.SHA256
	}
	if err := t.AdoptFile(file); err != nil {
		return Uploaded{}, err
	}
	if report, err = t.CreateReport(report); err != nil {
		return Uploaded{}, err
	}
	entry := artifacts.Entry(t, report, audit.Uploaded)
	entry.Details = audit.State{"report_type": report.ReportType, "file_size": audit.Number(report.FileSize)}
	t.Record(entry)
	return Uploaded{Record: report, New: true}, nil
}
