package audit_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/domain/artifact"
	"github.com/holdfast-api/holdfast/internal/domain/audit"
)

// Other people's verifiers read these bytes, so they must not change within a format version.
func TestAnEventIsEncodedAsItsFormatSays(t *testing.T) {
	ref := artifact.Reference{
		Family: artifact.Decision, WorkspaceID: 1, EnvironmentID: 4, RecordID: 17, Anchor: new("approved@2027"),
		Source: map[string]int64{artifact.ExceptionSource: 9},
	}
	event := audit.Event{
		Version: audit.FormatVersion, WorkspaceID: 1, Sequence: 2, OccurredAt: time.Date(2027, 3, 10, 9, 0, 0, 0, time.UTC), EnvironmentID: new(int64(4)),
		Entry: audit.OnArtifact(ref, audit.HoldPlaced), Surface: "api", RequestID: "R", Nonce: "N",
		Actor: audit.Actor{Kind: audit.Member, UserID: 3, Issuer: "holdfast", Subject: "manager"},
	}
	event.Reason, event.After = "two\nlines", audit.State{"retention_state": "hold"}

	leaf, err := event.Leaf()
	require.NoError(t, err)
	want := strings.ReplaceAll(`{"version":1,"workspace_id":1,"sequence":2,"occurred_at":"2027-03-10T09:00:00Z","managed_environment_id":4,
"action":"finding_exception.hold_placed","target":{"type":"finding_exception","id":9},
"artifact":{"family":"finding_exception_decision","workspace_id":1,"managed_environment_id":4,"record_id":17,
"integrity_anchor":"approved@2027","source_context":{"finding_exception_id":9}},"reason":"two\nlines","after":{"retention_state":"hold"},
"actor":{"kind":"member","user_id":3,"issuer":"holdfast","subject":"manager"},"source_surface":"api","request_id":"R","nonce":"N"}`, "\n", "")
	assert.Equal(t, want, string(leaf))

	parsed, err := audit.Parse(leaf)
	require.NoError(t, err)
	assert.Equal(t, event, parsed)
}
