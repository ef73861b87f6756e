package e2e

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/holdfast-api/holdfast/internal/config"
	"github.com/holdfast-api/holdfast/internal/oidc/oidctest"
	"github.com/holdfast-api/holdfast/pkg/client"
)

func TestAnIssuersUserIsNeverALocalOneAndItsOutageStopsNoOneElse(t *testing.T) {
	now := func() time.Time { return time.Date(2027, 3, 10, 9, 0, 0, 0, time.UTC) }
	ours, down := oidctest.Start(t, now), oidctest.Start(t, now)
	down.Down()
	w := start(t, func(c *config.Config) {
		c.OIDCIssuers, c.OIDCAudiences = []string{ours.URL, down.URL}, []string{oidctest.Audience}
	}).workspace()

	namesake := w.bearing(ours.Token(oidctest.Claims{"sub": w.owner.subject, "email": w.owner.subject, "platform": true}))
	assertAbsent(t, namesake.get(w.W))
	namesake.get("/v1/platform/workspaces").is(403)

	member := object{"issuer": "https://elsewhere.example", "subject": w.owner.subject, "role": "auditor", "all_environments": true}
	w.owner.post(w.W+"/members", member).faults(422, "invalid_value", "/issuer")
	member["issuer"] = ours.URL
	w.owner.post(w.W+"/members", member).is(201)
	assert.Equal(t, client.RoleAuditor, read[client.Me](namesake.get("/v1/me")).Workspaces[0].Role)

	w.failing.Store(true)
	w.bearing(down.Token(oidctest.Claims{"sub": w.owner.subject})).get(w.W).refused(503, "service_unavailable")
	namesake.get(w.W).is(200)
	w.owner.get(w.W).is(200)
}

func TestOnlyListedOriginsMayCallFromABrowser(t *testing.T) {
	const app = "https://app.example"
	s := start(t, func(c *config.Config) { c.CORSOrigins = []string{app} })
	preflight := func(s *stack, origin string) http.Header {
		return s.anonymous().with("Origin", origin).with("Access-Control-Request-Method", "PATCH").do(http.MethodOptions, "/v1/workspaces/x", nil).header
	}
	assert.Equal(t, app, preflight(s, app).Get("Access-Control-Allow-Origin"))
	assert.Contains(t, preflight(s, app).Get("Access-Control-Allow-Headers"), "Idempotency-Key")
	assert.Contains(t, s.anonymous().with("Origin", app).get("/v1/me").is(401).header.Get("Access-Control-Expose-Headers"), "X-Request-Id")
	assert.Empty(t, preflight(s, app+".evil.example").Get("Access-Control-Allow-Origin"))

	s.config.CORSOrigins = nil
	assert.Empty(t, preflight(s.another(), app).Get("Access-Control-Allow-Origin"))
}

func TestTheRateLimitIsPerCaller(t *testing.T) {
	s := start(t, func(c *config.Config) { c.RateLimit = 1 })
	var limited answer
	for try := 0; try < 50 && limited.status != http.StatusTooManyRequests; try++ {
		limited = s.as("busy").get("/v1/me")
	}
	limited.refused(429, "rate_limited")
	assert.Equal(t, "1", limited.header.Get("Retry-After"))
	s.as("quiet").get("/v1/me").is(200)
}

func TestTheRateLimitChargesNeitherAWaitNorARevokedTokensSuccessor(t *testing.T) {
	w := start(t).startWorkers().workspace()
	account := w.serviceAccount()
	next := read[client.ServiceAccount](w.owner.post(account.Links["self"]+"/tokens", nil))
	w.owner.post(fmt.Sprintf("%s/tokens/%d/revoke", account.Links["self"], account.Tokens[0].ID), because).is(200)
	w.config.RateLimit = 1
	strict := w.another()

	strict.bearing(*account.Token).get(w.E).is(401)
	pack := strict.bearing(*next.Token).with("Idempotency-Key", "k").post(w.E+"/review-packs?wait=30", object{}).record()
	assert.Equal(t, "ready", pack.Status)
}
