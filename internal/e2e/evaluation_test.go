package e2e

import (
	"encoding/json"
	"fmt"
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/pkg/client"
)

// ruleSet adds a set of one rule, for the given environments or for all.
func (w workspace) ruleSet(entityType, mode, condition string, only ...string) client.RuleSet {
	w.t.Helper()
	body := object{"name": "Rules", "entity_type": entityType, "mode": mode, "rules": []object{{"code": mode, "condition": condition, "message": "No."}}}
	if len(only) > 0 {
		body["environments"] = only
	}
	return read[client.RuleSet](w.manager.post(w.W+"/rule-sets", body))
}

// evaluate asks about a change. The fields given replace or add to the question's own.
func (w workspace) evaluate(c caller, fields object) client.Evaluation {
	w.t.Helper()
	body := object{"entity_type": "change", "entity_id": "CHG-1", "from": "draft", "to": "live"}
	maps.Copy(body, fields)
	return decode[client.Evaluation](c.post(w.E+"/evaluations", body).is(201))
}

func TestTheDecisionFollowsTheStrictestModeAmongTheFailedRules(t *testing.T) {
	w := start(t).workspace()
	for _, mode := range []string{"off", "warn", "override", "block"} {
		w.ruleSet("change", mode, "!('"+mode+"' in input.fail)")
	}
	for _, c := range []struct {
		who          caller
		fail, reason string
		want         client.Decision
	}{
		{w.operator, "", "", "ALLOW"}, {w.operator, "off", "", "ALLOW"}, {w.manager, "warn", "Urgent", "WARN"},
		{w.manager, "warn override", "Urgent", "OVERRIDE"}, {w.manager, "override", " ", "BLOCK"}, {w.operator, "override", "Urgent", "BLOCK"},
		{w.manager, "warn override block", "Urgent", "BLOCK"},
	} {
		e := w.evaluate(c.who, object{"input": object{"fail": strings.Split(c.fail, " ")}, "override_reason": c.reason})
		assert.Equal(t, c.want, e.Decision, c.fail)
		assert.Equal(t, e, read[client.Evaluation](w.auditor.get(e.Links["self"])), "it is stored in full")
	}
	overrides := w.events("action=evaluation.overridden")
	require.Len(t, overrides, 1)
	assert.Equal(t, "Urgent", *overrides[0].Reason)

	unevaluable := w.evaluate(w.operator, object{})
	assert.Equal(t, client.DecisionBLOCK, unevaluable.Decision)
	assert.Equal(t, "could not be evaluated: no such key: fail", *unevaluable.Reasons[0].Error)
}

func TestAnEditIsAVersionThatIsInForceOnEveryServerByTheNextRequest(t *testing.T) {
	w := start(t).workspace()
	elsewhere := w.operator.via(w.another())
	set := w.ruleSet("change", "block", "input.n == 9007199254740993")
	ask := func() client.Evaluation {
		return w.evaluate(elsewhere, object{"input": json.RawMessage(`{"n":9007199254740993}`)})
	}
	assert.Equal(t, `ALLOW {"n":9007199254740993}`, fmt.Sprintf("%s %s", ask().Decision, ask().Input))

	w.manager.patch(set.Links["self"], object{"rules": []object{{"code": "a", "condition": "input.n ==", "message": "x"}}}).faults(422, "invalid_rule", "/rules/0/condition")
	w.manager.patch(set.Links["self"], object{"rules": []object{{"code": "never", "condition": "false", "message": "No."}}}).is(200)
	assert.Equal(t, []client.FailedRule{{Code: "never", Message: "No.", Mode: "block", RuleSetID: set.ID, RuleSetVersion: 2}}, ask().Reasons)
	w.manager.patch(set.Links["self"], object{"mode": "off"}).is(200)
	assert.Equal(t, client.DecisionALLOW, ask().Decision)

	assert.Len(t, w.auditor.ids(set.Links["versions"]+"?limit=2"), 3)
	assert.Equal(t, set.Rules, read[client.RuleSetVersion](w.auditor.get(set.Links["versions"]+"/1")).Rules)
}

func TestARuleSetGovernsOnlyItsOwnWorkspaceEnvironmentsAndEntityType(t *testing.T) {
	s := start(t)
	w, other := s.workspace(), s.workspace()
	w.ruleSet("change", "block", "false", "contoso")
	assert.Equal(t, []client.Decision{"BLOCK", "ALLOW", "ALLOW", "ALLOW"}, []client.Decision{
		w.evaluate(w.operator, nil).Decision, w.evaluate(w.operator, object{"entity_type": "other"}).Decision,
		w.in("fabrikam").evaluate(w.operator, nil).Decision, other.evaluate(other.operator, nil).Decision,
	})
}

func TestAManagerOfSomeEnvironmentsCannotGovernOrSeeTheOthers(t *testing.T) {
	w := start(t).workspace()
	local := w.join("local", access.Manager, "contoso")
	everywhere, both := w.ruleSet("a", "warn", "true"), w.ruleSet("b", "warn", "true", "contoso", "fabrikam")
	theirs, ours := w.ruleSet("c", "warn", "true", "fabrikam"), w.ruleSet("d", "warn", "true", "contoso")

	assert.Equal(t, []int64{ours.ID, both.ID, everywhere.ID}, local.ids(w.W+"/rule-sets?limit=1"))
	assert.Equal(t, []int64{theirs.ID, both.ID, everywhere.ID}, w.manager.ids(w.W+"/rule-sets?environment=fabrikam"))
	assert.Equal(t, []string{"contoso"}, read[client.RuleSet](local.get(both.Links["self"])).Environments)
	for _, a := range []answer{
		local.patch(everywhere.Links["self"], object{"environments": []string{"contoso"}}), local.patch(both.Links["self"], object{"mode": "off"}),
		local.patch(ours.Links["self"], object{"all_environments": true}),
		local.post(w.W+"/rule-sets", object{"name": "x", "entity_type": "x", "mode": "warn", "rules": []object{}}),
	} {
		assert.Equal(t, "environment.all", *a.refused(403, "missing_capability").Capability)
	}
	assertAbsent(t, local.patch(ours.Links["self"], object{"environments": []string{"fabrikam"}}))
	local.patch(ours.Links["self"], object{"mode": "block"}).is(200)
}

