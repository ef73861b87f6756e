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

func TestServersThatStartTogetherShareOnePrivateKeyFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "keys.json")
	rings := make([]keys.Ring, 8)
	var group errgroup.Group
	for i := range rings {
		group.Go(func() (err error) { rings[i], err = keys.LoadOrCreate(path, time.Now()); return err })
	}
	require.NoError(t, group.Wait())
	for _, ring := range rings {
		assert.Equal(t, rings[0], ring)
	}
	assert.NotEqual(t, rings[0].Token.Current().Secret, rings[0].Link.Current().Secret)

	info, err := os.Stat(path)
	require.NoError(t, err)
	assert.Equal(t, fs.FileMode(0o600), info.Mode())
	assert.ErrorIs(t, keys.Create(path, time.Now()), fs.ErrExist)
}

func TestADamagedKeyFileIsRefusedAndNeverReplaced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "keys.json")
	for _, content := range []string{"", `{"version": 2}`, `{"version": 1}`, `{"version": 1, "token": [{"id": "a", "secret": "c2hvcnQ="}]}`} {
		require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
		_, err := keys.LoadOrCreate(path, time.Now())
		require.ErrorContains(t, err, path)
		kept, err := os.ReadFile(filepath.Clean(path))
		require.NoError(t, err)
		assert.Equal(t, content, string(kept))
	}
}
