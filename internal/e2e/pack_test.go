package e2e

import (
	"net/http"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/config"
	"github.com/holdfast-api/holdfast/internal/domain/retention"
	"github.com/holdfast-api/holdfast/pkg/client"
)

func TestTwentyEqualRequestsAtOnceMakeOnePack(t *testing.T) {
	w := start(t).startWorkers().workspace()
	answers := make([]answer, 20)
	together(20, func(i int) { answers[i] = w.manager.post(w.E+"/review-packs?wait=30", nil) })

	created := 0
	for _, a := range answers {
		assert.Equal(t, "ready", a.record().Status)
		assert.Equal(t, answers[0].record().ID, a.record().ID)
		if a.status == http.StatusAccepted {
			created++
		}
	}
	assert.Equal(t, 1, created)
	for _, table := range []string{"review_packs", "evidence_snapshots", "operation_runs"} {
		assert.Equal(t, 1, w.count(table), table)
	}
	assert.Len(t, w.files(), 1)
}

func TestALinePointsToTheReadyPackThatWasAskedForLast(t *testing.T) {
	w := start(t).workspace()
	review := w.published()
	request := func(pii bool) answer {
		return w.manager.post(w.E+"/review-packs", object{"review_id": review.ID, "include_pii": pii})
	}
	first, second := request(true).is(202).record(), request(false).is(202).record()
	for _, job := range slices.Backward(w.queued()) { // the later request finishes first
		require.NoError(t, w.app.Runner.Execute(t.Context(), job))
	}
	assert.Equal(t, "superseded/retained", w.fresh(first).state())
	assert.Equal(t, "current/retained", w.fresh(second).state())

	assert.Equal(t, "current/retained", request(true).is(200).record().state())
	assert.Equal(t, "superseded/retained", w.fresh(second).state())
	assert.Equal(t, &first.ID, read[client.Review](w.customer.get(review.Links["self"])).CurrentExportReviewPackID)
	assert.Equal(t, first.Artifact.Reference.DisplayReference, w.fresh(first).Artifact.Reference.DisplayReference)
}

func TestAPackExpiresByTheClockAndItsTwinThenReplacesIt(t *testing.T) {
	w := start(t).workspace()
	p := w.publishedPack()
	w.advance(90*day - time.Microsecond)
	w.customer.get(p.Links["download"]).is(200)

	w.advance(time.Microsecond)
	w.customer.get(p.Links["download"]).refused(410, "direct_access_expired")
	expired := w.fresh(p)
	assert.Equal(t, "expired historical/expired_direct_access", expired.Status+" "+expired.state())
	assert.Equal(t, p.Artifact.Reference, expired.Artifact.Reference)
	assert.Equal(t, []int64{p.ID}, w.manager.ids(w.E+"/review-packs?status=expired"))

	next := w.manager.post(expired.Artifact.Actions.Next.Href, nil).is(202).record()
	w.work()
	assert.Equal(t, p.Diagnostics.Fingerprint, w.fresh(next).Diagnostics.PreviousFingerprint)
	assert.Equal(t, "superseded/expired_direct_access", w.fresh(p).state())
}

func TestATwinWithADeletionRequestIsNamedByTheContractAndTheEndpoint(t *testing.T) {
	w := start(t).workspace()
	review := w.published()
	old := w.pack(object{"review_id": review.ID})
	w.manager.post(old.self()+"/expire", confirmed).is(200)
	twin := w.pack(object{"review_id": review.ID})
	w.manager.post(twin.self()+"/deletion-request", confirmed).is(200)

	refusal := w.manager.post(w.E+"/review-packs", object{"review_id": review.ID}).refused(409, "deletion_requested")
	assert.Contains(t, refusal.Detail, twin.Artifact.Reference.DisplayReference)
	assert.Equal(t, refusal.Detail, w.fresh(old).Artifact.Actions.Blocked["generate_successor"].Message)
	w.manager.post(old.self()+"/regenerate", nil).refused(409, "deletion_requested")
}

