package merkle_test

import (
	"crypto/sha256"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/mod/sumdb/tlog"

	"github.com/holdfast-api/holdfast/pkg/merkle"
)

func TestATreeAgreesWithTlogAtEverySizeAndAfterResuming(t *testing.T) {
	var stored []tlog.Hash
	reader := tlog.HashReaderFunc(func(indexes []int64) (hashes []tlog.Hash, _ error) {
		for _, i := range indexes {
			hashes = append(hashes, stored[i])
		}
		return hashes, nil
	})
	var grown merkle.Tree
	assert.Equal(t, tlog.Hash(sha256.Sum256(nil)), grown.Root())
	for n := range int64(130) {
		leaf := fmt.Append(nil, "leaf ", n)
		resumed, err := merkle.Resume(n, reader)
		require.NoError(t, err)
		added, err := tlog.StoredHashes(n, leaf, reader)
		require.NoError(t, err)
		stored = append(stored, added...)
		var joined []byte
		for _, hash := range added {
			joined = append(joined, hash[:]...)
		}
		root, err := tlog.TreeHash(n+1, reader)
		require.NoError(t, err)

		for _, tree := range []*merkle.Tree{&grown, resumed} {
			require.Equal(t, joined, tree.Append(leaf))
			require.Equal(t, root, tree.Root())
		}
	}
}
