package e2e

import (
	"cmp"
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/config"
	"github.com/holdfast-api/holdfast/internal/domain/retention"
	"github.com/holdfast-api/holdfast/internal/service/prune"
	"github.com/holdfast-api/holdfast/pkg/client"
)

const sevenYears = 2557

func (w workspace) askToKeep(days retention.Days) answer {
	w.t.Helper()
	return w.owner.do(http.MethodPut, w.E+"/retention", object{"keep_days": days, "reason": "The contract asks for it.", "confirm": true})
}

// keep sets keep_days, and moves the clock so that what comes next is made afterwards.
func (w workspace) keep(days retention.Days) {
	w.t.Helper()
	w.askToKeep(days).is(200)
	w.advance(time.Second)
}

func (w workspace) keepUntil(r record) *time.Time {
	w.t.Helper()
	return w.fresh(r).Artifact.KeepUntil
}

func (w workspace) expiresAt(r record) time.Time {
	w.t.Helper()
	return read[struct {
		ExpiresAt time.Time `json:"expires_at"`
	}](w.manager.get(r.self())).ExpiresAt
}

// kept lists what a run says that an environment's retention keeps.
func (s *stack) kept(options prune.Options) (kept []string) {
	s.t.Helper()
	options.ReportKept = func(k prune.Kept) {
		line := fmt.Sprint(k.Environment, " ", k.Kind, " ", cmp.Or(k.Reference, fmt.Sprint(k.Count)))
		if k.Until != nil {
			line += " " + k.Until.UTC().Format(time.DateOnly)
		}
		kept = append(kept, line)
	}
	_, err := s.pruneWith(s.t.Context(), options)
	require.NoError(s.t, err)
	return kept
}

func (s *stack) advanceTo(then time.Time) { s.advance(then.Sub(s.now())) }

func TestSevenYearsOfMonthlyPrunesLeaveOneCustomersPackAndTakeItsNeighbours(t *testing.T) {
	w := start(t).workspace()
	fabrikam := w.in("fabrikam")
	w.keep(sevenYears)
	w.ruleSet("change", "block", "false")
	made := w.now()
	end := made.Add(sevenYears * day)
	require.Equal(t, made.AddDate(7, 0, 0), end)
	report, theirReport := w.upload("pentest", "first"), fabrikam.upload("pentest", "first")
	first, neighbours := w.publishedPack(), fabrikam.publishedPack()
	for _, env := range []workspace{w, fabrikam} {
		env.upload("pentest", "second")
		env.evaluate(w.operator, nil)
	}
	file, theirFile := w.fileOf("review_packs", first.ID), w.fileOf("review_packs", neighbours.ID)
	assert.Equal(t, []*time.Time{&end, &end, nil}, []*time.Time{first.Artifact.KeepUntil, report.Artifact.KeepUntil, neighbours.Artifact.KeepUntil})
	assert.Contains(t, w.unzip(first)["manifest.json"], end.Format(time.RFC3339))
	intact := func() {
		t.Helper()
		w.prune()
		require.Equal(t, *first.Diagnostics.SHA256, sha(w.customer.get(first.Links["download"]).is(200).body), w.now())
		w.auditor.get(report.Links["download"]).is(200)
		require.Len(t, w.auditor.ids(w.E+"/evaluations"), 1)
	}

	for month := 1; month < 7*12; month++ {
		if month == 4 {
			w.advanceTo(made.Add(120*day - time.Microsecond))
			intact()
			assert.FileExists(t, theirFile)
			assert.Equal(t, []string{"fabrikam remove_pack_file " + display(neighbours)}, w.pruneAround(time.Microsecond))
			assert.NoFileExists(t, theirFile)
		}
		w.advanceTo(made.AddDate(0, month, 0))
		intact()
	}
	w.advanceTo(end.Add(-time.Microsecond))
	intact()
	assertAbsent(t, w.auditor.get(theirReport.self()))
	assert.Empty(t, w.auditor.ids(fabrikam.E+"/evaluations"))
	assert.Empty(t, w.problems())

	assert.Equal(t, []string{
		"contoso expire_pack " + display(first), "contoso remove_report " + display(report), "contoso remove_enforcement_evaluations 1",
	}, w.pruneAround(time.Microsecond))
	w.customer.get(first.Links["download"]).refused(410, "direct_access_expired")
	assert.Equal(t, []string{"contoso remove_pack_file " + display(first)}, w.pruneAround(30*day))
	assert.NoFileExists(t, file)
	assert.Empty(t, w.problems())
}

