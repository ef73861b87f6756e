//go:build unix

package privatepg

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAKilledPostgreSQLComesBackOnTheSameURL(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	log := watchLog(&opts)
	s := start(t, opts)
	storeEvidence(t, s.URL())

	require.NoError(t, syscall.Kill(postmasterPID(t, opts), syscall.SIGKILL))
	assert.Contains(t, log.await(t, "restarting"), "killed")
	log.await(t, "running again")
	requireEvidence(t, s.URL())
}

func TestFailingRestartsBackOffAndStopEndsThem(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	log := watchLog(&opts)
	s := start(t, opts)

	require.NoError(t, directoryOf(t, opts).WriteFile(dataDir+"/postgresql.conf", []byte("nonsense = 1\n"), 0o600))
	require.NoError(t, syscall.Kill(postmasterPID(t, opts), syscall.SIGKILL))
	assert.Regexp(t, "nonsense.*waited=100ms", log.await(t, "cannot restart"))
	assert.Regexp(t, "nonsense.*waited=200ms", log.await(t, "cannot restart"))
	require.NoError(t, s.Stop())
}

func TestAStartRightAfterHoldfastWasKilledFindsTheData(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	owner := spawnOwner(t, opts)
	storeEvidence(t, owner.nextLine(t))
	owner.kill(t)
	requireEvidence(t, start(t, opts).URL())
}

func TestAStartAfterBothWereKilledFindsTheData(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	owner := spawnOwner(t, opts)
	storeEvidence(t, owner.nextLine(t))

	// Frozen first, so that it cannot restart PostgreSQL in between.
	require.NoError(t, owner.Process.Signal(syscall.SIGSTOP))
	require.NoError(t, syscall.Kill(postmasterPID(t, opts), syscall.SIGKILL))
	owner.kill(t)
	require.FileExists(t, filepath.Join(opts.Dir, pidFile))

	requireEvidence(t, start(t, opts).URL())
}

func TestAStartWaitsForABusySessionOfAKilledPostgreSQL(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	c := clusterOf(t, opts)
	killed, err := c.start(t.Context())
	require.NoError(t, err)
	session, err := connect(t.Context(), c.endpoint.url(c.password, databaseName))
	require.NoError(t, err)
	backend := int(session.PgConn().PID())
	require.NoError(t, syscall.Kill(backend, syscall.SIGSTOP))
	require.NoError(t, killed.process.Kill())

	impatient := opts
	impatient.patience = 3 * lockPoll
	_, err = Start(t.Context(), impatient)
	require.NoError(t, syscall.Kill(backend, syscall.SIGCONT))
	require.ErrorContains(t, err, "pre-existing shared memory block")

	start(t, opts)
	receive(t, killed.exited)
}

func TestAnOrphanIsStoppedCleanlyAtTheNextStart(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	c := clusterOf(t, opts)
	orphan, err := c.start(t.Context())
	require.NoError(t, err)
	storeEvidence(t, c.endpoint.url(c.password, databaseName))

	requireEvidence(t, start(t, opts).URL())
	receive(t, orphan.exited)
	require.NoError(t, orphan.exitErr)
}

func TestAPostgreSQLThatCannotBeProvenAnOrphanIsLeftAlone(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	c := clusterOf(t, opts)
	stranger, err := c.start(t.Context())
	require.NoError(t, err)
	defer func() { require.NoError(t, stranger.stop()) }()
	session, err := connect(t.Context(), c.endpoint.url(c.password, databaseName))
	require.NoError(t, err)
	require.NoError(t, c.dir.Remove(dataDir+"/"+socketName))

	opts.patience = time.Millisecond
	_, err = Start(t.Context(), opts)
	require.ErrorContains(t, err, fmt.Sprintf("another PostgreSQL (pid %d)", stranger.process.Pid))
	require.NoError(t, session.Ping(t.Context()))
	assert.Equal(t, stranger.process.Pid, postmasterPID(t, opts))
}

func TestAProcessThatReusesThePIDIsNotSignalled(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	c := clusterOf(t, opts)
	bystander := c.account.command(t.Context(), "sleep", "600")
	require.NoError(t, bystander.Start())
	leaveLockFiles(t, c, bystander.Process.Pid)

	start(t, opts)
	require.NoError(t, bystander.Process.Kill())
	require.EqualError(t, bystander.Wait(), "signal: killed")
}

func TestAGarbledPIDFileDoesNotBlockAStart(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	for _, content := range []string{"", "\x00\x00junk", "-1\n"} {
		require.NoError(t, directoryOf(t, opts).WriteFile(pidFile, []byte(content), 0o600))
		require.NoError(t, start(t, opts).Stop())
	}
}

func TestAFirstStartKilledDuringInitdbIsRedone(t *testing.T) {
	t.Parallel()
	opts := withoutCluster(t)
	owner := spawnOwner(t, opts)
	awaitInitdb(t, opts)
	owner.kill(t)
	require.False(t, Exists(opts.Dir))

	require.NoError(t, ping(t.Context(), start(t, opts).URL()))
	assert.Empty(t, staged(opts, ""))
}

func TestAFirstStartThatIsCancelledLeavesNoCluster(t *testing.T) {
	t.Parallel()
	opts := withoutCluster(t)
	ctx, cancel := context.WithCancel(t.Context())
	result := make(chan error)
	go func() {
		_, err := Start(ctx, opts)
		result <- err
	}()
	awaitInitdb(t, opts)
	cancel()
	require.ErrorIs(t, receive(t, result), context.Canceled)
	assert.False(t, Exists(opts.Dir))
}

func TestADamagedClusterIsNeverReplaced(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	require.NoError(t, os.Remove(filepath.Join(opts.Dir, versionFile)))
	_, err := Start(t.Context(), opts)
	require.ErrorContains(t, err, "the cluster is damaged")
	assert.FileExists(t, filepath.Join(opts.Dir, dataDir, "global", "pg_control"))
}

// leaveLockFiles writes what a postmaster with that pid leaves when it is killed.
func leaveLockFiles(t *testing.T, c *cluster, pid int) {
	t.Helper()
	content := fmt.Sprintf("%d\n%s\n1700000000\n5432\n.\n\n\nready   \n", pid, c.account.path(dataDir))
	for _, name := range []string{pidFile, dataDir + "/" + socketName + ".lock"} {
		require.NoError(t, c.dir.WriteFile(name, []byte(content), 0o600))
		require.NoError(t, c.account.give(name))
	}
}

func staged(opts Options, name string) []string {
	matches, _ := filepath.Glob(filepath.Join(opts.Dir, stagingPrefix+"*", name))
	return matches
}

func awaitInitdb(t *testing.T, opts Options) {
	t.Helper()
	require.Eventually(t, func() bool { return len(staged(opts, "data/global/pg_control")) > 0 }, eventTimeout, time.Millisecond)
}
