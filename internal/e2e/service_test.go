package e2e

import (
	"log/slog"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/app"
	"github.com/holdfast-api/holdfast/internal/config"
	"github.com/holdfast-api/holdfast/internal/testdb"
)

func TestTheServiceDescribesItselfWithNoToken(t *testing.T) {
	anyone := start(t).anonymous()
	anyone.get("/healthz").is(200)
	page := string(anyone.get("/docs").is(200).body)
	assert.NotContains(t, page, "//")
	for _, asset := range regexp.MustCompile(`docs/[\w.-]+`).FindAllString(page, -1) {
		assert.NotEmpty(t, anyone.get("/"+asset).is(200).body)
	}
	source, err := os.ReadFile("../../openapi.yaml")
	require.NoError(t, err)
	assert.Equal(t, string(source), string(anyone.get("/openapi.yaml").is(200).body))
	assert.Len(t, read[struct{ Paths object }](anyone.get("/openapi.json")).Paths, spec().Paths.Len())
}

func TestWhileTheBucketIsAwayCallsThatNeedItGet503AndRecover(t *testing.T) {
	w := start(t).workspace()
	report := w.upload("scan", "one")
	w.failing.Store(true)
	require.NoError(t, os.Rename(w.config.BlobDir(), w.config.BlobDir()+"-away"))

	for _, a := range []answer{w.anonymous().get("/readyz"), w.auditor.get(report.Links["download"]), w.operator.post(w.E+"/stored-reports?report_type=scan", "two")} {
		assert.Contains(t, a.refused(503, "service_unavailable").Detail, "bucket")
		assert.Equal(t, "5", a.header.Get("Retry-After"))
	}
	w.hold(report.self())

	require.NoError(t, os.Rename(w.config.BlobDir()+"-away", w.config.BlobDir()))
	w.anonymous().get("/readyz").is(200)
}

func TestShutdownAnswersARequestThatIsWaiting(t *testing.T) {
	w := start(t).workspace()
	answered := make(chan answer)
	go func() { answered <- w.manager.post(w.E+"/review-packs?wait=300", nil) }()
	require.Eventually(t, func() bool { return w.count("review_packs") == 1 }, 10*time.Second, 5*time.Millisecond)
	w.stop()
	assert.Equal(t, "queued", (<-answered).is(202).record().Status)
}

func TestADatabaseAndABucketOfDifferentInstallationsAreRefused(t *testing.T) {
	s := start(t)
	open := func(change func(*config.Config)) error {
		cfg := s.config
		change(&cfg)
		_, err := app.Open(t.Context(), cfg, app.ToServe, s.now, slog.New(slog.DiscardHandler))
		return err
	}
	require.ErrorContains(t, open(func(c *config.Config) { c.BlobURL = "file://" + t.TempDir() }),
		"HOLDFAST_BLOB_URL (--blob-url) is not the bucket of this database")
	require.ErrorContains(t, open(func(c *config.Config) { c.DatabaseURL = testdb.Empty(t).URL(testdb.Owner) }),
		"HOLDFAST_BLOB_URL (--blob-url) belongs to installation")
}

func TestTwoServersBehaveAsOne(t *testing.T) {
	w := start(t).startWorkers().workspace()
	second := w.another().startWorkers()
	p := w.manager.via(second).post(w.E+"/review-packs?wait=30", nil).record()

	link := strings.Replace(w.link(w.manager, p), w.url, second.url, 1)
	assert.Equal(t, *p.Diagnostics.SHA256, sha(second.anonymous().get(link).is(200).body))
	assert.Equal(t, 1, query[int](w.stack, `SELECT attempt FROM operation_runs`))
}

func TestChangesThatWaitForOneBusyEnvironmentDoNotStallAnother(t *testing.T) {
	w := start(t, func(c *config.Config) { c.Connections = 6 }).workspace()
	busy, err := w.admin.BeginTx(t.Context(), nil)
	require.NoError(t, err)
	_, err = busy.ExecContext(t.Context(), `SELECT holdfast_lock(NULL, id, true) FROM managed_environments WHERE slug = 'contoso'`)
	require.NoError(t, err)

	together(13, func(i int) {
		if i > 0 {
			w.hold(w.E)
			return
		}
		assert.Eventually(t, func() bool {
			return w.count("pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'") >= 3
		}, 10*time.Second, 5*time.Millisecond)
		w.in("fabrikam").upload("scan", "goes through")
		assert.NoError(t, busy.Rollback())
	})
}
