package privatepg

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

func TestPostgreSQLShutsDownWhenHoldfastIsKilled(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	owner := spawnOwner(t, opts)
	owner.nextLine(t)
	owner.kill(t)

	require.EventuallyWithT(t, func(t *assert.CollectT) {
		assert.NoFileExists(t, filepath.Join(opts.Dir, pidFile))
	}, eventTimeout, processPoll)
}

func TestAZombieWithThePIDDoesNotBlockAStart(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	c := clusterOf(t, opts)
	zombie := c.account.command(t.Context(), program(c.binDir, "postgres"), "--version")
	require.NoError(t, zombie.Start())
	require.NoError(t, unix.Waitid(unix.P_PID, zombie.Process.Pid, new(unix.Siginfo), unix.WEXITED|unix.WNOWAIT, nil))
	leaveLockFiles(t, c, zombie.Process.Pid)

	start(t, opts)
	require.NoError(t, zombie.Wait())
}

func TestACopyOfALiveDirectoryStartsWithoutTouchingTheOriginal(t *testing.T) {
	t.Parallel()
	original, copied := withCluster(t), withCluster(t)
	session, err := connect(t.Context(), start(t, original).URL())
	require.NoError(t, err)
	record, err := directoryOf(t, original).ReadFile(pidFile)
	require.NoError(t, err)
	require.NoError(t, directoryOf(t, copied).WriteFile(pidFile, record, 0o600))

	start(t, copied)
	require.NoError(t, session.Ping(t.Context()))
}