func TestRetentionIsSetByAnOwnerWithAReasonAndAConfirmationForAtMostThirtyYears(t *testing.T) {
	w := start(t).workspace()
	w.upload("pentest", "one")
	w.pack(object{})
	route := w.E + "/retention"
	unset := read[client.Retention](w.customer.get(route))
	assert.Zero(t, unset.KeepDays)
	assert.Nil(t, unset.SetAt)

	w.manager.do(http.MethodPut, route, object{"keep_days": 1, "reason": "Contract", "confirm": true}).refused(403, "missing_capability")
	w.owner.do(http.MethodPut, route, object{"keep_days": 1, "reason": " ", "confirm": true}).refused(422, "reason_required")
	w.owner.do(http.MethodPut, route, object{"keep_days": 1, "reason": "Contract"}).refused(422, "confirmation_required")
	for _, days := range []retention.Days{-1, retention.MaxKeepDays + 1} {
		assert.Contains(t, string(w.askToKeep(days).is(422).body), "30 years")
	}
	assert.Zero(t, w.count("retention_settings"))

	w.keep(retention.MaxKeepDays)
	events := w.events("action=environment.retention_changed")
	require.Len(t, events, 1)
	assert.Equal(t, map[string]string{"stored_reports_extended": "1", "evidence_snapshots_extended": "1", "review_packs_extended": "1"},
		map[string]string(*events[0].Details))
	assert.Equal(t, "The contract asks for it.", *read[client.Retention](w.auditor.get(route)).Reason)
	seen := read[client.Retention](w.customer.get(route))
	assert.EqualValues(t, retention.MaxKeepDays, seen.KeepDays)
	assert.Nil(t, seen.Reason)
	assert.Nil(t, seen.SetBy)
	assert.Zero(t, read[client.Retention](w.owner.get(w.in("fabrikam").E+"/retention")).KeepDays)
}

func TestRaisingRetentionReachesBackButReopensNothingAndLoweringItOnlyLooksAhead(t *testing.T) {
	w := start(t).workspace()
	began := w.now()
	after := func(days time.Duration) *time.Time { return new(began.Add(days * day)) }
	lapsed := w.pack(object{})
	w.advance(50 * day)
	open, byHand := w.pack(object{}), w.pack(object{"include_pii": false})
	snapshot := w.manager.get(open.Links["evidence_snapshot"]).record()
	w.manager.post(byHand.self()+"/expire", confirmed).is(200)
	w.advance(50 * day)

	w.keep(60)
	assert.Equal(t, []time.Time{*after(110), *after(140)}, []time.Time{*w.keepUntil(open), w.expiresAt(open)}, "it shortens no period of the server")
	w.keep(1000)
	w.keep(0)
	later := w.upload("pentest", "made afterwards")
	assert.Nil(t, later.Artifact.KeepUntil)
	assert.Equal(t, []*time.Time{after(1000), after(1050), after(1050), after(1050)}, pluck([]record{lapsed, open, byHand, snapshot}, w.keepUntil))
	assert.Equal(t, []time.Time{*after(90), *after(1050), *after(50), *after(1050)}, pluck([]record{lapsed, open, byHand, snapshot}, w.expiresAt))
	w.keep(500)
	assert.Equal(t, after(1050), w.keepUntil(open))
	assert.Equal(t, after(600).Add(3*time.Second), *w.keepUntil(later))

	w.manager.post(open.self()+"/deletion-request", confirmed).is(200)
	w.advance(800 * day)
	assert.Equal(t, []string{"contoso expire_pack " + display(lapsed)}, w.prune())
	for _, p := range []record{lapsed, open, byHand} {
		assert.False(t, w.fresh(p).Artifact.Actions.MayDownload, display(p))
		release := w.hold(p.self())
		assert.Equal(t, *p.Diagnostics.SHA256, sha(w.owner.post(p.self()+"/preserved-copy", because).is(200).body))
		w.manager.post(release, confirmed).is(200)
	}
	assert.Equal(t, []string{"contoso remove_pack_file " + display(lapsed)}, w.pruneAround(after(1000).Sub(w.now())))
	assert.Empty(t, w.problems())
}

