package signing_test

import (
	"crypto/ed25519"
	"encoding/base64"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/mod/sumdb/tlog"

	"github.com/holdfast-api/holdfast/internal/keys"
	"github.com/holdfast-api/holdfast/internal/signing"
	"github.com/holdfast-api/holdfast/pkg/verify"
)

const installation = "0b9f6c1e-52a4-4d7b-9c3e-7f1a2b3c4d5e"

func TestWhatARotatedKeySignedStillVerifies(t *testing.T) {
	path := filepath.Join(t.TempDir(), "keys.json")
	want := verify.Checkpoint{InstallationID: installation, WorkspaceID: 7, Tree: tlog.Tree{N: 3, Hash: tlog.Hash{1}}}
	sign := func() (string, []string) {
		ring, err := keys.LoadOrCreate(path, time.Now())
		require.NoError(t, err)
		signer, err := signing.New(ring.Signing)
		require.NoError(t, err)
		signed, err := signer.Checkpoint(want.InstallationID, want.WorkspaceID, want.Tree)
		require.NoError(t, err)
		return signed, signer.PublicKeys()
	}
	open := func(signed string, public []string) (verify.Checkpoint, error) {
		trusted, err := verify.ParseKeys(strings.NewReader(strings.Join(public, "\n")))
		require.NoError(t, err)
		return verify.OpenCheckpoint([]byte(signed), trusted)
	}

	before, oldKeys := sign()
	require.NoError(t, keys.Rotate(path, keys.Signing, time.Now()))
	after, allKeys := sign()
	require.Len(t, allKeys, 2)
	assert.Equal(t, oldKeys[0], allKeys[0])

	for _, signed := range []string{before, after} {
		got, err := open(signed, allKeys)
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
	_, err := open(after, oldKeys)
	require.ErrorIs(t, err, verify.ErrUnknownKey)
}

func TestAManifestIsSignedAsTheManualSays(t *testing.T) {
	seed := make([]byte, ed25519.SeedSize)
	signer, err := signing.New(keys.Set{{ID: "example", Secret: seed}})
	require.NoError(t, err)
	signed, err := signer.Manifest([]byte("{}"))
	require.NoError(t, err)

	const text = "holdfast-pack-manifest v1\nsha256 44136fa355b3678a1146ad16f7e8649e94fb4fc21fe77e8310c060f61caaff8a\n"
	encoded, found := strings.CutPrefix(string(signed), text+"\n— holdfast-example ")
	require.True(t, found, string(signed))
	signature, err := base64.StdEncoding.DecodeString(encoded)
	require.NoError(t, err)
	assert.Equal(t, ed25519.Sign(ed25519.NewKeyFromSeed(seed), []byte(text)), signature[4:])
}

func TestNothingIsSignedThatCouldNotBeVerified(t *testing.T) {
	_, err := signing.New(nil)
	require.EqualError(t, err, "there is no signing key")
	_, err = signing.New(keys.Set{{ID: "short", Secret: []byte{1}}})
	require.EqualError(t, err, `signing key "short": its secret must have 32 bytes`)
	_, err = signing.New(keys.Set{{ID: "a b", Secret: make([]byte, ed25519.SeedSize)}})
	require.ErrorContains(t, err, `signing key "a b"`)

	signer, err := signing.New(keys.New(time.Now()).Signing)
	require.NoError(t, err)
	_, err = signer.Checkpoint("", 7, tlog.Tree{})
	require.ErrorContains(t, err, "is not a valid checkpoint")
}
