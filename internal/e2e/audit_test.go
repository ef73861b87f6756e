package e2e

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/mod/sumdb/tlog"

	"github.com/holdfast-api/holdfast/pkg/client"
)

func TestAnEventSaysWhoDidWhatWhereAndWhy(t *testing.T) {
	w := start(t).workspace()
	p := w.pack(object{})
	a := w.manager.with("X-Source-Surface", "pack-page").post(p.self()+"/holds", object{"reason": "Litigation", "matter": "Case 7"}).is(200)

	event := w.events(fmt.Sprint("artifact=review_pack:", p.ID))[0]
	assert.Equal(t, "review_pack.hold_placed", event.Action)
	assert.Equal(t, p.Artifact.Reference, *event.Artifact)
	assert.Equal(t, w.manager.subject, event.Actor.Subject)
	assert.Equal(t, []string{"pack-page", a.header.Get("X-Request-Id"), "Litigation", "retained", "hold", "Case 7"}, []string{
		event.SourceSurface, *event.RequestID, *event.Reason,
		(*event.Before)["retention_state"], (*event.After)["retention_state"], (*event.Details)["matter"],
	})
	assert.Equal(t, event, read[client.AuditEvent](w.auditor.get(event.Links["self"])))
}

func TestTheTrailFiltersByActorAndTime(t *testing.T) {
	w := start(t).workspace()
	w.advance(day)
	w.upload("scan", "one")
	w.advance(day)
	w.hold(w.E)

	actions := func(filter string) []string {
		return pluck(w.events(filter), func(e client.AuditEvent) string { return e.Action })
	}
	assert.Equal(t, []string{"stored_report.uploaded"}, actions("since=2027-03-11&until=2027-03-11"))
	assert.Equal(t, []string{"environment.hold_placed"}, actions("since=2027-03-11T10:00:01+01:00"))
	assert.Equal(t, []string{"stored_report.uploaded"}, actions("actor="+w.operator.subject))
	assert.Empty(t, actions("since=9999-12-31"))
	w.auditor.get(w.W+"/audit-events?until=31.12.2027").faults(400, "invalid_request", "/query/until")
}

func TestATailingReaderSeesEveryEventOnceWhileWritersRace(t *testing.T) {
	w := start(t).workspace()
	const writes = 40
	total := len(w.events("")) + writes

	var seen []int64
	together(writes+1, func(i int) {
		if i > 0 {
			w.in([]string{"contoso", "fabrikam"}[i%2]).upload(fmt.Sprint("type-", i), "content")
			return
		}
		for deadline := time.Now().Add(time.Minute); len(seen) < total && time.Now().Before(deadline); {
			for _, event := range read[page[client.AuditEvent]](w.auditor.get(fmt.Sprint(w.W, "/audit-events?after_sequence=", len(seen)))).Data {
				seen = append(seen, event.Sequence)
			}
		}
	})
	require.Len(t, seen, total)
	for i, sequence := range seen {
		require.Equal(t, int64(i+1), sequence)
	}
	assert.Len(t, w.auditor.ids(w.W+"/audit-events?limit=7"), total, "rows that share an instant each appear once")
}

func TestTheStoredHashesAreTheTreeOfTheStoredBytes(t *testing.T) {
	w := start(t).workspace()
	w.populate()

	var hashes []tlog.Hash
	reader := tlog.HashReaderFunc(func(indexes []int64) ([]tlog.Hash, error) {
		return pluck(indexes, func(i int64) tlog.Hash { return hashes[i] }), nil
	})
	for n, event := range list[client.AuditEvent](w.auditor, w.W+"/audit-events?after_sequence=0") {
		want, err := tlog.StoredHashes(int64(n), query[[]byte](w.stack, `SELECT leaf FROM audit_events WHERE id = $1`, event.ID), reader)
		require.NoError(t, err)
		hashes = append(hashes, want...)
		assert.Equal(t, slices.Concat(pluck(want, func(h tlog.Hash) []byte { return h[:] })...),
			query[[]byte](w.stack, `SELECT hashes FROM audit_events WHERE id = $1`, event.ID))
		assert.Equal(t, hex.EncodeToString(want[0][:]), event.LeafHash)
	}
	assert.Greater(t, len(hashes), 32)
}

func TestTheDatabaseRefusesToRewriteHistoryEvenForASuperuser(t *testing.T) {
	w := start(t).workspace()
	w.populate()
	for _, statement := range []string{
		`UPDATE audit_events SET action = 'x'`, `DELETE FROM audit_events`, `TRUNCATE audit_events`,
		`UPDATE audit_heads SET size = 1`, `DELETE FROM audit_heads`,
		`UPDATE evidence_snapshots SET fingerprint = 'x'`, `DELETE FROM evidence_snapshots`, `UPDATE evidence_snapshot_chunks SET content = ''`,
		`UPDATE finding_exception_decisions SET reason = 'x'`, `DELETE FROM finding_exception_decisions`, `DELETE FROM finding_exceptions`,
		`UPDATE governance_evaluations SET to_state = 'x'`, `DELETE FROM evaluation_rollups`, `UPDATE rule_set_versions SET mode = 'off'`,
		`UPDATE review_packs SET file_path = NULL`, `UPDATE policy_versions SET name = 'x'`, `UPDATE restore_items SET action = 'none'`,
		`UPDATE stored_reports SET sha256 = 'x'`, `DELETE FROM stored_reports`,
		`UPDATE review_packs SET sha256 = 'x'`, `UPDATE review_packs SET status = 'generating'`, `DELETE FROM review_packs`,
	} {
		_, err := w.admin.ExecContext(t.Context(), statement)
		refusal, refused := errors.AsType[*pgconn.PgError](err)
		require.True(t, refused, statement)
		assert.Equal(t, pgerrcode.IntegrityConstraintViolation, refusal.Code, statement)
	}
}

func TestIfTheEventCannotBeWrittenNothingChangesAndNoByteIsSent(t *testing.T) {
	w := start(t).workspace()
	p := w.publishedPack()
	jobs, events := w.count("river_job"), w.events("")
	w.exec(`CREATE TRIGGER broken BEFORE INSERT ON audit_events EXECUTE FUNCTION holdfast_refuse()`)
	w.failing.Store(true)

	problem := w.manager.post(p.self()+"/holds", because).refused(500, "internal_error")
	assert.NotContains(t, problem.Detail, "audit_events")
	w.manager.post(w.E+"/review-packs", nil).refused(500, "internal_error")
	w.manager.post(w.E+"/stored-reports?report_type=scan", "x").refused(500, "internal_error")
	w.customer.get(p.Links["download"]).refused(500, "internal_error")

	assert.Equal(t, "current/retained", w.fresh(p).state())
	assert.Equal(t, []int{1, jobs, 1}, []int{w.count("review_packs"), w.count("river_job"), len(w.files())})

	w.exec(`DROP TRIGGER broken ON audit_events`)
	w.hold(p.self())
	assert.Equal(t, events[0].Sequence+1, w.events("")[0].Sequence, "a rollback leaves no gap")
}
