package store

import (
	"slices"
	"time"

	"gorm.io/gorm"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/artifact"
	"github.com/holdfast-api/holdfast/internal/domain/evidence"
	"github.com/holdfast-api/holdfast/internal/domain/pack"
	"github.com/holdfast-api/holdfast/internal/domain/review"
)

// ReviewPack is a ZIP made from one snapshot.
type ReviewPack struct {
	Owned
	Markers
	Loss
	EvidenceSnapshotID  int64
	ReviewID            *int64
	ReviewRevision      int64
	BaselineReviewID    *int64
	LeftOutReportIDs    []int64 `gorm:"column:left_out_report_ids;serializer:json"`
	AskedByPublisher    bool
	OperationRunID      *int64
	InitiatedByUserID   *int64
	CreatedBy           access.Person `gorm:"serializer:json"`
	RequestOrder        int64
	Status              pack.Status
	Fingerprint         string
	PreviousFingerprint *string
	Summary             evidence.Summary `gorm:"serializer:json"`
	Options             pack.Options     `gorm:"serializer:json"`
	FailureMessage      *string
	FileDisk            *string
	FilePath            *string
	FileSize            *int64
	FileRemovedAt       *time.Time
	SHA256              *string `gorm:"column:sha256"`
	GeneratedAt         *time.Time
	ExpiresAt           *time.Time
	KeepUntil           *time.Time
	// Rebuilt is true once an equal pack has been asked for in place of this one, whose file was lost or whose history was withdrawn.
	Rebuilt bool
	// History is nil until the pack is ready, and for a pack of an earlier release.
	History *PackHistory `gorm:"serializer:json"`

	// LinePackID is the pack that this one's line points to.
	LinePackID           *int64        `gorm:"->"`
	Published            bool          `gorm:"->"`
	ReviewStatus         review.Status `gorm:"->"`
	BasisID              int64         `gorm:"->"`
	BasisExpiresAt       time.Time     `gorm:"->"`
	BasisMarkedExpired   bool          `gorm:"->"`
	BasisDeletionAsked   bool          `gorm:"->"`
	BasisDrewOnWithdrawn bool          `gorm:"->"`
	WithheldTwinID       *int64        `gorm:"->"`
}

const reviewPacks = "review_packs"

// TableName implements GORM's Tabler.
func (ReviewPack) TableName() string { return reviewPacks }

// Facts implements Artifact.
func (p *ReviewPack) Facts() artifact.Facts {
	f := p.facts(artifact.Pack, p.Owned, p.SHA256, p.LinePackID != nil && *p.LinePackID == p.ID)
	if p.LinePackID == nil {
		f.Standing = artifact.Detached
	}
	f.Build, f.ExpiresAt, f.MarkedExpired = p.Status.Build(), p.ExpiresAt, p.Status == pack.Expired
	f.FileLost, f.KeepUntil = p.FileLostAt != nil, p.KeepUntil
	f.Reference.Source = map[string]int64{"evidence_snapshot_id": p.EvidenceSnapshotID}
	if p.ReviewID == nil {
		return f
	}
	f.Reference.Source["review_id"] = *p.ReviewID
	f.Published, f.Follows = p.Published, p.ReviewStatus.OfPacks()
	f.Basis = &artifact.Facts{
		Reference: artifact.Reference{Family: artifact.Snapshot, RecordID: p.BasisID},
		ExpiresAt: &p.BasisExpiresAt, MarkedExpired: p.BasisMarkedExpired,
		Withheld: p.BasisDeletionAsked, DrewOnWithdrawn: p.BasisDrewOnWithdrawn,
	}
	if p.WithheldTwinID != nil {
		f.WithheldTwin = &artifact.Reference{Family: artifact.Pack, RecordID: *p.WithheldTwinID}
	}
	return f
}

// StoredFile implements Filed.
func (p *ReviewPack) StoredFile() (path string, size int64) {
	if p.FilePath == nil {
		return "", 0
	}
	return *p.FilePath, *p.FileSize
}

// Includes reports whether the pack was made with one of its snapshot's reports.
func (p *ReviewPack) Includes(r *StoredReport) bool {
	return !slices.Contains(p.LeftOutReportIDs, r.ID)
}

// StatusAt follows the clock: a ready pack past its expiry reads as expired before anything marks it so.
func (p *ReviewPack) StatusAt(now time.Time) pack.Status {
	if p.Facts().Expired(now) {
		return pack.Expired
	}
	return p.Status
}