func TestWhatIsUnderWayWhenRetentionIsSetGetsItToo(t *testing.T) {
	w := start(t).workspace()
	p := w.manager.post(w.E+"/review-packs", object{}).record()
	report := w.upload("scan", plainScan("a:fail"))
	end := w.now().Add(sevenYears * day)
	w.askToKeep(sevenYears).is(200)
	assert.Equal(t, []*time.Time{nil, nil}, pluck([]record{p, report}, w.keepUntil))
	w.work()
	assert.Equal(t, []*time.Time{&end, &end}, pluck([]record{p, report}, w.keepUntil))
	assert.Equal(t, end, w.expiresAt(p))
	assert.Empty(t, w.problems())
}

func TestAScanKeepsItsDateThroughAWithdrawalAndAShorterSetting(t *testing.T) {
	w := start(t).workspace()
	w.keep(sevenYears)
	report := w.sendScuba(ourTenant, "AAD.1.1v1:Fail")
	end := report.CreatedAt.Add(sevenYears * day)
	assert.Equal(t, &end, report.Artifact.KeepUntil)
	w.advance(day)
	assert.Equal(t, &end, w.withdraw(report).Artifact.KeepUntil)
	w.keep(365)
	assert.Equal(t, &end, w.putBack(report).Artifact.KeepUntil, "its file is imported again, under the shorter setting")
	assert.Empty(t, w.problems())
}

func TestAnotherCustomersScanGetsOnlyTheServersPeriod(t *testing.T) {
	w := start(t).workspace()
	ours, before := w.sendScuba(ourTenant, "AAD.1.1v1:Fail"), w.sendScuba(theirTenant, "AAD.1.1v1:Fail")
	w.keep(sevenYears)
	after := w.sendScuba(theirTenant, "AAD.1.1v1:Pass")
	w.sendScuba(ourTenant, "AAD.1.1v1:Pass")
	w.advance(91 * day)
	assert.Equal(t, []string{
		"contoso remove_report " + before.Artifact.Reference.DisplayReference, "contoso remove_report " + after.Artifact.Reference.DisplayReference,
	}, w.prune())
	w.auditor.get(ours.Links["download"]).is(200)
	assert.Empty(t, w.problems())
}

func TestTheReportThatAnExceptionWasApprovedOnStaysWhileThatIsInForceOrHeld(t *testing.T) {
	w := start(t).workspace()
	basis := w.imported("report_type=scan", plainScan("a:fail")).Artifact.Reference.DisplayReference
	accepted := w.accept("a", 200*day)
	next := w.imported("report_type=scan", plainScan("a:fail", "b:fail")).Artifact.Reference.DisplayReference
	w.scan("scan", "a:fail", "c:fail")
	assert.Equal(t, []string{"contoso remove_report " + next}, w.pruneAround(90*day))

	release := w.hold(accepted.Links["self"])
	assert.Equal(t, []string{"held contoso remove_report " + basis}, w.pruneAround(110*day))
	w.manager.post(release, confirmed).is(200)
	assert.Equal(t, []string{"contoso remove_report " + basis}, w.prune())
}

