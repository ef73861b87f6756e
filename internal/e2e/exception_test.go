package e2e

import (
	"encoding/json"
	"net/http"
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/pkg/client"
)

func (w workspace) request(rule string, term time.Duration) client.FindingException {
	w.t.Helper()
	return read[client.FindingException](w.operator.post(w.E+"/finding-exceptions",
		object{"finding_id": w.finding(rule).ID, "reason": "Needed for now.", "expires_at": w.now().Add(term)}))
}

func (w workspace) accept(rule string, term time.Duration) client.FindingException {
	w.t.Helper()
	return read[client.FindingException](w.manager.post(w.request(rule, term).Links["self"]+"/approve", because))
}

// standing is an exception's validity and its finding's status. It also holds the list filter to that validity.
func (w workspace) standing(e client.FindingException) string {
	w.t.Helper()
	e = read[client.FindingException](w.auditor.get(e.Links["self"]))
	assert.Contains(w.t, w.auditor.ids(w.E+"/finding-exceptions?validity="+string(e.CurrentValidityState)), e.ID)
	return string(e.CurrentValidityState) + "/" + w.auditor.get(e.Links["finding"]).record().Status
}

func TestAcceptExpireRenewAndExpireAgainAllFollowTheClock(t *testing.T) {
	w := start(t).workspace()
	w.scan("scan", "a:fail")
	e := w.request("a", 30*day)
	self := e.Links["self"]
	assert.Equal(t, "pending/open", w.standing(e))
	w.manager.post(self+"/approve", because).is(200)

	for _, step := range []struct {
		after time.Duration
		want  string
	}{
		{16*day - time.Second, "valid/risk_accepted"}, {time.Second, "expiring/risk_accepted"},
		{14*day - time.Second, "expiring/risk_accepted"}, {time.Second, "expired/open"},
	} {
		w.advance(step.after)
		assert.Equal(t, step.want, w.standing(e))
	}

	w.operator.post(self+"/renew", object{"reason": "Still needed.", "expires_at": "2027-06-30"}).is(200)
	assert.Equal(t, "expired/open", w.standing(e))
	w.advance(5 * day)
	renewed := read[client.FindingException](w.manager.post(self+"/approve", because))
	assert.Equal(t, "2027-06-30T23:59:59Z", renewed.ExpiresAt.Format(time.RFC3339), "a renewal keeps the date that was asked for")
	assert.Equal(t, "valid/risk_accepted", w.standing(e))
	w.advance(100 * day)
	assert.Equal(t, "expired/open", w.standing(e))

	history := list[client.ExceptionDecision](w.auditor, self+"/decisions")
	assert.Equal(t, []string{"renewed current", "renewal_requested superseded", "approved superseded", "requested superseded"},
		pluck(history, func(d client.ExceptionDecision) string {
			return string(d.DecisionType) + " " + string(d.Artifact.LifecycleState)
		}))
	for _, d := range history {
		assert.Equal(t, d, read[client.ExceptionDecision](w.auditor.get(d.Links["self"])))
		assert.Equal(t, client.RetentionStateRetained, d.Artifact.RetentionState)
		assert.Equal(t, "not_downloadable", d.Artifact.Actions.Blocked["download"].Code)
	}
	assert.Equal(t, e.Artifact.Reference, history[3].Artifact.Reference)
	assert.Equal(t, []int64{renewed.CurrentDecisionID}, w.auditor.ids(self+"/decisions?lifecycle_state=current"))
}

func TestAnAcceptedFindingStaysAcceptedWhilePresentAndResolvesWhenFixed(t *testing.T) {
	w := start(t).workspace()
	w.scan("scan", "a:fail")
	e := w.accept("a", 30*day)
	w.scan("scan", "a:fail", "b:pass")
	assert.Equal(t, "valid/risk_accepted", w.standing(e))
	w.scan("scan", "a:pass")
	assert.Equal(t, "valid/resolved", w.standing(e))
	w.advance(31 * day)
	assert.Equal(t, "expired/resolved", w.standing(e))
	w.operator.post(w.E+"/finding-exceptions", object{"finding_id": e.FindingID, "reason": "x", "expires_at": "2030-01-01"}).refused(409, "finding_resolved")
}

