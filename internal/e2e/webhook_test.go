package e2e

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"sync/atomic"
	"testing"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/config"
	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/delivery"
	"github.com/holdfast-api/holdfast/internal/service/webhooks"
	"github.com/holdfast-api/holdfast/internal/store"
	"github.com/holdfast-api/holdfast/pkg/client"
)

func (w workspace) webhook(url string, actions ...string) client.Webhook {
	w.t.Helper()
	return read[client.Webhook](w.owner.post(w.W+"/webhooks", object{"url": url, "actions": append([]string{}, actions...)}))
}

func allowLoopback(c *config.Config) {
	c.WebhookAllow = []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}
}

type received struct {
	header http.Header
	body   []byte
}

// receiver answers with the given statuses in turn, and with the last from then on.
func receiver(t *testing.T, statuses ...int) (url string, calls chan received) {
	calls = make(chan received, 100)
	var n atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		w.WriteHeader(statuses[min(int(n.Add(1)), len(statuses))-1])
		calls <- received{r.Header, body}
	}))
	t.Cleanup(server.Close)
	return server.URL, calls
}

func (w workspace) deliveries(hook client.Webhook) []client.WebhookDelivery {
	return list[client.WebhookDelivery](w.owner, hook.Links["deliveries"])
}

func TestAnEventIsDeliveredSignedFilteredAndRetriedAndItsAttemptsAreLogged(t *testing.T) {
	s := start(t, allowLoopback).startWorkers()
	w, other := s.workspace(), s.workspace()
	url, calls := receiver(t, 500, 204)
	hook := w.webhook(url, "environment.*", "review.published")
	secret := *read[client.Webhook](w.owner.post(hook.Links["self"]+"/rotate-secret", nil)).Secret
	assert.Nil(t, read[client.Webhook](w.owner.get(hook.Links["self"])).Secret)

	w.draft()
	other.hold(other.E)
	w.hold(w.E)
	require.Eventually(t, func() bool { return w.deliveries(hook)[0].Status == client.DeliveryStatusSucceeded }, 30*time.Second, 50*time.Millisecond)
	require.Len(t, w.deliveries(hook), 1)
	assert.Equal(t, 2, w.deliveries(hook)[0].Attempts)

	failed, call := <-calls, <-calls
	assert.Equal(t, failed.header.Get("webhook-id"), call.header.Get("webhook-id"))
	verifier, err := standardwebhooks.NewWebhook(secret)
	require.NoError(t, err)
	require.NoError(t, verifier.VerifyIgnoringTimestamp(call.body, call.header)) // the server's clock is the test's
	assert.Equal(t, fmt.Sprint(w.now().Unix()), call.header.Get("webhook-timestamp"))
	assert.Regexp(t, `^\{"type":"environment.hold_placed",.*"data":\{.*"reason":"Agreed with the customer\."`, string(call.body))

	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	s.background(func(ctx context.Context) error { return s.app.ServeMetrics(ctx, listener) })
	w.prune()
	scraper := &stack{t: t, url: "http://" + listener.Addr().String(), http: &http.Client{}}
	metrics := string(scraper.anonymous().get("/metrics").is(200).body)
	for _, line := range []string{
		"holdfast_webhook_failures_total 1", `holdfast_request_duration_seconds_count{method="POST",route="/v1/workspaces/:workspace/webhooks",status="201"} 1`,
		`go_sql_max_open_connections{db_name="holdfast"} 20`, fmt.Sprint("holdfast_last_prune_timestamp_seconds ", float64(w.now().Unix())),
	} {
		assert.Contains(t, metrics, line+"\n")
	}
	assertAbsent(t, s.anonymous().get("/metrics"))
}

func TestADeliveryIsGivenUpAtLastOrCancelledWhenItsWebhookIsSwitchedOff(t *testing.T) {
	w := start(t, allowLoopback).workspace()
	url, calls := receiver(t, 302)
	hook := w.webhook(url)
	attempt := func() error {
		job := webhooks.Job{DeliveryRef: store.DeliveryRef{WorkspaceID: 1, WebhookID: hook.ID, ID: w.deliveries(hook)[0].ID}}
		return w.app.Webhooks.Deliver(t.Context(), job)
	}
	for range delivery.MaxAttempts - 1 {
		require.Error(t, attempt())
	}
	require.NoError(t, attempt())
	given := w.deliveries(hook)[0]
	assert.Equal(t, []any{client.DeliveryStatusFailed, 302}, []any{given.Status, *given.ResponseStatus})

	w.hold(w.E)
	w.setPosture(access.Suspended)
	w.owner.patch(hook.Links["self"], object{"enabled": false, "actions": []string{}}).refused(409, "workspace_suspended_read_only")
	w.owner.patch(hook.Links["self"], object{"enabled": false}).is(200)
	require.NoError(t, attempt())
	assert.Equal(t, client.DeliveryStatusCancelled, w.deliveries(hook)[0].Status)
	assert.Len(t, calls, delivery.MaxAttempts)

	backlogs, err := w.app.DB.Backlogs(t.Context())
	require.NoError(t, err)
	assert.Equal(t, []store.Backlog{{Queue: "outbound", State: "available", Jobs: 3}}, backlogs)
}

func TestAWebhookToLoopbackIsRefusedUnlessTheOperatorAllowsIt(t *testing.T) {
	w := start(t).workspace()
	url, _ := receiver(t, 204)
	w.owner.post(w.W+"/webhooks", object{"url": url}).faults(422, "invalid_value", "/url")
}

func TestAMessageIDIsNotUsedAgainAfterARestore(t *testing.T) {
	w := start(t, allowLoopback).startWorkers().workspace()
	url, calls := receiver(t, 204)
	w.webhook(url, "environment.*")
	w.hold(w.E)
	before := <-calls
	w.exec(`DELETE FROM webhook_deliveries; ALTER TABLE webhook_deliveries ALTER id RESTART`)
	w.hold(w.E)
	assert.NotEqual(t, before.header.Get("webhook-id"), (<-calls).header.Get("webhook-id"))
}

func TestADeliveryThatADeadServerHadTakenIsMadeWithinMinutes(t *testing.T) {
	w := start(t, allowLoopback).workspace()
	url, calls := receiver(t, 204)
	w.webhook(url)
	w.exec(`UPDATE river_job SET state = 'running', attempt = 1, attempted_at = now() - interval '3 minutes'`)
	w.startWorkers()
	require.Eventually(t, func() bool { return len(calls) == 1 }, time.Minute, 50*time.Millisecond)
}
