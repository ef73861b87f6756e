package verify_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/pkg/verify"
)

func TestACheckpointIsAnOriginASizeAndARoot(t *testing.T) {
	assert.Equal(t, "holdfast/v1/"+installation+"/workspaces/7\n0\n47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=\n", must(trail{}.checkpoint().Text()))
}

func TestACheckpointThatCannotBeTrustedIsRefused(t *testing.T) {
	text := must(newTrail(5).checkpoint().Text())
	for _, c := range []struct {
		note    string
		kind    error
		message string
	}{
		{strings.Replace(provider.sign(text), "\n5\n", "\n4\n", 1), verify.ErrAltered, `does not match its signature by "provider"`},
		{stranger.sign(text), verify.ErrUnknownKey, `signed by "stranger"`},
		{newKey("provider", 9).sign(text), verify.ErrUnknownKey, `signed by "provider"`},
		{text, verify.ErrMalformed, "not a signed note"},
		{provider.sign(verify.ManifestText(nil)), verify.ErrMalformed, "not a Holdfast checkpoint"},
		{provider.sign(strings.Replace(text, "\n5\n", "\n05\n", 1)), verify.ErrMalformed, "not a Holdfast checkpoint"},
		{provider.sign(strings.Replace(text, "/v1/", "/v2/", 1)), verify.ErrMalformed, "format version 2"},
		{strings.Repeat("a", 1<<20), verify.ErrMalformed, "larger than the limit"},
	} {
		_, err := verify.OpenCheckpoint([]byte(c.note), trusted)
		requireRefused(t, err, c.kind, c.message)
	}
}

func TestNoKeysTrustNothing(t *testing.T) {
	_, err := verify.OpenCheckpoint([]byte(provider.checkpoint(trail{}.checkpoint())), verify.Keys{})
	require.ErrorIs(t, err, verify.ErrUnknownKey)
}

func TestKeysMayBeRepeatedAndSpacedOut(t *testing.T) {
	keys := must(verify.ParseKeys(strings.NewReader("\n" + provider.public + " \r\n\r\n\ufeff" + stranger.public + "\n" + provider.public)))
	for _, signer := range []key{provider, stranger} {
		_, err := verify.OpenCheckpoint([]byte(signer.checkpoint(trail{}.checkpoint())), keys)
		require.NoError(t, err)
	}
}

func TestABadListOfKeysIsRefusedWithoutBeingQuoted(t *testing.T) {
	for text, message := range map[string]string{
		"":                                       "is empty",
		provider.public + "\n" + `{"a":"hush"}`:  "line 2 is not a public key",
		provider.public[:len(provider.public)-4]: "line 1 is not a public key",
	} {
		_, err := verify.ParseKeys(strings.NewReader(text))
		requireRefused(t, err, verify.ErrMalformed, message)
		assert.NotContains(t, err.Error(), "hush")
	}
}

func TestAnyKindOfProofServesAsAnOlderCheckpointOnceItVerifies(t *testing.T) {
	events := newTrail(3)
	for _, file := range [][]byte{
		[]byte(provider.checkpoint(events.checkpoint())), newPack(provider).zip(), events.receipt(2).bytes(), []byte(events.export(provider).String()),
	} {
		assert.Equal(t, events.checkpoint(), must(verify.CheckpointIn(bytes.NewReader(file), int64(len(file)), trusted)))
		_, err := verify.CheckpointIn(bytes.NewReader(file), int64(len(file)), verify.Keys{})
		require.ErrorIs(t, err, verify.ErrUnknownKey)
	}
}
