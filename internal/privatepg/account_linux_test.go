package privatepg

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func uidOf(t *testing.T, path ...string) int {
	t.Helper()
	info, err := os.Stat(filepath.Join(path...))
	require.NoError(t, err)
	uid, _ := ownerOf(info)
	return uid
}

func TestAVeryLongOddPathUnderAPrivateParentWorksAndTheParentStaysPrivate(t *testing.T) {
	t.Parallel()
	parent := filepath.Join(t.TempDir(), "private")
	require.NoError(t, os.Mkdir(parent, 0o700))
	opts := optionsFor(filepath.Join(parent, strings.Repeat(`it's a "long", odd $päth & 100%/`, 40)))

	storeEvidence(t, start(t, opts).URL())
	requireEvidence(t, attach(t, opts).URL())

	assert.NotZero(t, uidOf(t, fmt.Sprintf("/proc/%d", postmasterPID(t, opts))))
	for dir := filepath.Dir(opts.Dir); len(dir) >= len(parent); dir = filepath.Dir(dir) {
		require.EqualValues(t, 0o700, permissions(t, dir))
		require.Equal(t, os.Geteuid(), uidOf(t, dir))
	}
}

func TestWithoutProcALongPathIsReachedThroughAPrivateLink(t *testing.T) {
	t.Parallel()
	top := openTempDir(t)
	opts := withClusterIn(t, filepath.Join(top, strings.Repeat("long name ", 15)))
	opts.noProcFS = true
	s := start(t, opts)
	require.NoError(t, ping(t.Context(), s.URL()))

	u, err := url.Parse(s.URL())
	require.NoError(t, err)
	alias := filepath.Dir(u.Query().Get("host"))
	assert.EqualValues(t, 0o700, permissions(t, alias))
	require.NoError(t, s.Stop())
	assert.NoDirExists(t, alias)
	assert.True(t, Exists(opts.Dir))
}

func TestWithoutProcAnUnusablePathIsExplained(t *testing.T) {
	t.Parallel()
	opts := optionsFor(filepath.Join(t.TempDir(), strings.Repeat("long/", 200)))
	opts.noProcFS = true
	_, err := Start(t.Context(), opts)
	require.ErrorContains(t, err, "the path is longer than")

	if os.Geteuid() == 0 {
		opts.Dir = filepath.Join(t.TempDir(), "private", "pg")
		_, err = Start(t.Context(), opts)
		require.ErrorContains(t, err, "cannot reach the directory")
	}
}

func TestAnExistingClusterKeepsItsOwnerWhoCanStillOpenEveryFile(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	dir := directoryOf(t, opts)
	require.NoError(t, dir.Remove(logFile))
	user := identity{uid: os.Geteuid()}
	if user.uid == 0 {
		user = identity{uid: 54321, gid: 54321}
		require.NoError(t, (&account{identity: user, dir: dir}).give("."))
	}

	attach(t, opts)
	assert.Equal(t, user.uid, uidOf(t, fmt.Sprintf("/proc/%d", postmasterPID(t, opts))))
	assert.EqualValues(t, 0o700, permissions(t, opts.Dir))
	entries, err := os.ReadDir(opts.Dir)
	require.NoError(t, err)
	for _, entry := range entries {
		assert.Equal(t, user.uid, uidOf(t, opts.Dir, entry.Name()), entry.Name())
	}
}
