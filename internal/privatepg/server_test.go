//go:build unix

package privatepg

import (
	"context"
	"net/url"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAFirstStartCreatesAUTF8DatabaseThatKeepsItsData(t *testing.T) {
	t.Parallel()
	opts := withoutCluster(t)
	assert.False(t, Exists(opts.Dir))

	first := start(t, opts)
	assert.True(t, Exists(opts.Dir))
	assert.Equal(t, "holdfast UTF8 on 10", query(t, first.URL(), `SELECT concat_ws(' ', current_database(),
		current_setting('server_encoding'), current_setting('is_superuser'), current_setting('max_connections'))`))
	assert.NotContains(t, first.URL(), clusterOf(t, withCluster(t)).password, "each cluster has its own password")
	storeEvidence(t, first.URL())
	require.NoError(t, first.Stop())

	requireEvidence(t, start(t, opts).URL())
}

func TestTheURLTakesAnotherDatabaseAsItsPath(t *testing.T) {
	t.Parallel()
	u, err := url.Parse(start(t, withClusterIn(t, filepath.Join(t.TempDir(), "a b"))).URL())
	require.NoError(t, err)
	u.Path, u.RawQuery = "/template1", u.Query().Encode()
	assert.Equal(t, "template1", query(t, u.String(), "SELECT current_database()"))
}

func TestStopIsCleanDespiteOpenSessionsAndMayBeRepeated(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	s := start(t, opts)
	session, err := connect(t.Context(), s.URL())
	require.NoError(t, err)
	_, err = session.Begin(t.Context())
	require.NoError(t, err)

	require.NoError(t, s.Stop())
	require.NoError(t, s.Stop())

	require.Error(t, session.Ping(t.Context()))
	assert.NoFileExists(t, filepath.Join(opts.Dir, pidFile))
	assert.Regexp(t, `database system is shut down\n$`, readLog(t, opts))
}

func TestPostgreSQLOutlivesTheContextOfItsStart(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	opts := withCluster(t)
	log := watchLog(&opts)
	s, err := Start(ctx, opts)
	cancel()
	require.NoError(t, err)
	defer func() { require.NoError(t, s.Stop()) }()
	require.NoError(t, ping(t.Context(), s.URL()))

	require.NoError(t, syscall.Kill(postmasterPID(t, opts), syscall.SIGKILL))
	log.await(t, "running again")
}

func TestCtrlCDoesNotReachPostgreSQL(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	owner := spawnOwner(t, opts)
	session, err := connect(t.Context(), owner.nextLine(t))
	require.NoError(t, err)
	group, err := syscall.Getpgid(postmasterPID(t, opts))
	require.NoError(t, err)
	assert.NotEqual(t, owner.Process.Pid, group)

	require.NoError(t, syscall.Kill(-owner.Process.Pid, syscall.SIGINT))
	require.Equal(t, "interrupted", owner.nextLine(t))
	require.NoError(t, session.Ping(t.Context()))

	require.NoError(t, owner.hangUp())
	require.NoError(t, owner.Wait())
	assert.NoFileExists(t, filepath.Join(opts.Dir, pidFile))
}

func TestAFailedStartQuotesTheLogAndFreesTheDirectory(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	opts.Settings["work_mem"] = "plenty"
	_, err := Start(t.Context(), opts)
	require.ErrorContains(t, err, `invalid value for parameter "work_mem": "plenty"`)

	delete(opts.Settings, "work_mem")
	start(t, opts)
}

func TestTheDirectoryMayBeRelativeAndPGVariablesDoNotMatter(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, value := range map[string]string{
		"PGDATA": "/nowhere", "PGPORT": "1", "PGHOST": "/nowhere", "PGUSER": "other", "PGSSLMODE": "require",
	} {
		t.Setenv(name, value)
	}
	require.NoError(t, ping(t.Context(), start(t, withClusterIn(t, "state/pg")).URL()))
	assert.FileExists(t, filepath.Join("state/pg", pidFile))
}

func TestADirectoryThatCannotBeMadeIsRefused(t *testing.T) {
	t.Parallel()
	_, err := Start(t.Context(), Options{})
	require.ErrorContains(t, err, "no directory")

	file := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(file, nil, 0o600))
	_, err = Start(t.Context(), optionsFor(file))
	require.ErrorIs(t, err, syscall.ENOTDIR)
	assert.False(t, Exists(file))
}
