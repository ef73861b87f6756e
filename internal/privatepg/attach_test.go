//go:build unix

package privatepg

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestASecondServerIsRefusedAndHarmsNothing(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	owner := spawnOwner(t, opts)
	url := owner.nextLine(t)
	pid := postmasterPID(t, opts)

	opts.patience = time.Millisecond
	_, err := Start(t.Context(), opts)
	require.ErrorIs(t, err, ErrInUse)
	require.ErrorContains(t, err, fmt.Sprintf("another Holdfast server (pid %d)", owner.Process.Pid))
	require.NoError(t, ping(t.Context(), url))
	assert.Equal(t, pid, postmasterPID(t, opts))
}

func TestACommandJoinsALiveServerAndLeavesItRunning(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	url := spawnOwner(t, opts).nextLine(t)
	storeEvidence(t, url)

	command := attach(t, opts)
	requireEvidence(t, command.URL())
	require.NoError(t, command.Stop())
	requireEvidence(t, url)
}

func TestACommandOnItsOwnStartsAndStopsPostgreSQL(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	command := attach(t, opts)
	require.NoError(t, ping(t.Context(), command.URL()))
	require.NoError(t, command.Stop())
	assert.NoFileExists(t, filepath.Join(opts.Dir, pidFile))
}

func TestCommandsRacingOnAnEmptyDirectoryShareOneCluster(t *testing.T) {
	t.Parallel()
	opts := withoutCluster(t)
	const commands = 3
	results := make(chan error)
	for range commands {
		go func() {
			s, err := Attach(t.Context(), opts)
			if err == nil {
				assert.NoError(t, ping(t.Context(), s.URL()))
				err = s.Stop()
			}
			results <- err
		}()
	}
	for range commands {
		require.NoError(t, receive(t, results))
	}
	assert.NoFileExists(t, filepath.Join(opts.Dir, pidFile))
}

func TestAnOwningCommandLetsItsGuestFinish(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	log := watchLog(&opts)
	owner, guest := attach(t, opts), attach(t, opts)

	stopped := make(chan error)
	go func() { stopped <- owner.Stop() }()
	log.await(t, "waiting for another command")
	require.NoError(t, ping(t.Context(), guest.URL()))

	require.NoError(t, guest.Stop())
	require.NoError(t, receive(t, stopped))
}

func TestAnInterruptedCommandDoesNotWaitForItsGuest(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	owner, err := Attach(ctx, opts)
	require.NoError(t, err)
	attach(t, opts)

	interrupt()
	require.NoError(t, owner.Stop())
}

func TestAServerWaitsBrieflyForACommand(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	command := attach(t, opts)
	started := make(chan error)
	go func() {
		s, err := Start(t.Context(), opts)
		if err == nil {
			err = s.Stop()
		}
		started <- err
	}()

	impatient := opts
	impatient.patience = 2 * lockPoll
	_, err := Start(t.Context(), impatient)
	require.ErrorIs(t, err, ErrInUse)
	require.ErrorContains(t, err, "another Holdfast command")

	require.NoError(t, command.Stop())
	require.NoError(t, receive(t, started))
}

func TestACommandGivesUpOnAnOwnerThatNeverGetsReady(t *testing.T) {
	t.Parallel()
	opts := withoutCluster(t)
	dir, owner := directoryOf(t, opts), &Server{}
	require.NoError(t, owner.awaitOwnership(t.Context(), dir, opts))
	defer func() { require.NoError(t, owner.Stop()) }()
	require.NoError(t, announce(dir, roleServer, false))

	opts.patience = time.Millisecond
	_, err := Attach(t.Context(), opts)
	require.ErrorIs(t, err, errOwnerNotReady)
	require.ErrorContains(t, err, fmt.Sprintf("server (pid %d)", os.Getpid()))
}
