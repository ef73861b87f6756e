package e2e

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/pkg/client"
)

func TestAKeyBelongsToOneCallerAndOneRequestForADay(t *testing.T) {
	w := start(t).workspace()
	keyed := func(c caller, title string) answer {
		return c.with("Idempotency-Key", "k").post(w.E+"/reviews", object{"title": title})
	}
	first := keyed(w.operator, "One").is(201)
	assert.Empty(t, first.header.Get("Idempotent-Replayed"))
	keyed(w.operator, "Two").faults(422, "idempotency_key_reused", "/header/Idempotency-Key")
	assert.NotEqual(t, first.record().ID, keyed(w.manager, "One").record().ID)

	w.advance(day - time.Microsecond)
	w.prune()
	assert.Equal(t, first.body, keyed(w.operator.via(w.another()), "One").is(201).body)
	w.advance(time.Microsecond)
	keyed(w.operator, "Two").is(201)
	w.prune()
	assert.Equal(t, 1, w.count("idempotency_keys"))
}

func TestAReplayChecksAccessAgainAndARefusalUsesUpNoKey(t *testing.T) {
	w := start(t).workspace()
	hold := func(body object) answer { return w.manager.with("Idempotency-Key", "k").post(w.E+"/holds", body) }
	hold(object{}).is(422)
	hold(because).is(200)

	w.owner.patch(w.membership(w.manager), object{"role": "auditor"}).is(200)
	hold(because).refused(403, "missing_capability")
	w.owner.patch(w.membership(w.manager), object{"role": "manager", "environments": []string{"fabrikam"}}).is(200)
	assertAbsent(t, hold(because))
}

func TestAReplayShowsNothingThatItsCallerHasLostSince(t *testing.T) {
	w := start(t).workspace()
	review := w.published()
	rules := func() answer {
		return w.manager.with("Idempotency-Key", "rules").post(w.W+"/rule-sets", object{
			"name": "Fabrikam only", "entity_type": "change", "mode": "warn", "environments": []string{"fabrikam"},
			"rules": []object{{"code": "r", "condition": "true", "message": "No."}},
		})
	}
	pack := func() answer {
		return w.manager.with("Idempotency-Key", "pack").post(w.E+"/review-packs", object{"review_id": review.ID})
	}
	rules().is(201)
	pack().is(202)

	w.owner.patch(w.membership(w.manager), object{"environments": []string{"contoso"}}).is(200)
	assertAbsent(t, rules())
	pack().is(202)
	w.owner.patch(w.membership(w.manager), object{"role": "operator"}).is(200)
	pack().refused(403, "missing_capability")
}

func TestARepeatOfARequestThatIsStillRunningIsRefused(t *testing.T) {
	w := start(t).workspace()
	blocker, err := w.admin.BeginTx(t.Context(), nil)
	require.NoError(t, err)
	_, err = blocker.ExecContext(t.Context(), `SELECT FROM audit_heads FOR UPDATE`)
	require.NoError(t, err)

	answers := make(chan answer)
	for range 2 {
		go func() { answers <- w.manager.with("Idempotency-Key", "k").post(w.E+"/holds", because) }()
	}
	(<-answers).refused(409, "idempotency_key_in_use")
	require.NoError(t, blocker.Rollback())
	assert.Len(t, (<-answers).record().Diagnostics.Holds, 1)
}

func TestAChangeAndItsKeyCommitTogetherOrNotAtAll(t *testing.T) {
	w := start(t).workspace()
	w.exec(`CREATE TRIGGER broken BEFORE INSERT ON idempotency_keys EXECUTE FUNCTION holdfast_refuse()`)
	w.failing.Store(true)
	w.operator.with("Idempotency-Key", "k").post(w.E+"/stored-reports?report_type=scan", "x").is(500)
	assert.Zero(t, w.count("stored_reports")+len(w.files()))

	w.ruleSet("review", "block", "false")
	w.manager.with("Idempotency-Key", "k").post(w.draft().Links["self"]+"/publish", nil).refused(409, "blocked_by_rules")
	assert.Equal(t, 1, w.count("governance_evaluations"))
}

func TestAnUploadIsRepeatedByItsFileAndCanStillBeWaitedFor(t *testing.T) {
	w := start(t).startWorkers().workspace()
	upload := func(content string) answer {
		c, body := form(w.operator.with("Idempotency-Key", "k"), [3]string{"file", "scan.csv", content}) // a new boundary each time
		return c.post(w.E+"/stored-reports?wait=30", body)
	}
	for _, replayed := range []string{"", "true"} {
		a := upload(plainScan("a:fail")).is(201)
		assert.Equal(t, replayed, a.header.Get("Idempotent-Replayed"))
		assert.Equal(t, client.ImportStatusSucceeded, decode[client.StoredReport](a).Import.Status)
	}
	upload(plainScan("b:fail")).refused(422, "idempotency_key_reused")
	renamed, body := form(w.operator.with("Idempotency-Key", "k"), [3]string{"file", "other.csv", plainScan("a:fail")})
	renamed.post(w.E+"/stored-reports", body).refused(422, "idempotency_key_reused")
	assert.Len(t, w.files(), 1)

	create := func() answer {
		return w.operatorOfPlatform().with("Idempotency-Key", "k").post("/v1/platform/workspaces", object{"slug": "new", "name": "New", "owner_subject": "x"})
	}
	first := create().is(201)
	assert.Equal(t, first.body, create().is(201).body)
}
