//go:build unix

package privatepg

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

const (
	ownerDirVariable = "PRIVATEPG_TEST_OWNER_DIR"
	eventTimeout     = 30 * time.Second
)

// template is a stopped cluster that tests copy, to spare each an initdb.
var template string

func TestMain(m *testing.M) {
	var err error
	if dir := os.Getenv(ownerDirVariable); dir != "" {
		err = actAsOwner(dir)
	} else {
		err = runWithTemplate(m)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func runWithTemplate(m *testing.M) (err error) {
	if template, err = os.MkdirTemp("", "privatepg-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(template)) }()
	s, err := Start(context.Background(), optionsFor(template))
	if err != nil {
		return err
	}
	if err := s.Stop(); err != nil {
		return err
	}
	m.Run()
	return nil
}

// actAsOwner stands in for `serve`: it prints its URL, reports each Ctrl-C, and
// stops when its input ends.
func actAsOwner(dir string) error {
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	s, err := Start(context.Background(), optionsFor(dir))
	if err != nil {
		return err
	}
	fmt.Println(s.URL())
	go func() {
		for range interrupts {
			fmt.Println("interrupted")
		}
	}()
	_, _ = os.Stdin.Read(make([]byte, 1))
	return s.Stop()
}

func optionsFor(dir string) Options {
	return Options{
		Dir:      dir,
		Settings: map[string]string{"fsync": "off", "shared_buffers": "8MB", "max_connections": "10"},
		// A scheme that no client speaks, so that no test can reach a real download.
		download: downloadSite{baseURL: "disabled://", cacheDir: filepath.Join(dir, binariesDir)},
	}
}

func withoutCluster(t *testing.T) Options {
	t.Helper()
	return optionsFor(filepath.Join(t.TempDir(), "pg"))
}

func withCluster(t *testing.T) Options {
	t.Helper()
	return withClusterIn(t, filepath.Join(t.TempDir(), "pg"))
}

// withClusterIn copies as a careless restore would, losing owners and modes.
func withClusterIn(t *testing.T, dir string) Options {
	t.Helper()
	require.NoError(t, os.CopyFS(dir, os.DirFS(template)))
	return optionsFor(dir)
}

// openTempDir returns a directory that every user can reach.
func openTempDir(t *testing.T) string {
	t.Helper()
	dir, err := os.MkdirTemp("/tmp", "privatepg-")
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, os.RemoveAll(dir)) })
	require.NoError(t, os.Chmod(dir, 0o755)) //nolint:gosec // the account must get in
	return dir
}

func start(t *testing.T, opts Options) *Server {
	t.Helper()
	s, err := Start(t.Context(), opts)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, s.Stop()) })
	return s
}

func attach(t *testing.T, opts Options) *Server {
	t.Helper()
	s, err := Attach(t.Context(), opts)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, s.Stop()) })
	return s
}

func query(t *testing.T, url, sql string) string {
	t.Helper()
	conn, err := connect(t.Context(), url)
	require.NoError(t, err)
	defer func() { _ = conn.Close(t.Context()) }()
	results, err := conn.PgConn().Exec(t.Context(), sql).ReadAll()
	require.NoError(t, err)
	return string(results[len(results)-1].Rows[0][0])
}

func storeEvidence(t *testing.T, url string) {
	t.Helper()
	query(t, url, "CREATE TABLE evidence AS SELECT 'kept' AS note; SELECT 1")
}

func requireEvidence(t *testing.T, url string) {
	t.Helper()
	require.Equal(t, "kept", query(t, url, "SELECT note FROM evidence"))
}

func directoryOf(t *testing.T, opts Options) *directory {
	t.Helper()
	dir, err := openDirectory(opts.Dir)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, dir.Close()) })
	return dir
}

// clusterOf prepares the directory without taking its lock.
func clusterOf(t *testing.T, opts Options) *cluster {
	t.Helper()
	c := &cluster{dir: directoryOf(t, opts), opts: opts}
	var err error
	c.account, err = openAccount(t.Context(), c.dir, opts)
	require.NoError(t, err)
	c.endpoint, err = newEndpoint(t.Context(), c.dir, opts)
	require.NoError(t, err)
	c.log, err = openLog(c.dir)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, errors.Join(c.log.close(), c.endpoint.close(), c.account.close())) })
	require.NoError(t, c.prepare(t.Context()))
	return c
}

func postmasterPID(t *testing.T, opts Options) int {
	t.Helper()
	record, err := readPIDFile(directoryOf(t, opts))
	require.NoError(t, err)
	require.Positive(t, record.pid)
	return record.pid
}

func permissions(t *testing.T, path ...string) os.FileMode {
	t.Helper()
	info, err := os.Stat(filepath.Join(path...))
	require.NoError(t, err)
	return info.Mode().Perm()
}

func receive[T any](t *testing.T, from <-chan T) T {
	t.Helper()
	select {
	case value := <-from:
		return value
	case <-time.After(eventTimeout):
		panic(t.Name() + ": the awaited event did not come")
	}
}

// logLines turns what the package logs into events to wait for.
type logLines chan string

func watchLog(opts *Options) logLines {
	lines := make(logLines, 1000)
	opts.Logger = slog.New(slog.NewTextHandler(lines, nil))
	return lines
}

func (l logLines) Write(p []byte) (int, error) {
	l <- string(p)
	return len(p), nil
}

func (l logLines) await(t *testing.T, text string) string {
	t.Helper()
	for {
		if line := receive(t, l); strings.Contains(line, text) {
			return line
		}
	}
}

// ownerProcess is actAsOwner in a process group of its own, like a shell's job.
type ownerProcess struct {
	*exec.Cmd
	lines  *bufio.Scanner
	hangUp func() error
}

func spawnOwner(t *testing.T, opts Options) *ownerProcess {
	t.Helper()
	self, err := os.Executable()
	require.NoError(t, err)
	cmd := exec.CommandContext(t.Context(), self) //nolint:gosec // the test binary itself
	cmd.Env = append(os.Environ(), ownerDirVariable+"="+opts.Dir)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Stderr = os.Stderr
	input, err := cmd.StdinPipe()
	require.NoError(t, err)
	printed, err := cmd.StdoutPipe()
	require.NoError(t, err)
	cmd.Cancel = input.Close
	require.NoError(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() })
	return &ownerProcess{Cmd: cmd, lines: bufio.NewScanner(printed), hangUp: input.Close}
}

func (o *ownerProcess) nextLine(t *testing.T) string {
	t.Helper()
	require.True(t, o.lines.Scan(), "the owner ended early")
	return o.lines.Text()
}

func (o *ownerProcess) kill(t *testing.T) {
	t.Helper()
	require.NoError(t, o.Process.Kill())
	require.ErrorContains(t, o.Wait(), "killed")
}