func TestAPackWithNoReviewRegeneratesAsPromisedEvenPastAWithheldTwin(t *testing.T) {
	w := start(t).workspace()
	old := w.pack(object{})
	w.manager.post(old.self()+"/expire", confirmed).is(200)
	w.manager.post(w.pack(object{}).self()+"/deletion-request", confirmed).is(200)

	w.manager.post(w.E+"/review-packs", nil).refused(409, "deletion_requested")
	require.True(t, w.fresh(old).Artifact.Actions.MayGenerateSuccessor)
	w.manager.post(old.self()+"/regenerate", nil).is(202)
}

func TestAPackOfAnAlteredReportFailsSafelyAndANewRequestReplacesIt(t *testing.T) {
	w := start(t).workspace()
	path := w.fileOf("stored_reports", w.upload("scan", "genuine").ID)
	require.NoError(t, os.WriteFile(path, []byte("altered"), 0o600))

	failed := w.pack(object{})
	assert.Equal(t, "failed historical/retained", failed.Status+" "+failed.state())
	run := read[client.OperationRun](w.manager.get((*failed.Diagnostics.Links)["operation_run"]))
	assert.Equal(t, "A report that the snapshot names is missing from storage or has been altered.", *run.FailureMessage)
	assert.Equal(t, []string{path}, w.files())

	require.NoError(t, os.WriteFile(path, []byte("genuine"), 0o600))
	assert.Equal(t, "ready", w.pack(object{}).Status)
	assert.Equal(t, "failed", w.fresh(failed).Status)
}

func TestARunWhoseServerDiedIsTakenOverAndCompletesOnce(t *testing.T) {
	w := start(t).workspace()
	p := w.manager.post(w.E+"/review-packs", nil).record()
	job := w.queued()[0]
	// What a killed server leaves: a lost job, and a run that was alive a moment ago.
	w.exec(`DELETE FROM river_job`)
	w.exec(`UPDATE operation_runs SET status = 'running', attempt = 1, heartbeat_at = now(), enqueued_at = now() - interval '1 hour'`)
	require.NoError(t, w.app.Runner.Execute(t.Context(), job))
	assert.Equal(t, "queued", w.fresh(p).Status, "a live attempt is left alone")

	w.exec(`UPDATE operation_runs SET heartbeat_at = now() - interval '1 minute' WHERE id = $1`, job.RunID)
	w.startWorkers()
	assert.Equal(t, "ready", w.manager.get(p.self()+"?wait=30").record().Status)
	require.NoError(t, w.app.Runner.Execute(t.Context(), job))
	assert.Len(t, w.events("action=review_pack.generated"), 1)
}

func TestABuildSurvivesAShortOutageOfTheBucketAndFailsAfterALongOne(t *testing.T) {
	w := start(t).workspace()
	away := w.config.BlobDir() + "-away"
	for attempts, status := range map[int]string{2: "ready", 4: "failed"} {
		p := w.manager.post(w.E+"/review-packs", object{"include_pii": attempts == 2}).record()
		job := w.queued()[0]
		require.NoError(t, os.Rename(w.config.BlobDir(), away))
		for attempt := 1; attempt <= attempts; attempt++ {
			assert.Equal(t, attempt < 4, w.app.Runner.Execute(t.Context(), job) != nil)
		}
		require.NoError(t, os.Rename(away, w.config.BlobDir()))
		w.work()
		assert.Equal(t, status, w.fresh(p).Status)
	}
}

func TestAPeriodOfZeroIsValidAndAHugeOneDoesNotWrap(t *testing.T) {
	w := start(t, func(c *config.Config) { c.Periods.ReviewPack, c.Periods.SnapshotAccess = 0, retention.MaxDays }).workspace()
	assert.Equal(t, "historical/expired_direct_access", w.pack(object{}).state())
	assert.Equal(t, 3026, list[client.EvidenceSnapshot](w.manager, w.E+"/evidence")[0].ExpiresAt.Year())
}