const (
	packLine = `CASE WHEN review_packs.review_id IS NULL THEN env.current_review_pack_id
		ELSE review.current_export_review_pack_id END`
	packExpired   = "(review_packs.status = 'expired' OR coalesce(review_packs.expires_at <= clock.now, false))"
	packStatus    = "CASE WHEN " + packExpired + " THEN 'expired' ELSE review_packs.status END"
	packLifecycle = `CASE WHEN review_packs.status = 'failed' OR review.status = 'archived' THEN 'historical'
		WHEN review.status = 'superseded' THEN 'superseded'
		WHEN review_packs.status IN ('queued', 'generating') THEN 'current'
		WHEN ` + packLine + ` <> review_packs.id THEN 'superseded'
		WHEN ` + packLine + ` = review_packs.id AND NOT ` + packExpired + ` THEN 'current' ELSE 'historical' END`

	// The basis is the snapshot that a successor would be built on. A schedule may have moved a draft to a newer one than its pack's.
	// The LIMIT keeps it a lookup by key. As a plain join it reads every snapshot for each pack while there are few.
	packJoins = `LEFT JOIN reviews review ON review.id = review_packs.review_id
		LEFT JOIN LATERAL (SELECT id, status, expires_at, deletion_request, scan_report_ids FROM evidence_snapshots
			WHERE id = coalesce(review.evidence_snapshot_id, review_packs.evidence_snapshot_id) LIMIT 1) basis ON true`
	packColumns = `, ` + packLine + ` AS line_pack_id, review.published_at IS NOT NULL AS published,
		basis.id AS basis_id, basis.expires_at AS basis_expires_at, basis.status = 'expired' AS basis_marked_expired,
		coalesce(review.status, '') AS review_status, basis.deletion_request IS NOT NULL AS basis_deletion_asked,
		basis` + drewOnWithdrawn + ` AS basis_drew_on_withdrawn,
		(SELECT twin.id FROM review_packs twin
			WHERE twin.review_id = review.id AND twin.deletion_request IS NOT NULL AND NOT twin.rebuilt
			AND twin.review_revision = review.revision AND twin.options = review_packs.options
			AND twin.left_out_report_ids = to_jsonb(holdfast_withheld_reports(twin.evidence_snapshot_id))
			AND twin.status NOT IN ('expired', 'failed') AND coalesce(twin.expires_at > clock.now, true)
			LIMIT 1) AS withheld_twin_id`
	// packPublished is what a customer may see of packs.
	packPublished = "review.published_at IS NOT NULL AND review.current_export_review_pack_id = review_packs.id"
)

var packStates = stateSQL{
	table: reviewPacks, expired: packExpired,
	lifecycle: map[artifact.Lifecycle]string{
		artifact.Current:    packLifecycle + " = 'current'",
		artifact.Superseded: packLifecycle + " = 'superseded'",
		artifact.Historical: packLifecycle + " = 'historical'",
	},
}

// Packs is the queries of review packs.
type Packs struct{ *Tx }

// Packs gives the queries of review packs.
func (t *Tx) Packs() Packs { return Packs{t} }

func (t Packs) query() *gorm.DB {
	q := t.Artifacts().query(reviewPacks, packColumns).Joins(packJoins)
	if t.publishedOnly {
		q = q.Where(packPublished)
	}
	return q
}

var packByID = newLookup[ReviewPack](func(t *Tx, id int64) *gorm.DB { return t.Packs().query().Where("review_packs.id = ?", id) })

// Find finds a review pack.
func (t Packs) Find(id int64) (*ReviewPack, error) {
	return packByID.take(t.Tx, id)
}

// Twin finds the pack with this fingerprint that has not failed, been marked expired or been rebuilt.
func (t Packs) Twin(fingerprint string) (*ReviewPack, bool, error) {
	return first[ReviewPack](t.query().
		Where("review_packs.fingerprint = ? AND review_packs.status NOT IN ('expired', 'failed') AND NOT review_packs.rebuilt", fingerprint))
}

// WithheldAlike finds a pack that has not ended, has a deletion request, and differs from p at most in its branding.
// It is the pack that withheld_twin_id names, so the contract foretells the refusal.
func (t Packs) WithheldAlike(p *ReviewPack) (*ReviewPack, bool, error) {
	withheld, err := all[ReviewPack](t.query().Where(`review_packs.evidence_snapshot_id = ? AND review_packs.deletion_request IS NOT NULL
		AND review_packs.review_id IS NOT DISTINCT FROM ?::bigint AND review_packs.review_revision = ?
		AND review_packs.status <> 'failed' AND NOT review_packs.rebuilt AND NOT `+packExpired, p.EvidenceSnapshotID, p.ReviewID, p.ReviewRevision))
	for _, other := range withheld {
		if other.Options == p.Options && slices.Equal(other.LeftOutReportIDs, p.LeftOutReportIDs) {
			return other, true, nil
		}
	}
	return nil, false, err
}

// BuildingFor reports whether a pack of the review is queued or being generated.
func (t Packs) BuildingFor(r *Review) (bool, error) {
	_, found, err := first[ReviewPack](t.query().
		Where("review_packs.review_id = ? AND review_packs.status IN ('queued', 'generating')", r.ID))
	return found, err
}

// Create inserts p as the pack that was asked for last, and returns it as stored.
func (t Packs) Create(p *ReviewPack) (*ReviewPack, error) {
	if err := t.AskAgain(p); err != nil {
		return nil, err
	}
	if err := t.insert(p); err != nil {
		return nil, err
	}
	return t.Find(p.ID)
}

// AskAgain numbers p as the pack that was asked for last. UpdatePack stores that.
func (t Packs) AskAgain(p *ReviewPack) (err error) {
	p.AskedByPublisher = p.AskedByPublisher || t.Rights.Has(access.ReviewPublish)
	p.RequestOrder, err = t.nextValue("review_pack_request_order")
	return err
}

// Update writes everything about a pack that can change, but its markers.
func (t Packs) Update(p *ReviewPack) error {
	return t.update(p, "operation_run_id", "request_order", "asked_by_publisher", "status", "previous_fingerprint", "failure_message",
		"file_disk", "file_path", "file_size", "file_removed_at", "sha256", "generated_at", "expires_at", "keep_until", "rebuilt", "history")
}

// PointLineAt makes p the current pack of its review or, with no review, of its environment.
func (t Packs) PointLineAt(p *ReviewPack) error {
	p.LinePackID = &p.ID
	if p.ReviewID == nil {
		return oneRow(t.Environments().query().Where("id = ?", p.ManagedEnvironmentID).Update("current_review_pack_id", p.ID))
	}
	return oneRow(t.inScope("reviews").Where("id = ?", *p.ReviewID).Update("current_export_review_pack_id", p.ID))
}
