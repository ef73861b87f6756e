package e2e

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/pkg/client"
)

// syncPolicies sends a complete list of policies written as "id=settings".
func (w workspace) syncPolicies(policies ...string) client.SyncResult {
	w.t.Helper()
	return read[client.SyncResult](w.operator.post(w.E+"/policies/sync", object{
		"policy_type": "access", "complete": true,
		"policies": pluck(policies, func(policy string) object {
			id, settings, _ := strings.Cut(policy, "=")
			return object{"external_id": id, "name": "Policy " + id, "settings": json.RawMessage(settings)}
		}),
	}))
}

func (w workspace) policy(id string) client.Policy {
	w.t.Helper()
	return read[client.Policy](w.auditor.get(list[record](w.auditor, w.E+"/policies?q=Policy+"+id)[0].self()))
}

func TestASyncSaysWhatWasAddedChangedAndMissingAndDeletesNothing(t *testing.T) {
	w := start(t).workspace()
	sync := func(kind string, complete bool, items ...string) answer {
		return w.operator.post(w.E+"/inventory-items/sync", object{"kind": kind, "complete": complete, "items": pluck(items, func(item string) object {
			return object{"external_id": item[:1], "name": "Item", "attributes": object{"value": item}}
		})})
	}
	result := func(a answer) client.SyncResult { return read[client.SyncResult](a) }
	assert.Equal(t, client.SyncResult{Added: 3, Complete: true}, result(sync("device", true, "a", "b", "c")))
	assert.Equal(t, client.SyncResult{Added: 1, Complete: true}, result(sync("user", true, "a")))
	assert.Equal(t, client.SyncResult{Changed: 1}, result(sync("device", false, "a2")))
	assert.Equal(t, client.SyncResult{Added: 1, Unchanged: 2, Missing: 1, Complete: true}, result(sync("device", true, "a2", "b", "d")))

	missing := list[client.InventoryItem](w.auditor, w.E+"/inventory-items?status=missing_at_provider")
	require.Len(t, missing, 1)
	assert.JSONEq(t, `{"value": "c"}`, string(missing[0].Attributes))

	sync("device", true, "e", "f", "e2").faults(422, "invalid_value", "/items/2")
	assert.Len(t, w.auditor.ids(w.E+"/inventory-items?kind=device&status=present"), 3, "a refused sync changes nothing")
	assert.Equal(t, client.SyncResult{Changed: 1}, result(sync("device", false, "c")))
	assert.Nil(t, read[client.InventoryItem](w.auditor.get(missing[0].Links["self"])).MissingSince)
}

func TestAGraphListIsReadAsExportedAndOnePageIsNeverComplete(t *testing.T) {
	w := start(t).workspace()
	const export = `{"@odata.context": "https://graph.example/$metadata", "value": [{"Id": "1", "DisplayName": "Büro", "n": 9007199254740993}]}`
	to := w.E + "/policies/sync?policy_type=access&complete=true"
	wide := func(width int, order binary.AppendByteOrder) string {
		var encoded []byte
		for _, r := range "\uFEFF" + export {
			if width == 2 {
				encoded = order.AppendUint16(encoded, uint16(r)) //nolint:gosec // all within the basic plane
			} else {
				encoded = order.AppendUint32(encoded, uint32(r)) //nolint:gosec // a rune is never negative
			}
		}
		return string(encoded)
	}
	assert.EqualValues(t, 1, read[client.SyncResult](w.operator.post(to, export)).Added)
	for _, encoded := range []string{
		"\uFEFF" + export, wide(2, binary.LittleEndian), wide(2, binary.BigEndian), wide(4, binary.LittleEndian), strings.ReplaceAll(export, "ü", "\xfc"),
	} {
		assert.Equal(t, client.SyncResult{Unchanged: 1, Complete: true}, read[client.SyncResult](w.operator.post(to, encoded)))
	}
	for _, partial := range []string{`"@odata.nextLink": "https://graph.example/next"`, `"@odata.count": 7`} {
		assert.Equal(t, client.SyncResult{}, read[client.SyncResult](w.operator.post(to, `{`+partial+`, "value": []}`)))
	}
	w.operator.post(to, `{"value": [{"displayName": "No id"}]}`).faults(422, "invalid_value", "/value/0/id")
	w.operator.post(to, `{}`).faults(422, "invalid_value", "/policies")
	w.operator.post(to, `{"complete": false, "value": []}`).faults(422, "invalid_value", "/complete")
	w.operator.post(w.E+"/policies/sync", export).faults(422, "invalid_value", "/policy_type")

	version := list[client.PolicyVersion](w.auditor, w.E+"/policy-versions")[0]
	assert.Equal(t, "Büro", version.Name)
	assert.Contains(t, string(version.Settings), "9007199254740993")
}

func TestAVersionIsAddedOnlyWhenTheSettingsReallyChanged(t *testing.T) {
	w := start(t).workspace()
	w.syncPolicies(`a={"n": 9007199254740992, "on": true, "lastModifiedDateTime": "1"}`)
	assert.EqualValues(t, 1, w.syncPolicies(`a={"lastModifiedDateTime": "2", "on": true, "n": 9007199254740992.0}`).Unchanged)
	w.syncPolicies()
	w.syncPolicies(`a={"n": 9007199254740992, "on": true}`)
	first := w.policy("a")
	assert.EqualValues(t, 1, first.Version, "going missing and coming back changes no setting")

	assert.EqualValues(t, 1, w.syncPolicies(`a={"n": 9007199254740993, "on": true}`).Changed)
	second := w.policy("a")
	assert.Equal(t, []int64{second.CurrentVersionID, first.CurrentVersionID}, w.auditor.ids(second.Links["versions"]))
	assert.Contains(t, string(read[client.PolicyDiff](w.auditor.get(second.Links["current_version"]+"/diff")).Patch), "9007199254740993")
	assert.JSONEq(t, `[{"op": "replace", "path": "/n", "value": 9007199254740992}]`,
		string(read[client.PolicyDiff](w.auditor.get(fmt.Sprint(first.Links["current_version"], "/diff?against=", second.CurrentVersionID))).Patch))
}

func TestSnapshotsAndPacksCarryTheRegistersAndTheAgeOfTheLastBackup(t *testing.T) {
	w := start(t).workspace()
	w.syncPolicies(`a={}`, `gone={}`)
	taken := w.backup().CapturedAt
	w.advance(40 * day)
	w.syncPolicies(`a={"on": true}`)
	w.operator.post(w.E+"/inventory-items/sync?kind=device", `{"value": [{"id": "1"}, {"id": "2"}]}`).is(200)

	summary := read[client.EvidenceSnapshot](w.operator.post(w.E+"/evidence", nil)).Summary
	assert.Equal(t, []int64{2, 1}, []int64{summary.Counts.InventoryItems, summary.Counts.Policies})
	assert.Equal(t, client.EvidencePart{State: "stale", AsOf: &taken}, summary.DataFreshness["backups"])

	files := w.unzip(w.pack(object{}))
	assert.Regexp(t, `access,Policy a,a,2,`, files["policies.csv"])
	assert.NotContains(t, files["policies.csv"], "gone")
	assert.Contains(t, files["summary.json"], `"age_days": 40`)
	assert.Contains(t, files["report.html"], "40 days")
}
