package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/pkg/client"
)

// previewed backs up the policies with these ids, changes each, and previews putting them back.
func (w workspace) previewed(ids ...string) client.RestoreRun {
	w.t.Helper()
	w.syncPolicies(pluck(ids, func(id string) string { return id + `={"state": "on"}` })...)
	backup := w.backup()
	w.syncPolicies(pluck(ids, func(id string) string { return id + `={"state": "off"}` })...)
	return read[client.RestoreRun](w.operator.post(w.E+"/restore-runs", object{"backup_id": backup.ID}))
}

func (w workspace) restoring(ids ...string) client.RestoreRun {
	w.t.Helper()
	return read[client.RestoreRun](w.manager.post(w.previewed(ids...).Links["self"]+"/execute", confirmed))
}

// report sends results written as "id:outcome".
func (w workspace) report(run client.RestoreRun, final bool, results ...string) answer {
	w.t.Helper()
	return w.operator.post(run.Links["self"]+"/results", object{"final": final, "results": pluck(results, func(result string) object {
		id, outcome, _ := strings.Cut(result, ":")
		return object{"policy_id": w.policy(id).ID, "outcome": outcome}
	})})
}

func TestARestoreMakesTheOldSettingsCurrentAgainWithEveryStepInTheTrail(t *testing.T) {
	w := start(t).workspace()
	w.syncPolicies(`changed={"state": "on"}`, `deleted={"n": 1}`, `same={}`)
	backup := w.backup()
	w.syncPolicies(`changed={"state": "off"}`, `same={}`)

	run := read[client.RestoreRun](w.operator.post(w.E+"/restore-runs", object{"backup_id": backup.ID}))
	assert.Equal(t, []string{`update [{"value":"on","op":"replace","path":"/state"}]`, "recreate []", "none []"},
		pluck(*run.Items, func(i client.RestoreItem) string { return fmt.Sprintf("%s %s", i.Action, i.Patch) }))
	assert.Empty(t, read[client.RestorePlan](w.operator.get(run.Links["plan"])).Steps)
	w.report(run, false, "changed:succeeded").refused(409, "invalid_transition")

	w.manager.post(run.Links["self"]+"/execute", because).refused(422, "confirmation_required")
	w.manager.post(run.Links["self"]+"/execute", confirmed).is(200)
	w.syncPolicies(`changed={"state": "something else"}`, `same={}`)
	assert.Equal(t, []string{`{"state":"on"}`, `{"n":1}`},
		pluck(read[client.RestorePlan](w.operator.get(run.Links["plan"])).Steps, func(s client.RestoreStep) string { return string(s.Settings) }), "the plan is frozen")

	w.report(run, false, "same:succeeded").faults(422, "invalid_value", "/results/0/policy_id")
	assert.Equal(t, "executing", w.report(run, false, "changed:succeeded").record().Status)
	assert.Equal(t, "completed", w.report(run, false, "changed:succeeded", "deleted:succeeded").record().Status)

	restored := w.policy("changed")
	assert.JSONEq(t, `{"state": "on"}`, string(*restored.Settings))
	assert.Equal(t, &run.ID, read[client.PolicyVersion](w.auditor.get(restored.Links["current_version"])).RestoreRunID)
	assert.Equal(t, client.SyncResult{Unchanged: 3, Complete: true}, w.syncPolicies(`changed={"state": "on"}`, `deleted={"n": 1}`, `same={}`))

	assert.Equal(t, []string{
		"environment.created", "policy.synced", "backup.requested", "backup.captured", "policy.synced", "restore_run.previewed",
		"restore_run.executed", "policy.synced", "restore_run.results_reported", "restore_run.results_reported", "policy.synced",
	}, pluck(w.events("environment=contoso&after_sequence=0"), func(e client.AuditEvent) string { return e.Action }))
	operation := backup.Links["operation_run"]
	assert.Equal(t, backup.Links["self"], w.auditor.get(operation).record().Links["artifact"])
	assertAbsent(t, w.auditor.get(strings.Replace(operation, "contoso", "fabrikam", 1)))
}

func TestAPolicyThatWasRetiredBeforeTheBackupComesBackOnlyByName(t *testing.T) {
	w := start(t).workspace()
	w.syncPolicies(`retired={}`)
	w.syncPolicies()
	preview := object{"backup_id": w.backup().ID}
	assert.Empty(t, *read[client.RestoreRun](w.operator.post(w.E+"/restore-runs", preview)).Items)
	preview["policy_ids"] = []int64{w.policy("retired").ID}
	assert.Equal(t, client.RestoreActionRecreate, (*read[client.RestoreRun](w.operator.post(w.E+"/restore-runs", preview)).Items)[0].Action)
}

func TestARestoreNeverClaimsWhatWasNotReported(t *testing.T) {
	w := start(t).workspace()
	partial := w.restoring("a", "b", "c")
	w.setPosture(access.Suspended)
	ended := read[client.RestoreRun](w.report(partial, true, "a:succeeded", "b:failed"))
	assert.Equal(t, client.RestoreStatusPartial, ended.Status)
	assert.Equal(t, []client.RestoreOutcome{"succeeded", "failed", "not_reported"}, pluck(*ended.Items, func(i client.RestoreItem) client.RestoreOutcome { return i.Outcome }))
	assert.Equal(t, []int64{3, 2, 2}, []int64{w.policy("a").Version, w.policy("b").Version, w.policy("c").Version})
	w.report(partial, false, "b:succeeded").refused(409, "result_conflict")
	w.report(partial, false, "c:succeeded").refused(409, "result_conflict")

	w.setPosture(access.Active)
	assert.Equal(t, "failed", w.report(w.restoring("a"), true).record().Status)
}

func TestARestoreIsRefusedWhenItsPreviewNoLongerHoldsOrTheRulesBlockIt(t *testing.T) {
	w := start(t).workspace()
	execute := func(run client.RestoreRun) answer { return w.manager.post(run.Links["self"]+"/execute", confirmed) }
	again := func(run client.RestoreRun, ids ...int64) answer {
		return w.operator.post(w.E+"/restore-runs", object{"backup_id": run.BackupID, "policy_ids": ids})
	}
	outdated := w.previewed("a", "b")
	w.syncPolicies(`a={"state": "other"}`, `b={"state": "on"}`, `new={}`)
	execute(outdated).refused(409, "preview_outdated")

	a, b := w.policy("a").ID, w.policy("b").ID
	execute(read[client.RestoreRun](again(outdated, b))).refused(409, "nothing_to_restore")
	again(outdated, w.policy("new").ID).faults(422, "invalid_value", "/policy_ids/0")
	w.in("fabrikam").syncPolicies(`a={}`)
	assertAbsent(t, again(outdated, w.in("fabrikam").policy("a").ID))

	first, second := read[client.RestoreRun](again(outdated, a)), read[client.RestoreRun](again(outdated, a))
	rules := w.ruleSet("restore_run", "block", "!('access' in input.policy_types)")
	execute(first).refused(409, "blocked_by_rules")
	w.manager.patch(rules.Links["self"], object{"mode": "warn"}).is(200)
	execute(first).is(200)
	execute(first).refused(409, "invalid_transition")
	execute(second).refused(409, "restore_in_progress")
}
