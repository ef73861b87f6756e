package e2e

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/demo"
	"github.com/holdfast-api/holdfast/pkg/client"
)

func TestTheMainJobRunsThroughTheGeneratedClient(t *testing.T) {
	w := start(t).startWorkers().workspace()
	ctx, manager, customer := t.Context(), w.manager.client(), w.customer.client()
	content := "\uFEFFa report\r\nwith \x00 and \xff in it"

	uploaded, err := manager.UploadStoredReportWithBodyWithResponse(ctx, w.slug, "contoso",
		&client.UploadStoredReportParams{ReportType: new("pentest")}, "text/plain", strings.NewReader(content))
	require.NoError(t, err)
	require.NotNil(t, uploaded.JSON201)
	assert.Equal(t, sha([]byte(content)), *uploaded.JSON201.Artifact.Reference.IntegrityAnchor)

	review, err := manager.CreateReviewWithResponse(ctx, w.slug, "contoso", nil, client.ReviewCreate{Title: "Q1 <review>"})
	require.NoError(t, err)
	published, err := manager.PublishReviewWithResponse(ctx, w.slug, "contoso", review.JSON201.ID, nil, client.GovernedStep{})
	require.NoError(t, err)
	assert.Equal(t, client.ReviewStatusPublished, published.JSON200.Status)

	pack, err := manager.RequestReviewPackWithResponse(ctx, w.slug, "contoso",
		&client.RequestReviewPackParams{Wait: new(30)}, client.ReviewPackRequest{ReviewID: &review.JSON201.ID})
	require.NoError(t, err)
	require.Equal(t, client.ReviewPackStatusReady, pack.JSON202.Status)
	assert.Equal(t, w.now().Add(90*day), *pack.JSON202.ExpiresAt)

	overview, err := customer.GetReviewWorkspaceWithResponse(ctx, w.slug, nil)
	require.NoError(t, err)
	require.Len(t, overview.JSON200.Data, 1)
	link, err := customer.CreateDownloadLinkWithResponse(ctx, w.slug, "contoso", overview.JSON200.Data[0].ReviewPack.ID, nil, client.Empty{})
	require.NoError(t, err)
	assert.Equal(t, *pack.JSON202.Artifact.Reference.IntegrityAnchor, sha(w.anonymous().get(link.JSON200.URL).is(200).body))

	files := w.unzip(record{Links: pack.JSON202.Links})
	assert.Contains(t, files["report.html"], "Q1 &lt;review&gt;")
	assert.Equal(t, content, files[fmt.Sprintf("reports/%d-pentest.txt", uploaded.JSON201.ID)], slices.Collect(maps.Keys(files)))

	run := read[client.OperationRun](w.manager.get((*pack.JSON202.Diagnostics.Links)["operation_run"] + "&origin_surface=pack-page"))
	assert.Equal(t, client.OperationOutcomeSucceeded, run.Outcome)
	assert.Equal(t, pack.JSON202.Links["self"], run.Links["artifact"])
	assert.Equal(t, "pack-page", *run.OriginSurface)
}

func TestTheDemoHasArtifactsInEveryStateAndASecondFillAddsNothing(t *testing.T) {
	s := start(t)
	require.NoError(t, demo.Fill(t.Context(), s.app.Core))
	events := s.count("audit_events")
	require.NoError(t, demo.Fill(t.Context(), s.app.Core))
	assert.Equal(t, events, s.count("audit_events"))
	assert.Empty(t, s.queued())

	var seen []string
	for _, env := range list[record](s.as(demo.Owner), "/v1/workspaces/demo/environments") {
		for _, filter := range []string{"", "?retention_state=deletion_requested"} {
			for _, p := range list[record](s.as(demo.Owner), env.Links["review_packs"]+filter) {
				seen = append(seen, p.Status, string(p.Artifact.LifecycleState), string(p.Artifact.RetentionState))
			}
		}
		for _, e := range list[client.FindingException](s.as(demo.Owner), env.Links["finding_exceptions"]) {
			seen = append(seen, "exception "+string(e.CurrentValidityState))
		}
		seen = append(seen, pluck(list[record](s.as(demo.Owner), env.Links["findings"]), func(r record) string { return r.Status })...)
		seen = append(seen, pluck(list[record](s.as(demo.Owner), env.Links["reviews"]), func(r record) string { return r.Status })...)
	}
	assert.Subset(t, seen, []string{
		"ready", "failed", "expired", "current", "superseded", "historical",
		"hold", "deletion_requested", "expired_direct_access", "retained", "draft", "published",
		"open", "risk_accepted", "resolved",
		"exception pending", "exception valid", "exception expiring", "exception expired", "exception rejected", "exception revoked",
	})
	overview := read[client.ReviewWorkspace](s.as("customer").get("/v1/workspaces/demo/review-workspace"))
	s.as("customer").get(overview.Data[0].ReviewPack.Links["download"]).is(200)
}
