package e2e

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"net/http"
	"slices"

	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/pkg/client"
)

var (
	because   = object{"reason": "Agreed with the customer."}
	confirmed = object{"reason": "Agreed with the customer.", "confirm": true}
)

// workspace has the environments contoso and fabrikam, and a member in each role. The customer has contoso only.
type workspace struct {
	*stack
	slug string
	// W and E are the routes of the workspace and of contoso.
	W, E                                        string
	owner, manager, operator, auditor, customer caller
}

func (s *stack) workspace() workspace {
	s.t.Helper()
	slug := fmt.Sprintf("ws-%d", s.workspaces.Add(1))
	w := workspace{stack: s, slug: slug, W: "/v1/workspaces/" + slug, owner: s.as("owner@" + slug + ".example")}
	w.E = w.W + "/environments/contoso"
	s.operatorOfPlatform().post("/v1/platform/workspaces", object{"slug": slug, "name": "Provider", "owner_subject": w.owner.subject}).is(201)
	for _, env := range []string{"contoso", "fabrikam"} {
		w.owner.post(w.W+"/environments", object{"slug": env, "name": "Tenant " + env}).is(201)
	}
	w.manager, w.operator, w.auditor = w.join("manager", access.Manager), w.join("operator", access.Operator), w.join("auditor", access.Auditor)
	w.customer = w.join("customer", access.Customer, "contoso")
	return w
}

// join adds a member, entitled to the given environments or to all.
func (w workspace) join(name string, role access.Role, only ...string) caller {
	w.t.Helper()
	member := w.as(name + "@" + w.slug + ".example")
	body := object{"subject": member.subject, "role": role, "all_environments": true}
	if len(only) > 0 {
		body["all_environments"], body["environments"] = false, only
	}
	w.owner.post(w.W+"/members", body).is(201)
	return member
}

func (w workspace) byRole() map[access.Role]caller {
	return map[access.Role]caller{
		access.Owner: w.owner, access.Manager: w.manager, access.Operator: w.operator, access.Auditor: w.auditor, access.Customer: w.customer,
	}
}

// in is the same workspace, with E at another environment.
func (w workspace) in(environment string) workspace {
	w.E = w.W + "/environments/" + environment
	return w
}

func (w workspace) membership(c caller) string {
	w.t.Helper()
	members := list[client.Member](w.owner, w.W+"/members")
	return members[slices.IndexFunc(members, func(m client.Member) bool { return m.Subject == c.subject })].Links["self"]
}

func (w workspace) setPosture(posture access.Posture) {
	w.t.Helper()
	w.operatorOfPlatform().do(http.MethodPut, "/v1/platform/workspaces/"+w.slug+"/posture", object{"posture": posture, "reason": "Contract"}).is(200)
}

func (w workspace) upload(reportType, content string) record {
	w.t.Helper()
	return w.operator.post(w.E+"/stored-reports?report_type="+reportType, content).record()
}

func (w workspace) snapshot() record {
	w.t.Helper()
	return w.operator.post(w.E+"/evidence", nil).record()
}

func (w workspace) draft() client.Review {
	w.t.Helper()
	return read[client.Review](w.operator.post(w.E+"/reviews", object{"title": "Quarterly review"}))
}

func (w workspace) published() client.Review {
	w.t.Helper()
	return read[client.Review](w.manager.post(w.draft().Links["self"]+"/publish", nil))
}

// pack asks for a pack, does the work, and returns it.
func (w workspace) pack(request object) record {
	w.t.Helper()
	p := w.manager.post(w.E+"/review-packs", request).record()
	w.work()
	return w.fresh(p)
}

func (w workspace) publishedPack() record { return w.pack(object{"review_id": w.published().ID}) }

// fresh reads a record again, as the manager.
func (w workspace) fresh(r record) record {
	w.t.Helper()
	return w.manager.get(r.self()).record()
}

// hold places a hold on an artifact or an environment, and returns the route that releases it.
func (w workspace) hold(target string) string {
	w.t.Helper()
	holds := w.manager.post(target+"/holds", because).record().Diagnostics.Holds
	return holds[len(holds)-1].Links["release"]
}

func (w workspace) link(c caller, p record) string {
	w.t.Helper()
	return read[client.DownloadLink](c.post(p.self()+"/download-link", nil)).URL
}

// events lists the trail newest first, under a filter such as "action=x".
func (w workspace) events(filter string) []client.AuditEvent {
	w.t.Helper()
	return list[client.AuditEvent](w.auditor, w.W+"/audit-events?limit=200&"+filter)
}

// unzip downloads a pack, and returns its files by name.
func (w workspace) unzip(p record) map[string]string {
	w.t.Helper()
	data := w.manager.get(p.self() + "/download").is(200).body
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	require.NoError(w.t, err)
	files := map[string]string{}
	for _, f := range archive.File {
		content, err := fs.ReadFile(archive, f.Name)
		require.NoError(w.t, err)
		files[f.Name] = string(content)
	}
	return files
}

func sha(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }
