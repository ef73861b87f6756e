package e2e

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/keys"
	"github.com/holdfast-api/holdfast/internal/service/check"
	"github.com/holdfast-api/holdfast/pkg/client"
	"github.com/holdfast-api/holdfast/pkg/merkle"
	"github.com/holdfast-api/holdfast/pkg/verify"
)

func (s *stack) publicKeys() verify.Keys {
	s.t.Helper()
	keys, err := verify.ParseKeys(bytes.NewReader(s.anonymous().get("/v1/keys").is(200).body))
	require.NoError(s.t, err)
	return keys
}

func (w workspace) verifyPack(p record) verify.PackResult {
	w.t.Helper()
	zip := w.manager.get(p.Links["download"]).is(200).body
	result, err := verify.Pack(bytes.NewReader(zip), int64(len(zip)), w.publicKeys())
	require.NoError(w.t, err)
	return result
}

func (w workspace) verifyTrail(older ...verify.Checkpoint) error {
	w.t.Helper()
	_, err := verify.Audit(bytes.NewReader(w.auditor.get(w.W+"/audit-export").is(200).body), w.publicKeys(), older...)
	return err
}

// tamper runs statements as an administrator who has switched the triggers off.
func (s *stack) tamper(statements string) {
	s.t.Helper()
	s.exec("BEGIN; SET LOCAL session_replication_role = replica; " + statements + "; COMMIT")
}

func (s *stack) problems() (found []string) {
	s.t.Helper()
	totals, err := check.Run(s.t.Context(), s.app.Core, check.Options{
		Report: func(problem string) { found = append(found, problem) }, Progress: func(int, int) {},
	})
	require.NoError(s.t, err)
	require.Len(s.t, found, int(totals.Problems))
	return found
}

func TestAPackPinsTheTrailAndStillVerifiesAfterTheKeyIsRotated(t *testing.T) {
	w := start(t).workspace()
	old := w.publishedPack()
	require.NoError(t, keys.Rotate(w.config.Keys(), keys.Signing, w.now()))
	restarted := w.another()
	w.stack, w.manager, w.auditor = restarted, w.manager.via(restarted), w.auditor.via(restarted)
	assert.Len(t, strings.Fields(string(w.anonymous().get("/v1/keys").body)), 2)

	checkpoint, err := verify.OpenCheckpoint(w.auditor.get(w.W+"/audit-checkpoint").is(200).body, w.publicKeys())
	require.NoError(t, err)
	assert.Equal(t, w.events("")[0].Sequence, checkpoint.Tree.N)
	require.NoError(t, w.verifyTrail(w.verifyPack(old).Checkpoint, w.verifyPack(w.pack(object{"include_pii": false})).Checkpoint, checkpoint))
	assert.Len(t, w.events("action=audit_trail.exported"), 1)
}

func TestOnlyThoseWithEveryEnvironmentGetTheWholeTrail(t *testing.T) {
	w := start(t).workspace()
	local := w.join("local", access.Auditor, "contoso")
	for _, route := range []string{"/audit-export", "/audit-checkpoint"} {
		assert.Equal(t, "environment.all", *local.get(w.W+route).refused(403, "missing_capability").Capability)
	}
}

func TestAReceiptProvesADisposalAndRevealsNoOtherEvent(t *testing.T) {
	w := start(t).workspace()
	gone := w.agedReports(1)[0]
	w.prune()
	local := w.join("local", access.Auditor, "contoso")

	receipt := local.get(list[client.AuditEvent](local, w.W+"/audit-events?action=stored_report.pruned")[0].Links["receipt"]).is(200).body
	proven, err := verify.Receipt(bytes.NewReader(receipt), w.publicKeys())
	require.NoError(t, err)
	assert.Equal(t, "stored_report.pruned", proven.Action)
	assert.Contains(t, string(receipt), *gone.Diagnostics.SHA256)
	assert.Equal(t, 1, strings.Count(string(receipt), "occurred_at"))
	assert.Empty(t, w.problems())
}