func TestAPendingOrRejectedRenewalLeavesTheAcceptanceInForceAndRevokingEndsItAtOnce(t *testing.T) {
	w := start(t).workspace()
	w.scan("scan", "a:fail")
	e := w.accept("a", 30*day)
	self := e.Links["self"]

	w.operator.post(self+"/renew", object{"reason": "Sooner", "expires_at": "2027-03-20"}).faults(422, "invalid_value", "/expires_at")
	w.operator.post(self+"/renew", object{"reason": "Longer", "expires_at": "9999-12-31"}).is(200)
	assert.Equal(t, "valid/risk_accepted", w.standing(e))
	assert.Equal(t, e.ExpiresAt, read[client.FindingException](w.manager.post(self+"/reject", because)).ExpiresAt)
	assert.Equal(t, "valid/risk_accepted", w.standing(e))
	assert.Contains(t, w.unzip(w.pack(object{}))["accepted-risks.csv"], "Needed for now.", "the pack quotes the request that was granted")

	w.manager.post(self+"/revoke", because).refused(422, "confirmation_required")
	w.manager.post(self+"/revoke", confirmed).is(200)
	assert.Equal(t, "revoked/open", w.standing(e))
	w.manager.post(self+"/approve", because).refused(409, "invalid_transition")
}

func TestTheApproverIsNeverTheRequesterAndTwoApprovalsMakeOneDecision(t *testing.T) {
	w := start(t).workspace()
	w.scan("scan", "a:fail")
	self := w.manager.post(w.E+"/finding-exceptions", object{"finding_id": w.finding("a").ID, "reason": "x", "expires_at": "2107-01-01"}).record().self()
	w.owner.do(http.MethodDelete, w.membership(w.manager), nil).is(204)
	w.join("manager", access.Manager).post(self+"/approve", because).refused(409, "self_approval")

	approvers, results := []caller{w.owner, w.join("second", access.Manager)}, make([]int, 2)
	together(2, func(i int) { results[i] = approvers[i].post(self+"/approve", because).status })
	assert.ElementsMatch(t, []int{200, 409}, results)
	assert.Len(t, w.auditor.ids(self+"/decisions"), 2)
}

func TestAFindingHasOneLiveExceptionAtMost(t *testing.T) {
	w := start(t).workspace()
	w.scan("scan", "a:fail")
	body := object{"finding_id": w.finding("a").ID, "reason": "x", "expires_at": "2027-03-11"}
	together(5, func(int) { w.operator.post(w.E+"/finding-exceptions", body) })
	require.Equal(t, 1, w.count("finding_exceptions"))
	first := list[record](w.auditor, w.E+"/finding-exceptions")[0].self()
	w.manager.post(first+"/deletion-request", confirmed).refused(409, "exception_live")
	w.manager.post(first+"/approve", because).is(200)
	w.operator.post(w.E+"/finding-exceptions", body).refused(409, "exception_live")

	w.advance(2 * day)
	w.operator.post(w.E+"/finding-exceptions", body).faults(422, "invalid_value", "/expires_at")
	second := w.request("a", day)
	w.operator.post(first+"/renew", object{"reason": "x", "expires_at": "2030-01-01"}).refused(409, "invalid_transition")

	w.advance(day)
	w.manager.post(second.Links["self"]+"/approve", because).refused(409, "invalid_transition")
	w.manager.post(first+"/deletion-request", confirmed).is(200)
	assert.Len(t, w.auditor.ids(first+"/decisions"), 2)
}

func TestAnExceptionWithADeletionRequestCannotComeBackToLifeUnderAHold(t *testing.T) {
	w := start(t).workspace()
	w.scan("scan", "a:fail")
	self := w.accept("a", day).Links["self"]
	w.advance(day)
	w.hold(self)
	w.manager.post(self+"/deletion-request", confirmed).is(200)
	w.operator.post(self+"/renew", object{"reason": "x", "expires_at": "2030-01-01"}).refused(409, "deletion_requested")
}