func TestADryRunNamesWhatRetentionKeepsApartFromHolds(t *testing.T) {
	w := start(t).workspace()
	w.keep(sevenYears)
	w.ruleSet("change", "block", "false")
	w.evaluate(w.operator, nil)
	loose, held, named := w.upload("scan", "loose"), w.upload("scan", "held"), w.upload("scan", "named")
	w.hold(held.self())
	w.advance(day)
	p := w.pack(object{})
	w.upload("scan", "latest")
	want := []string{
		"contoso remove_pack_file " + display(p) + " 2034-03-11", "contoso remove_report " + display(loose) + " 2034-03-10",
		"contoso remove_report " + display(named) + " 2034-03-11", "contoso remove_enforcement_evaluations 1",
	}
	assert.Empty(t, w.kept(prune.Options{DryRun: true}), "the server's periods keep all of it so far")
	assert.Equal(t, want, w.kept(prune.Options{DryRun: true, AsOf: w.now().Add(400 * day)}))

	w.advance(400 * day)
	assert.Equal(t, want, w.kept(prune.Options{DryRun: true}))
	assert.Equal(t, []string{"held contoso remove_report " + display(held)}, w.prune())
	assert.Equal(t, []string{"contoso remove_pack_file 1", "contoso remove_report 2", "contoso remove_enforcement_evaluations 1"}, w.kept(prune.Options{}))
}

func TestAMonthIsThinnedAroundTheEvaluationsThatRetentionKeeps(t *testing.T) {
	w := start(t).workspace()
	w.ruleSet("change", "block", "to != 'gone'")
	blocked := object{"to": "gone"}
	covered := w.evaluate(w.operator, blocked)
	w.evaluate(w.operator, nil)
	w.in("fabrikam").evaluate(w.operator, blocked)
	w.keep(1000)
	w.keep(0)
	w.evaluate(w.operator, blocked)
	exists := func() bool {
		return query[bool](w.stack, `SELECT to_regclass('governance_evaluations_enforcement_2027_03') IS NOT NULL`)
	}

	w.advance(500 * day)
	assert.Equal(t, []string{
		"contoso remove_informational_evaluations 1", "contoso remove_enforcement_evaluations 1", "fabrikam remove_enforcement_evaluations 1",
	}, w.prune())
	assert.Equal(t, []int64{covered.ID}, w.auditor.ids(w.E+"/evaluations"))
	assert.True(t, exists())
	assert.Equal(t, []string{"contoso remove_enforcement_evaluations 1"}, w.pruneAround(500*day-2*time.Second))
	assert.False(t, exists())
}

func TestTheDatabaseRefusesToCutRetentionShort(t *testing.T) {
	w := start(t).workspace()
	w.keep(retention.MaxKeepDays)
	w.ruleSet("change", "block", "false")
	w.evaluate(w.operator, nil)
	w.upload("pentest", "one")
	p := w.pack(object{})
	for statement, refusal := range map[string]string{
		`UPDATE stored_reports SET keep_until = NULL`:                                 "cannot move earlier",
		`UPDATE evidence_snapshots SET keep_until = keep_until - interval '1 second'`: "cannot move earlier",
		`UPDATE review_packs SET keep_until = now()`:                                  "cannot move earlier",
		`UPDATE review_packs SET file_path = NULL, file_disk = NULL`:                  "is kept until",
		`DELETE FROM stored_reports`:                                                  "is kept until",
		`DELETE FROM governance_evaluations`:                                          "is kept until",
		`UPDATE retention_settings SET keep_days = 0`:                                 "not allowed",
		`DELETE FROM retention_settings`:                                              "not allowed",
		`INSERT INTO retention_settings (workspace_id, managed_environment_id, created_at, keep_days, reason, created_by)
			SELECT workspace_id, managed_environment_id, created_at, keep_days + 1, reason, created_by FROM retention_settings`: "keep_days_check",
	} {
		_, err := w.admin.ExecContext(t.Context(), statement)
		require.ErrorContains(t, err, refusal, statement)
	}
	w.tamper(`UPDATE review_packs SET keep_until = NULL`)
	problems := w.problems()
	require.Len(t, problems, 1)
	assert.Contains(t, problems[0], "the keep_until of "+display(p))
}

