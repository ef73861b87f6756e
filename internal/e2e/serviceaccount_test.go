package e2e

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/holdfast-api/holdfast/pkg/client"
)

func (w workspace) serviceAccount() client.ServiceAccount {
	w.t.Helper()
	return read[client.ServiceAccount](w.owner.post(w.W+"/service-accounts", object{"name": "Collector", "role": "operator", "environments": []string{"contoso"}}))
}

func (s *stack) bearing(token string) caller {
	return s.anonymous().with("Authorization", "Bearer "+token)
}

func TestAServiceAccountIsAMemberWhoseTokenIsShownOnceAndExpires(t *testing.T) {
	w := start(t).workspace()
	account := w.serviceAccount()
	collector := w.bearing(*account.Token)
	assert.Nil(t, read[client.ServiceAccount](w.owner.get(account.Links["self"])).Token)

	collector.post(w.E+"/evidence", nil).is(201)
	assert.Equal(t, client.AuditActorKindServiceAccount, w.events("")[0].Actor.Kind)
	assertAbsent(t, collector.get(w.in("fabrikam").E))
	assertAbsent(t, w.as(account.Subject).get(w.E))

	w.owner.patch(account.Links["self"], object{"role": "owner"}).faults(422, "invalid_value", "/role")
	w.owner.patch(account.Links["self"], object{"role": "manager"}).is(200)
	w.scan("scan", "a:fail")
	collector.post(w.request("a", day).Links["self"]+"/approve", because).refused(409, "approver_not_a_person")

	w.advance(90 * day)
	collector.get(w.E).refused(401, "unauthenticated")
}

func TestARevokedTokenAndItsLinksStopAtOnceAndTheAccountsOtherTokenGoesOn(t *testing.T) {
	w := start(t).workspace()
	account := w.serviceAccount()
	old := w.bearing(*account.Token)
	link := w.link(old, w.pack(object{}))
	next := w.bearing(*read[client.ServiceAccount](w.owner.post(account.Links["self"]+"/tokens", nil)).Token)

	w.owner.post(fmt.Sprintf("%s/tokens/%d/revoke", account.Links["self"], account.Tokens[0].ID), because).is(200)
	for _, a := range []answer{old.get(w.E), old.get("/v1/me"), old.post(w.E+"/evaluations", "{"), old.post(w.E+"/evaluations", object{"entity_type": "a", "entity_id": "1", "to": "b"})} {
		a.refused(401, "unauthenticated")
	}
	assertAbsent(t, w.anonymous().get(link))
	next.get(w.E).is(200)

	w.owner.do(http.MethodDelete, account.Links["self"], nil).is(204)
	next.get(w.E).refused(401, "unauthenticated")
}

func TestATokenThatARestoreHasUndoneStaysDeadWhenItsIDIsDrawnAgain(t *testing.T) {
	w := start(t).workspace()
	account := w.serviceAccount()
	issue := func() client.ServiceAccount {
		return read[client.ServiceAccount](w.owner.post(account.Links["self"]+"/tokens", nil))
	}
	undone := issue()
	w.exec(`DELETE FROM service_tokens WHERE id = 2; ALTER TABLE service_tokens ALTER id RESTART WITH 2`)
	assert.Equal(t, undone.Tokens[0].ID, issue().Tokens[0].ID)
	w.bearing(*undone.Token).get(w.E).refused(401, "unauthenticated")
}