func TestHoldfastsOwnStepsPassThroughTheRulesAndABlockIsRecorded(t *testing.T) {
	w := start(t).workspace()
	w.ruleSet("review", "override", "input.open_by_severity.high == 0")
	w.ruleSet("finding_exception", "block", "input.days <= 90 && input.severity != 'critical'")
	w.scan("scan", "a:fail", "b:fail")

	draft := w.draft().Links["self"]
	refusal := w.manager.post(draft+"/publish", nil).refused(409, "blocked_by_rules")
	assert.Equal(t, "draft", w.manager.get(draft).record().Status)
	assert.Empty(t, w.events("action=review.published"))
	blocked := read[client.Evaluation](w.auditor.get(fmt.Sprint(w.E, "/evaluations/", *refusal.EvaluationID)))
	assert.Equal(t, []any{client.DecisionBLOCK, "published", true}, []any{blocked.Decision, blocked.To, blocked.OwnStep})
	w.manager.post(draft+"/publish", object{"override_reason": "The customer knows."}).is(200)

	w.manager.post(w.request("a", 91*day).Links["self"]+"/approve", because).refused(409, "blocked_by_rules")
	w.accept("b", 90*day)
	assert.Equal(t, []client.Decision{"ALLOW", "BLOCK", "OVERRIDE", "BLOCK"},
		pluck(list[client.Evaluation](w.auditor, w.W+"/evaluations?limit=1"), func(e client.Evaluation) client.Decision { return e.Decision }))
}

// rollups gives each count by "environment date decision".
func (w workspace) rollups(filter string) map[string]int64 {
	counts := map[string]int64{}
	for _, r := range list[client.EvaluationRollup](w.auditor, w.W+"/evaluation-rollups?limit=2&"+filter) {
		counts[fmt.Sprint(r.Environment, " ", r.Date, " ", r.Decision)] = r.Count
	}
	return counts
}

func TestEvaluationsAreStoredAndCountedAcrossAMonthsTurnAndALongSilence(t *testing.T) {
	w := start(t).workspace()
	w.ruleSet("change", "block", "to == 'live'")
	servers := []*stack{w.stack, w.another()}
	burst := func() {
		together(12, func(i int) {
			c := w.operator.via(servers[i%2])
			if i >= 6 { // these have transactions of their own, and are counted apart
				c = c.with("Idempotency-Key", fmt.Sprint(w.now().Unix(), i))
			}
			w.evaluate(c, object{"to": []string{"live", "live", "gone"}[i%3]})
		})
	}
	w.advance(21*day + 15*time.Hour - time.Microsecond)
	burst()
	w.advance(time.Microsecond)
	burst()
	w.advance(200 * day)
	burst()

	assert.Equal(t, map[string]int64{
		"contoso 2027-03-31 ALLOW": 8, "contoso 2027-03-31 BLOCK": 4, "contoso 2027-04-01 ALLOW": 8, "contoso 2027-04-01 BLOCK": 4,
		"contoso 2027-10-18 ALLOW": 8, "contoso 2027-10-18 BLOCK": 4,
	}, w.rollups(""))
	assert.Equal(t, map[string]int64{"contoso 2027-04-01 BLOCK": 4}, w.rollups("decision=BLOCK&since=2027-04-01&until=2027-04-01"))
	for _, r := range list[client.EvaluationRollup](w.auditor, w.W+"/evaluation-rollups") {
		assert.Len(t, w.auditor.ids(r.Links["evaluations"]+"&limit=3"), int(r.Count))
	}
	assert.Len(t, w.auditor.ids(w.E+"/evaluations?entity_id=CHG-1&limit=5"), 36)
	assert.Equal(t, 4, w.count("governance_evaluations_enforcement_2027_04"))
}

func TestEvaluationsThatCommitTogetherKeepTheirOwnAnswersAndOneBadRowFailsAlone(t *testing.T) {
	s := start(t)
	workspaces := []workspace{s.workspace(), s.workspace(), s.workspace()}
	for _, w := range workspaces {
		w.ruleSet("change", "warn", "!input.asked.startsWith('"+w.slug+"')")
		w.evaluate(w.operator, nil)
	}
	s.exec(`ALTER TABLE governance_evaluations ADD CHECK (entity_id <> 'poison')`)
	s.failing.Store(true)

	together(60, func(i int) {
		w := workspaces[i%3]
		asked := fmt.Sprint(w.slug, "/", i)
		question := object{"entity_type": "change", "entity_id": asked, "to": "live", "input": object{"asked": asked}}
		switch i % 10 {
		case 0:
			question["entity_id"] = "poison"
			w.operator.post(w.E+"/evaluations", question).is(500)
		case 1:
			assertAbsent(t, workspaces[(i+1)%3].operator.post(w.E+"/evaluations", question))
		default:
			e := w.evaluate(w.operator, question)
			assert.Equal(t, client.DecisionWARN, e.Decision)
			assert.Equal(t, e, read[client.Evaluation](w.auditor.get(e.Links["self"])))
		}
	})
	assert.Equal(t, []int{51, 51}, []int{s.count("governance_evaluations"), query[int](s, `SELECT sum(count) FROM evaluation_rollups`)})
}
