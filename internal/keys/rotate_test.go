package keys_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/holdfast-api/holdfast/internal/keys"
)

func ringAt(t *testing.T, path string) keys.Ring {
	t.Helper()
	ring, err := keys.LoadOrCreate(path, time.Now())
	require.NoError(t, err)
	return ring
}

func TestRotationsAtOnceEachAddAKeyAndLoseNone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "keys.json")
	before := ringAt(t, path)
	var group errgroup.Group
	for range 6 {
		group.Go(func() error { return keys.Rotate(path, keys.Signing, time.Now()) })
	}
	require.NoError(t, group.Wait())

	after := ringAt(t, path)
	require.Len(t, after.Signing, 7)
	after.Signing = after.Signing[:1]
	assert.Equal(t, before, after)
}

func TestOldTokenKeysCanBeDroppedButSigningKeysCannot(t *testing.T) {
	path := filepath.Join(t.TempDir(), "keys.json")
	ringAt(t, path)
	for _, purpose := range []keys.Purpose{keys.Token, keys.Link, keys.Signing} {
		require.NoError(t, keys.Rotate(path, purpose, time.Now()))
	}
	want := ringAt(t, path)
	want.Token = want.Token[1:]

	require.NoError(t, keys.DropOld(path, keys.Token))
	require.ErrorIs(t, keys.DropOld(path, keys.Signing), keys.ErrSigningKeysStay)
	assert.Equal(t, want, ringAt(t, path))
}

func TestRotationFollowsALinkAndKeepsTheFilesMode(t *testing.T) {
	path, link := filepath.Join(t.TempDir(), "keys.json"), filepath.Join(t.TempDir(), "link.json")
	ringAt(t, path)
	require.NoError(t, os.Chmod(path, 0o400))
	require.NoError(t, os.Symlink(path, link))
	require.NoError(t, keys.Rotate(link, keys.Link, time.Now()))

	assert.Len(t, ringAt(t, path).Link, 2)
	info, err := os.Stat(path)
	require.NoError(t, err)
	assert.Equal(t, fs.FileMode(0o400), info.Mode())
}

func TestRotationNeedsAKeyFileAndAKnownPurpose(t *testing.T) {
	path := filepath.Join(t.TempDir(), "keys.json")
	require.ErrorIs(t, keys.Rotate(path, keys.Token, time.Now()), fs.ErrNotExist)
	require.EqualError(t, keys.Rotate(path, "tokens", time.Now()), `there are no "tokens" keys: choose signing, token or link`)
}