// overdue makes a pack, a report and an evaluation that the next prune would remove.
func overdue(t *testing.T) (w workspace, p, report record) {
	w = start(t, func(c *config.Config) { c.Periods.EnforcementEvaluation, c.Periods.InformationalEvaluation = 3, 1000 }).workspace()
	w.ruleSet("change", "block", "false")
	w.evaluate(w.operator, nil)
	p, report = w.pack(object{}), w.upload("scan", "old")
	w.upload("scan", "latest")
	w.advance(125 * day)
	return w, p, report
}

func (s *stack) pruneInBackground() chan []string {
	done := make(chan []string, 1)
	go func() {
		steps, err := s.pruneWith(s.t.Context(), prune.Options{})
		assert.NoError(s.t, err)
		done <- steps
	}()
	return done
}

// awaitEnvironmentLock returns once a transaction waits for the lock of an environment.
func (s *stack) awaitEnvironmentLock() {
	s.t.Helper()
	require.Eventually(s.t, func() bool {
		return s.count("pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'") > 0
	}, time.Minute, 5*time.Millisecond)
}

func TestAPruneThatStartsWhileRetentionIsBeingSetRemovesNothingThatItCovers(t *testing.T) {
	w, p, report := overdue(t)
	unblock := w.block(`LOCK TABLE evidence_snapshots IN SHARE MODE`)
	set := inBackground(func() answer { return w.askToKeep(sevenYears) })
	w.awaitBlocked(1)
	pruned := w.pruneInBackground()
	w.awaitEnvironmentLock() // by now it has tried to drop the month, with the setting not yet committed
	unblock()

	(<-set).is(200)
	assert.Equal(t, []string{"contoso expire_pack " + display(p)}, <-pruned)
	assert.FileExists(t, w.fileOf("review_packs", p.ID))
	w.auditor.get(report.Links["download"]).is(200)
	assert.Equal(t, 1, w.count("governance_evaluations"))
}

func TestRetentionThatIsSetDuringAPruneWaitsForItsBatchAndPromisesOnlyWhatIsLeft(t *testing.T) {
	w, p, report := overdue(t)
	unblock := w.block(`LOCK TABLE unfinished_files IN SHARE MODE`)
	pruned := w.pruneInBackground()
	w.awaitBlocked(1) // it has judged the pack, and is removing its file
	set := inBackground(func() answer { return w.askToKeep(sevenYears) })
	w.awaitEnvironmentLock()
	unblock()

	(<-set).is(200)
	assert.Equal(t, []string{
		"contoso expire_pack " + display(p), "contoso remove_pack_file " + display(p), "contoso remove_enforcement_evaluations 1",
	}, <-pruned)
	assert.Nil(t, w.keepUntil(p))
	assert.NotNil(t, w.keepUntil(report))
	w.auditor.get(report.Links["download"]).is(200)
	assert.Empty(t, w.problems())
}

func TestAMailedLinkEndsWithItsOwnTimeOrThePacksAndItsRowGoesWithThePacksFile(t *testing.T) {
	box := newMailbox(t)
	w := start(t, box.configure).workspace()
	const address = "ada@contoso.example"
	w.recipient(address, "contoso")
	w.keep(300)
	review, p := w.sendable()
	end := *p.Artifact.KeepUntil
	send := func() { require.NoError(t, w.attempt(w.sendReview(review, 202)[0])) }

	send()
	w.advance(14 * day)
	w.follow(box.await(1)[address]).refused(410, "link_expired")

	w.advanceTo(end.Add(-day))
	w.prune()
	send()
	last := box.await(2)[address]
	assert.Equal(t, end, *w.mail(review)[0].LinkExpiresAt)
	w.advance(day - time.Second)
	w.follow(last).is(200)
	w.advance(time.Second)
	w.follow(last).is(410)

	w.prune()
	assert.Len(t, w.mail(review), 2)
	w.advance(30 * day)
	for _, target := range []string{w.E, p.self()} {
		release := w.hold(target)
		w.prune()
		assert.Len(t, w.mail(review), 2)
		w.manager.post(release, confirmed).is(200)
	}
	w.prune()
	assert.Empty(t, w.mail(review))
	assert.Len(t, w.events("action=review_mail.sent"), 2)
}
