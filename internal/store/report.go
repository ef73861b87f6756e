package store

import (
	"time"

	"github.com/lib/pq"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/account"
	"github.com/holdfast-api/holdfast/internal/domain/artifact"
	"github.com/holdfast-api/holdfast/internal/domain/finding"
	"github.com/holdfast-api/holdfast/internal/domain/report"
)

// StoredReport is a scanner's output or a document, kept byte for byte.
type StoredReport struct {
	Owned
	Markers
	Loss
	ReportType          string
	FileName            string
	ContentType         string
	FilePath            string
	FileSize            int64
	SHA256              string `gorm:"column:sha256"`
	PreviousFingerprint *string
	ScannedAt           *time.Time
	KeepUntil           *time.Time
	// Internal is true of an upload that is never imported, never the latest, and in no snapshot.
	Internal bool
	// Latest marks the one report of its type with the newest AsOf.
	Latest    bool
	CreatedBy access.Person `gorm:"serializer:json"`

	ImportStatus   finding.ImportStatus
	Import         finding.Import `gorm:"serializer:json"`
	OperationRunID *int64

	// UsedBy is loaded for a single report with a deletion request only.
	UsedBy *Uses `gorm:"-"`
	// EnvironmentUnread and Successors are loaded by ForImport only, and EnvironmentAccounts with the rivals.
	EnvironmentUnread bool `gorm:"->"`
	// Successors is what the workspace's catalogues say took the place of the tool's checks, all in lower case.
	Successors          map[string][]string `gorm:"->;serializer:json"`
	EnvironmentAccounts account.List        `gorm:"->;serializer:json"`
}

// Uses are the snapshots that name a report or drew on its scan, and the packs that were made of those.
type Uses struct {
	SnapshotIDs pq.Int64Array `gorm:"column:snapshot_ids;type:bigint[]"`
	PackIDs     pq.Int64Array `gorm:"column:pack_ids;type:bigint[]"`
}

const storedReports = "stored_reports"

// TableName implements GORM's Tabler.
func (StoredReport) TableName() string { return storedReports }

// Rules is the report as the rules of package report read it.
func (r *StoredReport) Rules() report.Facts {
	return report.Facts{
		ID: r.ID, SHA256: r.SHA256, ArrivedAt: r.CreatedAt, ScannedAt: r.ScannedAt, Status: r.ImportStatus, Import: r.Import,
		Withdrawn: r.DeletionRequest != nil, Internal: r.Internal, Latest: r.Latest,
	}
}

// Facts implements Artifact.
func (r *StoredReport) Facts() artifact.Facts {
	f := r.facts(artifact.Report, r.Owned, &r.SHA256, r.Latest)
	f.FileLost, f.KeepUntil = r.FileLostAt != nil, r.KeepUntil
	return f
}

// StoredFile implements Filed.
func (r *StoredReport) StoredFile() (path string, size int64) { return r.FilePath, r.FileSize }

var reportStates = stateSQL{
	table: storedReports, expired: "false",
	lifecycle: map[artifact.Lifecycle]string{artifact.Current: "latest", artifact.Historical: "NOT latest"},
}

// Reports is the queries of stored reports.
type Reports struct{ *Tx }

// Reports gives the queries of stored reports.
func (t *Tx) Reports() Reports { return Reports{t} }

func (t Reports) query() *gorm.DB {
	q := t.Artifacts().query(storedReports, "")
	if t.Rights.OwnUploadsOnly() {
		return q.Where("(stored_reports.created_by->>'user_id')::bigint = ?", t.Actor.UserID)
	}
	return q
}

// Visible reports whether Find would find r, which may have been read as a rival.
func (t Reports) Visible(r *StoredReport) bool {
	return !t.Rights.OwnUploadsOnly() || r.CreatedBy.UserID == t.Actor.UserID
}

var reportByID = newLookup[StoredReport](func(t *Tx, id int64) *gorm.DB { return t.Reports().query().Where("stored_reports.id = ?", id) })

