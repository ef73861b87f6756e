package e2e

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/pkg/client"
)

func TestPublishingASuccessorSupersedesItsPredecessor(t *testing.T) {
	w := start(t).workspace()
	first := w.published()
	w.manager.post(first.Links["self"]+"/publish", nil).refused(409, "invalid_transition")
	w.operator.patch(first.Links["self"], object{"title": "Too late"}).refused(409, "invalid_transition")

	next := read[client.Review](w.operator.post(first.Links["self"]+"/successor", nil).is(201))
	assert.Equal(t, first.Title, next.Title)
	assert.Equal(t, next.ID, w.operator.post(first.Links["self"]+"/successor", nil).is(200).record().ID)
	w.operator.post(first.Links["self"]+"/successor", object{"title": "Another"}).refused(409, "already_exists")
	w.operator.post(next.Links["self"]+"/successor", nil).refused(409, "invalid_transition")

	w.manager.post(next.Links["self"]+"/publish", nil).is(200)
	first = read[client.Review](w.customer.get(first.Links["self"]))
	assert.Equal(t, client.ReviewStatusSuperseded, first.Status)
	assert.Equal(t, &next.ID, first.SupersededByReviewID)
	assert.Equal(t, next.ID, read[client.ReviewWorkspace](w.customer.get(w.W + "/review-workspace")).Data[0].Review.ID)

	archived := read[client.Review](w.manager.post(next.Links["self"]+"/archive", because))
	assert.Equal(t, w.now(), *archived.ArchivedAt)
	assert.Equal(t, client.RetentionStateRetained, archived.EvidenceSnapshot.Artifact.RetentionState)
	assert.Nil(t, read[client.ReviewWorkspace](w.customer.get(w.W + "/review-workspace")).Data[0].Review)
}

func TestNothingIsBuiltOnASnapshotThatExpiredOrHasADeletionRequest(t *testing.T) {
	w := start(t).workspace()
	for _, action := range []string{"/expire", "/deletion-request"} {
		draft := w.draft()
		w.manager.post(draft.Links["evidence_snapshot"]+action, confirmed).is(200)

		w.manager.post(draft.Links["self"]+"/publish", nil).refused(409, "basis_unavailable")
		w.manager.post(w.E+"/review-packs", object{"review_id": draft.ID}).refused(409, "basis_unavailable")
		w.manager.post(w.E+"/reviews", object{"title": "x", "evidence_snapshot_id": draft.EvidenceSnapshotID}).refused(409, "basis_unavailable")
	}
}

func TestACustomerSeesOnlyWhatWasPublishedAndNoDiagnostics(t *testing.T) {
	w := start(t).workspace()
	w.manager.patch(w.E, object{"hardening": object{"secret_setting": 1}}).is(200)
	review := w.published()
	replaced := w.pack(object{"review_id": review.ID, "include_pii": false})
	current := w.pack(object{"review_id": review.ID})
	w.hold(w.E)
	w.manager.post(current.self()+"/holds", object{"reason": "suspected fraud"}).is(200)
	w.manager.post(current.self()+"/deletion-request", object{"reason": "suspected fraud", "confirm": true}).is(200)
	w.upload("scan", "later")
	draft := w.draft()

	for _, hidden := range []string{
		draft.Links["self"], draft.Links["evidence_snapshot"], replaced.self(), replaced.Links["download"],
		w.pack(object{"review_id": draft.ID}).self(), w.pack(object{}).self(), fmt.Sprint(w.E, "/review-packs?review_id=", draft.ID),
	} {
		assertAbsent(t, w.customer.get(hidden))
	}
	assert.Equal(t, []int64{review.ID}, w.customer.ids(w.E+"/reviews"))
	assert.Equal(t, []int64{current.ID}, w.customer.ids(w.E+"/review-packs"))
	assert.Equal(t, []int64{review.EvidenceSnapshotID}, w.customer.ids(w.E+"/evidence"))

	for _, route := range []string{w.W + "/review-workspace", w.E, w.E + "/reviews", w.E + "/review-packs", w.E + "/evidence"} {
		body := string(w.customer.get(route).is(200).body)
		assert.NotRegexp(t, `"diagnostics"|[0-9a-f]{64}|fraud|manager@|secret_setting|/operations`, body)
	}
	assert.Equal(t, "diagnostics.view", *w.customer.get(review.Links["evidence_snapshot"]+"/content").refused(403, "missing_capability").Capability)
}

func TestAPackOfAPublishedReviewNeedsTheRightToPublish(t *testing.T) {
	w := start(t).workspace()
	w.operator.post(w.E+"/review-packs", object{"review_id": w.draft().ID}).is(202)
	refusal := w.operator.post(w.E+"/review-packs", object{"review_id": w.published().ID}).refused(403, "missing_capability")
	assert.Equal(t, "review.publish", *refusal.Capability)
}

func TestAPackOfADraftsEarlierWordingNeverReachesTheCustomer(t *testing.T) {
	w := start(t).workspace()
	self := w.draft().Links["self"]
	draft := w.operator.patch(self, object{"summary": "internal remark"}).record()
	early := w.operator.post(w.E+"/review-packs", object{"review_id": draft.ID}).record()
	w.operator.patch(self, object{"summary": ""}).refused(409, "generation_in_progress")
	w.work()

	w.operator.patch(self, object{"summary": ""}).is(200)
	w.manager.post(self+"/publish", nil).is(200)
	assertAbsent(t, w.customer.get(early.self()))
	assert.NotContains(t, w.unzip(w.pack(object{"review_id": draft.ID}))["report.html"], "internal remark")
}

func TestOpeningTheReviewWorkspaceIsAuditedAndExplainsWhyItIsReadOnly(t *testing.T) {
	w := start(t).workspace()
	assert.Equal(t, "read_only_view", read[client.ReviewWorkspace](w.customer.get(w.W+"/review-workspace")).ReadOnly.Code)
	w.setPosture(access.Suspended)
	overview := read[client.ReviewWorkspace](w.manager.get(w.W + "/review-workspace?environment=fabrikam"))
	assert.Equal(t, "workspace_suspended_read_only", overview.ReadOnly.Code)
	assert.Len(t, overview.Data, 1)

	w.manager.get(w.W + "/review-workspace").is(200)
	assert.Equal(t, []string{w.E, w.in("fabrikam").E, w.in("fabrikam").E, w.E},
		pluck(w.events("action=review_workspace.opened"), func(e client.AuditEvent) string { return e.Links["environment"] }))
}

func TestAnOperatorsPackThatIsReadyOnlyAfterPublishingDoesNotReachTheCustomer(t *testing.T) {
	w := start(t).workspace()
	draft := w.draft()
	chosen := w.pack(object{"review_id": draft.ID, "include_pii": false})
	late := w.operator.post(w.E+"/review-packs", object{"review_id": draft.ID}).record()
	w.manager.post(draft.Links["self"]+"/publish", nil).is(200)
	w.work()
	assert.Equal(t, []int64{chosen.ID}, w.customer.ids(w.E+"/review-packs"))

	w.manager.post(late.self()+"/regenerate", nil).is(200)
	assert.Equal(t, []int64{late.ID}, w.customer.ids(w.E+"/review-packs"))
}
