// Package merkle grows an RFC 6962 tree in constant memory. The hashing is
// golang.org/x/mod/sumdb/tlog's; this package only keeps the tree's right edge.
package merkle

import (
	"math/bits"

	"golang.org/x/mod/sumdb/tlog"
)

// Tree is the right edge of a tree. The zero value is the empty tree.
type Tree struct {
	size int64
	// edge holds the root of each complete subtree, the largest first: one per set bit of size.
	edge []tlog.Hash
}

// Resume loads the edge of a tree of this size from its stored hashes.
func Resume(size int64, stored tlog.HashReader) (*Tree, error) {
	var indexes []int64
	for level := 62; level >= 0; level-- {
		if size>>level&1 == 1 {
			indexes = append(indexes, tlog.StoredHashIndex(level, size>>level-1))
		}
	}
	edge, err := stored.ReadHashes(indexes)
	return &Tree{size: size, edge: edge}, err
}

// Size is the number of leaves.
func (t *Tree) Size() int64 { return t.size }

// Append adds a leaf. It returns the hashes to store with it, joined: the
// leaf's own, then that of each subtree that it completes, smallest first.
func (t *Tree) Append(leaf []byte) []byte {
	hash := tlog.RecordHash(leaf)
	stored := append([]byte(nil), hash[:]...)
	for range bits.TrailingZeros64(^uint64(t.size)) { //nolint:gosec // a size is never negative
		last := len(t.edge) - 1
		hash, t.edge = tlog.NodeHash(t.edge[last], hash), t.edge[:last]
		stored = append(stored, hash[:]...)
	}
	t.edge = append(t.edge, hash)
	t.size++
	return stored
}

// Root is the hash of the whole tree.
func (t *Tree) Root() tlog.Hash {
	if t.size == 0 {
		empty, _ := tlog.TreeHash(0, nil) // reads nothing, so it cannot fail
		return empty
	}
	root := t.edge[len(t.edge)-1]
	for i := len(t.edge) - 2; i >= 0; i-- {
		root = tlog.NodeHash(t.edge[i], root)
	}
	return root
}