// Find finds a stored report.
func (t Reports) Find(id int64) (*StoredReport, error) {
	r, err := reportByID.take(t.Tx, id)
	if err != nil || r.DeletionRequest == nil {
		return r, err
	}
	using := t.inScope(snapshots).Select("id").
		Where("(? = ANY(scan_report_ids) OR id IN (SELECT evidence_snapshot_id FROM evidence_snapshot_reports WHERE stored_report_id = ?))", id, id)
	r.UsedBy, err = take[Uses](t.tx.Table("(SELECT ARRAY(? ORDER BY id) AS snapshot_ids) AS used", using).Select(`snapshot_ids,
		ARRAY(SELECT id FROM review_packs WHERE evidence_snapshot_id = ANY(snapshot_ids) AND status <> 'failed' ORDER BY id) AS pack_ids`))
	return r, err
}

// ForImport finds a report, with what its import needs to know of its environment.
func (t Reports) ForImport(id int64) (*StoredReport, error) {
	return take[StoredReport](t.Artifacts().query(storedReports, `, (SELECT jsonb_object_agg(check_id, entry->'replaced_by') FROM catalog_entries
			WHERE workspace_id = env.workspace_id AND tool = import->>'tool' AND entry->'replaced_by' IS NOT NULL) AS successors,
		EXISTS (SELECT FROM scans WHERE managed_environment_id = env.id AND unread) AS environment_unread`).Where("stored_reports.id = ?", id))
}

// NamedBy returns the reports that a snapshot names and that still exist, by id.
func (t Reports) NamedBy(s *Snapshot) (map[int64]*StoredReport, error) {
	return keyedRows[StoredReport](t.query().
		Where("stored_reports.id IN (SELECT stored_report_id FROM evidence_snapshot_reports WHERE evidence_snapshot_id = ?)", s.ID))
}

// WithheldIn returns the snapshot's reports that have a deletion request now, by ascending id.
func (t Reports) WithheldIn(snapshotID int64) ([]*StoredReport, error) {
	return all[StoredReport](t.query().
		Where("stored_reports.id IN (SELECT unnest(holdfast_withheld_reports(?)))", snapshotID).Order("stored_reports.id"))
}

// AllLatest returns the latest report of each type, in order of type.
func (t Reports) AllLatest() ([]*StoredReport, error) {
	return all[StoredReport](t.query().Where("latest").Order(`report_type COLLATE "C"`))
}

// WithdrawnIDs lists the environment's reports that have a deletion request, or had one when they were pruned.
func (t Reports) WithdrawnIDs() (ids []int64, err error) {
	err = t.tx.Raw(`SELECT holdfast_withdrawn_reports(?) ORDER BY 1`, t.Environment.ID).Scan(&ids).Error
	return ids, err
}

// AllKept reports whether none of the reports has been pruned.
func (t Reports) AllKept(ids []int64) (bool, error) {
	var kept int64
	err := t.inScope(storedReports).Where("id = ANY(?)", pq.Int64Array(ids)).Count(&kept).Error
	return kept == int64(len(ids)), err
}

// UpdateImport writes what is known of r's import. One that has succeeded gives r its keep_until.
func (t Reports) UpdateImport(r *StoredReport) error {
	columns := map[string]any{
		"import_status": r.ImportStatus, "import": jsonText(r.Import), "operation_run_id": r.OperationRunID, "scanned_at": r.ScannedAt,
	}
	if r.ImportStatus == finding.ImportSucceeded {
		columns["keep_until"] = gorm.Expr("greatest(keep_until, " + keepables[artifact.Report].due() + ")")
	}
	var stored struct{ KeepUntil *time.Time }
	err := oneRow(t.inScope(storedReports).Model(&stored).Clauses(clause.Returning{Columns: []clause.Column{{Name: "keep_until"}}}).
		Where("id = ?", r.ID).Updates(columns))
	r.KeepUntil = stored.KeepUntil
	return err
}

// MarkImporting shows that a worker has begun the import of a report.
func (t Reports) MarkImporting(id int64) error {
	return oneRow(t.inScope(storedReports).Where("id = ?", id).Update("import_status", finding.ImportRunning))
}