func TestAnEditedDroppedOrReorderedEventIsCaughtOnlineAndOffline(t *testing.T) {
	for name, c := range map[string]struct{ tampering, problem string }{
		"edited":  {`UPDATE audit_events SET leaf = convert_to(replace(convert_from(leaf, 'UTF8'), 'auditor', 'manager'), 'UTF8') WHERE sequence = 7`, "audit event 7 does not match its hash"},
		"dropped": {`DELETE FROM audit_events WHERE sequence = 3`, "audit events 3 to 3 are missing"},
		"swapped": {`UPDATE audit_events e SET leaf = o.leaf, hashes = o.hashes FROM audit_events o WHERE (e.sequence, o.sequence) IN ((1, 3), (3, 1))`, "the columns of audit event 1 differ"},
	} {
		t.Run(name, func(t *testing.T) {
			w := start(t).workspace()
			require.Empty(t, w.problems())
			w.tamper(c.tampering)
			assert.Contains(t, w.problems()[0], c.problem)
			assert.Regexp(t, `event \d`, w.verifyTrail())
		})
	}
}

func TestATrailThatAnAdministratorRebuiltOrCutIsCaughtByAnOlderPack(t *testing.T) {
	s := start(t)
	rebuilt, cut := s.workspace(), s.workspace()
	rebuiltPin, cutPin := rebuilt.verifyPack(rebuilt.pack(object{})).Checkpoint, cut.verifyPack(cut.pack(object{})).Checkpoint

	var tree merkle.Tree
	for _, event := range rebuilt.events("after_sequence=0") {
		leaf := bytes.ReplaceAll(query[[]byte](s, `SELECT leaf FROM audit_events WHERE id = $1`, event.ID), []byte("auditor"), []byte("manager"))
		s.tamper(fmt.Sprintf(`UPDATE audit_events SET leaf = '\x%x', hashes = '\x%x' WHERE id = %d`, leaf, tree.Append(leaf), event.ID))
	}
	require.Empty(t, s.problems(), "the rebuilt trail agrees with itself")
	require.NoError(t, rebuilt.verifyTrail())
	require.ErrorIs(t, rebuilt.verifyTrail(rebuiltPin), verify.ErrInconsistent)

	s.tamper(`DELETE FROM audit_events WHERE workspace_id = 2 AND sequence > 8`)
	assert.Contains(t, s.problems()[0], "its last is number 8")
	s.tamper(`UPDATE audit_heads SET size = 8 WHERE workspace_id = 2`)
	require.ErrorIs(t, cut.verifyTrail(cutPin), verify.ErrInconsistent)
}

func TestCheckFindsContentThatIsMissingAlteredOrRemovedOffTheRecord(t *testing.T) {
	w := start(t).workspace()
	altered, forged, deleted := w.upload("a", "one"), w.upload("b", "two"), w.upload("c", "three")
	p := w.pack(object{})
	require.Empty(t, w.problems())

	packPath, alteredPath := w.fileOf("review_packs", p.ID), w.fileOf("stored_reports", altered.ID)
	require.NoError(t, os.Remove(packPath))
	require.NoError(t, os.WriteFile(alteredPath, []byte("One"), 0o600))
	require.NoError(t, os.WriteFile(w.fileOf("stored_reports", forged.ID), []byte("Two"), 0o600))
	w.tamper(fmt.Sprintf(`UPDATE stored_reports SET sha256 = '%s' WHERE id = %d; DELETE FROM stored_reports WHERE id = %d;
		UPDATE evidence_snapshot_chunks SET content = substring(content FROM 2)`, sha([]byte("Two")), forged.ID, deleted.ID))

	assert.Equal(t, []string{
		"ws-1: the content of Stored report #1 has been altered",
		"ws-1: the hash of Stored report #2 is not the one in the audit trail",
		"ws-1: Stored report #3 is gone, and the audit trail has no removal of it",
		"ws-1: the content of Evidence snapshot #1 has been altered",
		"ws-1: the content of Review pack #1 is missing from the bucket",
	}, pluck(w.problems(), func(problem string) string { return strings.Split(problem, " (")[0] }))
}
