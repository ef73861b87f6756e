package store

import (
	"time"

	"gorm.io/gorm"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/artifact"
	"github.com/holdfast-api/holdfast/internal/domain/evidence"
)

// StoredReport is a scanner's output or a document, kept byte for byte.
type StoredReport struct {
	Owned
	Markers
	ReportType          string
	FileName            string
	ContentType         string
	FilePath            string
	FileSize            int64
	SHA256              string `gorm:"column:sha256"`
	PreviousFingerprint *string
	ScannedAt           *time.Time
	// Latest marks the one report of its type with the newest AsOf.
	Latest    bool
	CreatedBy access.Person `gorm:"serializer:json"`
}

const storedReports = "stored_reports"

// TableName implements GORM's Tabler.
func (StoredReport) TableName() string { return storedReports }

// AsOf is the scan time where known, else the time of arrival.
func (r *StoredReport) AsOf() time.Time {
	if r.ScannedAt != nil {
		return *r.ScannedAt
	}
	return r.CreatedAt
}

// Facts implements Artifact.
func (r *StoredReport) Facts() artifact.Facts {
	return r.facts(artifact.Report, r.Owned, &r.SHA256, r.Latest)
}

// Omission is why the report may not go into a snapshot or a pack now, or "".
func (r *StoredReport) Omission() evidence.Omission {
	if r.Facts().Withheld() {
		return evidence.DeletionRequested
	}
	return ""
}

var reportStates = stateSQL{
	table: storedReports, expired: "false",
	lifecycle: map[artifact.Lifecycle]string{artifact.Current: "latest", artifact.Historical: "NOT latest"},
}

func (t *Tenant) reports() *gorm.DB { return t.artifacts(storedReports, "") }

// Report finds a stored report.
func (t *Tenant) Report(id int64) (*StoredReport, error) {
	return take[StoredReport](t.reports().Where("stored_reports.id = ?", id))
}

// ReportFilter narrows a list of reports. A zero field does not.
type ReportFilter struct {
	States
	ReportType string
}

// Reports lists stored reports.
func (t *Tenant) Reports(want ReportFilter, page Page) (List[StoredReport], error) {
	q := filter(reportStates.filter(t.reports(), want.States), "report_type = ?", want.ReportType)
	return newestFirst[StoredReport](q, "stored_reports.id", page)
}

// ReportsNamedBy returns the reports that a snapshot names and that still exist, by id.
func (t *Tenant) ReportsNamedBy(s *Snapshot) (map[int64]*StoredReport, error) {
	return keyedRows[StoredReport](t.reports().
		Where("stored_reports.id IN (SELECT stored_report_id FROM evidence_snapshot_reports WHERE evidence_snapshot_id = ?)", s.ID))
}

// LatestReport finds the latest report of a type.
func (t *Tenant) LatestReport(reportType string) (*StoredReport, bool, error) {
	return first[StoredReport](t.reports().Where("latest AND report_type = ?", reportType))
}

// LatestReports returns the latest report of each type, in order of type.
func (t *Tenant) LatestReports() ([]*StoredReport, error) {
	return all[StoredReport](t.reports().Where("latest").Order(`report_type COLLATE "C"`))
}

// CreateReport inserts r and returns it as stored.
func (t *Tenant) CreateReport(r *StoredReport) (*StoredReport, error) {
	if err := t.insert(r); err != nil {
		return nil, err
	}
	if err := t.markLatest(r.ReportType); err != nil {
		return nil, err
	}
	return t.Report(r.ID)
}

func (t *Tenant) markLatest(reportType string) error {
	ofType := func() *gorm.DB { return t.inScope(storedReports).Where("report_type = ?", reportType) }
	var id int64
	if err := ofType().Select("id").Order("coalesce(scanned_at, created_at) DESC, id DESC").Limit(1).Scan(&id).Error; err != nil {
		return err
	}
	// Two statements, as the unique index is checked row by row.
	if err := ofType().Where("latest AND id <> ?", id).Update("latest", false).Error; err != nil {
		return err
	}
	return ofType().Where("id = ?", id).Update("latest", true).Error
}
