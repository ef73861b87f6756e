package e2e

import (
	"fmt"
	"net/http"
	"net/url"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/pkg/client"
)

func TestRightsAreReadOnEveryRequestAndNotFromTheToken(t *testing.T) {
	w := start(t).workspace()
	sameToken := w.anonymous().with("Authorization", "Bearer "+w.operator.token())
	membership := w.membership(w.operator)
	sameToken.post(w.E+"/evidence", nil).is(201)

	w.owner.patch(membership, object{"role": "auditor"}).is(200)
	sameToken.post(w.E+"/evidence", nil).refused(403, "missing_capability")

	changed := read[client.Member](w.owner.patch(membership, object{"environments": []string{"fabrikam", "fabrikam"}}))
	assert.Equal(t, []string{"fabrikam"}, changed.Environments)
	assert.False(t, changed.AllEnvironments)
	sameToken.get(w.E).is(404)
	assert.Equal(t, changed.Environments, read[client.Member](w.owner.patch(membership, object{"name": "Night shift"})).Environments)

	w.owner.do(http.MethodDelete, membership, nil).is(204)
	sameToken.get(w.W).is(404)
	assert.Empty(t, read[client.Me](sameToken.get("/v1/me")).Workspaces)
}

func TestTheLastOwnerCannotLeaveEvenWhenTwoLeaveAtOnce(t *testing.T) {
	w := start(t).workspace()
	w.owner.do(http.MethodDelete, w.membership(w.owner), nil).refused(409, "last_owner")
	w.owner.patch(w.membership(w.owner), object{"role": "manager"}).refused(409, "last_owner")

	owners := []caller{w.owner, w.join("second", access.Owner)}
	routes, statuses := []string{w.membership(owners[0]), w.membership(owners[1])}, make([]int, 2)
	together(2, func(i int) { statuses[i] = owners[i].do(http.MethodDelete, routes[i], nil).status })
	assert.ElementsMatch(t, []int{204, 409}, statuses)
}

func TestAMemberHasEitherAllEnvironmentsOrAListOfExistingOnes(t *testing.T) {
	w := start(t).workspace()
	add := func(body object) answer { body["subject"] = "new"; return w.owner.post(w.W+"/members", body) }

	add(object{"role": "auditor"}).faults(422, "invalid_value", "/environments")
	add(object{"role": "auditor", "environments": []string{}}).faults(422, "invalid_value", "/environments")
	add(object{"role": "auditor", "environments": []string{"contoso"}, "all_environments": true}).faults(422, "invalid_value", "/environments")
	add(object{"role": "owner", "environments": []string{"contoso"}}).faults(422, "invalid_value", "/role")
	add(object{"role": "auditor", "environments": []string{"contoso", "nowhere"}}).refused(404, "not_found")

	assert.True(t, read[client.Member](add(object{"role": "owner"})).AllEnvironments)
	add(object{"role": "owner"}).faults(409, "already_exists", "/subject")
}

func TestWhatReachesPastAMembersEnvironmentsNeedsAllOfThem(t *testing.T) {
	w := start(t).workspace()
	local := w.join("local", access.Manager, "contoso")

	for _, a := range []answer{local.post(w.W+"/environments", object{"slug": "new", "name": "New"}), local.get(w.W + "/members")} {
		assert.Equal(t, "environment.all", *a.refused(403, "missing_capability").Capability)
	}
	assert.Len(t, local.ids(w.W+"/environments"), 1)
	for _, event := range list[client.AuditEvent](local, w.W+"/audit-events") {
		assert.Equal(t, w.E, event.Links["environment"])
	}
	local.get(w.events("action=member.added")[0].Links["self"]).is(404)
}

func TestMeListsTheCapabilitiesInEachWorkspace(t *testing.T) {
	s := start(t)
	first, second := s.workspace(), s.workspace()
	second.owner.post(second.W+"/members", object{"subject": first.customer.subject, "role": "auditor", "all_environments": true}).is(201)

	me := read[client.Me](first.customer.get("/v1/me"))
	require.Len(t, me.Workspaces, 2)
	assert.Contains(t, me.Workspaces[0].Capabilities, "audit.view")
	assert.Equal(t, []string{"environment.view", "evidence.view", "review.view", "review_pack.view", "workspace.view"}, me.Workspaces[1].Capabilities)
	assert.Equal(t, []string{"contoso"}, me.Workspaces[1].Environments)
	assert.Equal(t, []int64{me.Workspaces[0].ID, me.Workspaces[1].ID}, first.customer.ids("/v1/workspaces?limit=1"))
}

func TestWorkspacesAndEnvironmentsAreFoundBySlugOrID(t *testing.T) {
	w := start(t).workspace()
	env := read[client.Environment](w.owner.get(w.E))
	assert.Equal(t, env, read[client.Environment](w.owner.get(fmt.Sprintf("/v1/workspaces/%d/environments/%d", env.WorkspaceID, env.ID))))

	w.owner.post(w.W+"/environments", object{"slug": "123", "name": "Digits"}).faults(422, "invalid_value", "/slug")
	w.owner.post(w.W+"/environments", object{"slug": "contoso", "name": "Again"}).faults(409, "already_exists", "/slug")
	w.operatorOfPlatform().post("/v1/platform/workspaces", object{"slug": w.slug, "name": "Again", "owner_subject": "x"}).
		faults(409, "already_exists", "/slug")

	w.owner.patch(w.E, object{"name": "Société 100%"}).is(200)
	assert.Equal(t, []int64{env.ID}, w.owner.ids(w.W+"/environments?q="+url.QueryEscape("SOCIÉTÉ 100%")))
	assert.Empty(t, w.owner.ids(w.W+"/environments?q="+url.QueryEscape("S.ci")))

	w.owner.patch(w.W, object{"name": "Renamed"}).is(200)
	assert.Equal(t, "Renamed", read[client.Workspace](w.operatorOfPlatform().get("/v1/platform/workspaces/"+w.slug)).Name)
	w.setPosture(access.Suspended)
	assert.Equal(t, []int64{env.WorkspaceID}, w.operatorOfPlatform().ids("/v1/platform/workspaces?posture=suspended_read_only"))
	assert.Empty(t, w.operatorOfPlatform().ids("/v1/platform/workspaces?posture=active"))
}
