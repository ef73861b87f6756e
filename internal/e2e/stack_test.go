package e2e

import (
	"context"
	"database/sql"
	"flag"
	"fmt"
	"hash/crc32"
	"io/fs"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/oapi-codegen/runtime"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/app"
	"github.com/holdfast-api/holdfast/internal/config"
	"github.com/holdfast-api/holdfast/internal/service"
	"github.com/holdfast-api/holdfast/internal/testdb"
)

func TestMain(m *testing.M) {
	// Defaults for rapid that the command line can override: property tests are seeded and quick.
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "12")
	_ = flag.Set("rapid.nofailfile", "true")
	runtime.SetJSONCodec(checkedCodec{})
	code := testdb.Run(m)
	if untested := neverSucceeded(); code == 0 && ranEverything() && len(untested) > 0 {
		fmt.Fprintln(os.Stderr, "FAIL: no test has seen these operations succeed:", untested)
		code = 1
	}
	os.Exit(code)
}

func ranEverything() bool {
	return flag.Lookup("test.run").Value.String()+flag.Lookup("test.skip").Value.String()+flag.Lookup("test.list").Value.String() == ""
}

const day = 24 * time.Hour

// clock stands still until a test moves it, so rows share their instant unless the test says otherwise.
type clock struct{ nanos atomic.Int64 }

func (c *clock) now() time.Time          { return time.Unix(0, c.nanos.Load()).UTC() }
func (c *clock) advance(d time.Duration) { c.nanos.Add(int64(d)) }

// logBuffer collects what the server logs.
type logBuffer struct {
	mu   sync.Mutex
	text strings.Builder
}

func (b *logBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(p)
}

func (b *logBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}

// stack is a running server with its own database, bucket and clock.
type stack struct {
	*clock
	t      *testing.T
	config config.Config
	app    *app.App
	url    string
	http   *http.Client
	// admin sees past row security.
	admin *sql.DB
	log   *logBuffer
	stop  func()
	// failing lets the server answer 5xx, which otherwise fails the test.
	failing    atomic.Bool
	workspaces atomic.Int64
}

// start serves the API and leaves background work queued, until the test calls work or startWorkers.
func start(t *testing.T, configure ...func(*config.Config)) *stack {
	t.Helper()
	t.Parallel()
	db := testdb.Migrated(t)
	cfg := config.Default()
	// Half the tests run as a superuser and half as a plain owner, as row security works differently for each.
	logins := []testdb.Login{testdb.Superuser, testdb.Owner}
	cfg.DataDir, cfg.DatabaseURL = t.TempDir(), db.URL(logins[crc32.ChecksumIEEE([]byte(t.Name()))%2])
	for _, change := range configure {
		change(&cfg)
	}
	s := &stack{clock: &clock{}, t: t, config: cfg, admin: db.Admin(t), log: &logBuffer{}}
	s.nanos.Store(time.Date(2027, 3, 10, 9, 0, 0, 0, time.UTC).UnixNano())
	s.serve()
	return s
}

// another starts a second server on the same database, bucket, keys and clock.
func (s *stack) another() *stack {
	other := &stack{clock: s.clock, t: s.t, config: s.config, admin: s.admin, log: s.log}
	other.serve()
	return other
}

func (s *stack) serve() {
	t := s.t
	var err error
	s.app, err = app.Open(t.Context(), s.config, app.ToServe, s.now, slog.New(slog.NewTextHandler(s.log, &slog.HandlerOptions{Level: slog.LevelDebug})))
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, s.app.Close()) })

	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	s.url = "http://" + listener.Addr().String()
	handler, err := s.app.Handler()
	require.NoError(t, err)
	s.stop = s.background(func(ctx context.Context) error { return s.app.ServeAPI(ctx, listener, handler) })

	transport := &http.Transport{DisableCompression: true, MaxIdleConnsPerHost: 32}
	t.Cleanup(transport.CloseIdleConnections)
	s.http = &http.Client{Transport: conformance{s, transport}, Timeout: time.Minute}
}

// background runs fn until the returned function is called, or the test ends.
func (s *stack) background(fn func(context.Context) error) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error, 1)
	go func() { done <- fn(ctx) }()
	stop = sync.OnceFunc(func() {
		cancel()
		assert.NoError(s.t, <-done)
	})
	s.t.Cleanup(stop)
	return stop
}

func (s *stack) startWorkers() *stack {
	s.background(s.app.Work)
	return s
}

// queued lists the runs that have not completed, oldest first.
func (s *stack) queued() (jobs []service.RunJob) {
	rows, err := s.admin.QueryContext(s.t.Context(),
		`SELECT workspace_id, managed_environment_id, id FROM operation_runs WHERE status <> 'completed' ORDER BY id`)
	require.NoError(s.t, err)
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		var job service.RunJob
		require.NoError(s.t, rows.Scan(&job.WorkspaceID, &job.EnvironmentID, &job.RunID))
		jobs = append(jobs, job)
	}
	require.NoError(s.t, rows.Err())
	return jobs
}

// work carries out every queued run, in order.
func (s *stack) work() {
	s.t.Helper()
	for _, job := range s.queued() {
		require.NoError(s.t, s.app.Runner.Execute(s.t.Context(), job))
	}
}

func (s *stack) exec(statement string, args ...any) {
	s.t.Helper()
	_, err := s.admin.ExecContext(s.t.Context(), statement, args...)
	require.NoError(s.t, err)
}

func query[T any](s *stack, statement string, args ...any) (value T) {
	s.t.Helper()
	require.NoError(s.t, s.admin.QueryRowContext(s.t.Context(), statement, args...).Scan(&value))
	return value
}

func (s *stack) count(from string) int { return query[int](s, "SELECT count(*) FROM "+from) }

// files lists the paths of the stored files on disk.
func (s *stack) files() (paths []string) {
	require.NoError(s.t, filepath.WalkDir(s.config.BlobDir(), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && entry.Name() != "holdfast-installation" {
			paths = append(paths, path)
		}
		return err
	}))
	return paths
}

func (s *stack) fileOf(table string, id int64) string {
	return filepath.Join(s.config.BlobDir(), query[string](s, "SELECT file_path FROM "+table+" WHERE id = $1", id))
}

// together runs fn n times at once.
func together(n int, fn func(i int)) {
	var all sync.WaitGroup
	gate := make(chan struct{})
	for i := range n {
		all.Go(func() { <-gate; fn(i) })
	}
	close(gate)
	all.Wait()
}
