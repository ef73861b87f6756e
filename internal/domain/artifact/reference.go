// Package artifact derives the artifact contract: what a record is, whether it
// is current and kept, and what a caller may do with it. Responses show the
// contract and endpoints enforce it, so the two cannot disagree.
package artifact

import (
	"fmt"

	"github.com/holdfast-api/holdfast/internal/domain/access"
)

// Family is a kind of artifact.
type Family string

// The families.
const (
	Snapshot Family = "evidence_snapshot"
	Pack     Family = "review_pack"
	Report   Family = "stored_report"
	Decision Family = "finding_exception_decision"
)

// Reference identifies an artifact. It never changes once the artifact is complete.
type Reference struct {
	Family        Family `json:"family"`
	WorkspaceID   int64  `json:"workspace_id"`
	EnvironmentID int64  `json:"managed_environment_id"`
	RecordID      int64  `json:"record_id"`
	// Anchor is nil until a pack is built.
	Anchor *string `json:"integrity_anchor"`
	// Source holds the ids of the records that the artifact was made from.
	Source map[string]int64 `json:"source_context,omitempty"`
}

// ExceptionSource is the key in Source of a decision's exception.
const ExceptionSource = "finding_exception_id"

// RecordType is the name of the owning record's type.
func (r Reference) RecordType() string { return families[r.Family].recordType }

// Display is how people refer to the artifact.
func (r Reference) Display() string {
	return fmt.Sprintf("%s #%d", families[r.Family].label, r.RecordID)
}

type family struct {
	recordType string
	label      string
	view       access.Capability
	download   []access.Capability
	successor  access.Capability
	expires    bool
}

var families = map[Family]family{
	Snapshot: {
		recordType: "EvidenceSnapshot", label: "Evidence snapshot", expires: true,
		view: access.EvidenceView, successor: access.EvidenceCapture,
		download: []access.Capability{access.DiagnosticsView},
	},
	Pack: {
		recordType: "ReviewPack", label: "Review pack", expires: true,
		view: access.ReviewPackView, successor: access.ReviewPackManage,
	},
	Report: {
		recordType: "StoredReport", label: "Stored report",
		view: access.StoredReportView, successor: access.StoredReportUpload,
		download: []access.Capability{access.DiagnosticsView},
	},
	Decision: {
		recordType: "FindingExceptionDecision", label: "Exception decision",
		view: access.ExceptionView, successor: access.ExceptionRequest,
	},
}