func TestTheDecisionRegisterShowsWhatNeedsAttentionInEntitledEnvironments(t *testing.T) {
	w := start(t).workspace()
	w.scan("scan", "waits:fail", "ends:fail", "due:fail", "quiet:fail", "over:fail")
	waits, ends := w.request("waits", 90*day), w.accept("ends", 20*day)
	due := w.operator.post(w.E+"/finding-exceptions",
		object{"finding_id": w.finding("due").ID, "reason": "x", "expires_at": "2028-01-01", "review_due_at": "2027-03-15"}).record()
	w.manager.post(due.self()+"/approve", because).is(200)
	w.accept("quiet", 90*day)
	w.accept("over", day)
	w.in("fabrikam").scan("scan", "waits:fail")
	elsewhere := w.in("fabrikam").request("waits", 90*day)
	w.advance(10 * day)

	register := w.W + "/decision-register"
	assert.Equal(t, []int64{elsewhere.ID, due.ID, ends.ID, waits.ID}, w.auditor.ids(register))
	local := w.join("local", access.Auditor, "contoso")
	for need, id := range map[client.Attention]int64{"awaiting_approval": waits.ID, "expiring": ends.ID, "review_due": due.ID} {
		entries := list[client.FindingException](local, register+"?attention="+string(need))
		require.Len(t, entries, 1)
		assert.Equal(t, []any{id, []client.Attention{need}}, []any{entries[0].ID, entries[0].Attention})
	}
}

func TestAPackSaysWhatIsOpenWhatChangedAndWhoAcceptedWhat(t *testing.T) {
	w := start(t).workspace()
	w.scan("scan", "fixed:fail", "risky:fail")
	first := w.published()
	w.advance(day)
	w.scan("scan", "fixed:pass", "risky:fail", "fresh:fail")
	w.accept("risky", 60*day)
	next := w.operator.post(first.Links["self"]+"/successor", nil).record()

	files := w.unzip(w.pack(object{"review_id": next.ID}))
	var summary struct{ Counts, Changes object }
	require.NoError(t, json.Unmarshal([]byte(files["summary.json"]), &summary))
	assert.Subset(t, summary.Counts, object{"open_findings": 1.0, "risk_accepted_findings": 1.0, "resolved_findings": 1.0})
	assert.Subset(t, summary.Changes, object{"new": 1.0, "resolved": 1.0, "newly_accepted": 1.0})
	assert.Contains(t, files["report.html"], w.manager.subject)
}

func TestAPackWithoutPersonalDataHoldsNoAddressOrMembersNameInAnyFile(t *testing.T) {
	w := start(t).workspace()
	w.owner.patch(w.membership(w.manager), object{"name": "Zephyrine Placeholder"}).is(200)
	w.owner.patch(w.membership(w.operator), object{"name": "Quillon Example"}).is(200)
	w.manager.patch(w.E, object{"hardening": object{"contact": "it@contoso.example", "admin@contoso.example": "Quillon Example"}}).is(200)
	w.imported("report_type=scan&file_name=ceo@contoso.example.csv", "id,title,severity,status,resource,details\n"+
		"a,Check a for cfo@contoso.example,high,fail,user/hr@contoso.example,Ask Zephyrine Placeholder\nb,Check b of QUILLON EXAMPLE,low,fail,,\n")
	w.accept("a", 30*day)
	w.syncPolicies(`Quillon Example ops@contoso.example={}`)
	review := w.operator.post(w.E+"/reviews", object{"title": "By Quillon Example", "summary": "Write to help@provider.example"}).record()
	w.owner.do(http.MethodDelete, w.membership(w.operator), nil).is(204)

	personal := regexp.MustCompile(`(?i)\w@\w|zephyrine|quillon`)
	assert.Regexp(t, personal, w.unzip(w.pack(object{"review_id": review.ID}))["report.html"])
	files := w.unzip(w.pack(object{"review_id": review.ID, "include_pii": false}))
	assert.Contains(t, files["accepted-risks.csv"], "person-")
	for name, content := range files {
		assert.Empty(t, personal.FindAllString(name+content, -1), name)
	}
}
