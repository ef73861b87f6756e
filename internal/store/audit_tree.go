package store

import (
	"fmt"

	"github.com/lib/pq"
	"golang.org/x/mod/sumdb/tlog"

	"github.com/holdfast-api/holdfast/pkg/merkle"
)

// treeAt loads the right edge of the tree as it stood with size events.
func (t *Tenant) treeAt(size int64) (*merkle.Tree, error) {
	return merkle.Resume(size, tlog.HashReaderFunc(t.readHashes))
}

// readHashes serves tlog from the events' rows. A subtree's hash is kept with its last leaf.
func (t *Tenant) readHashes(indexes []int64) ([]tlog.Hash, error) {
	levels, sequences := make([]int, len(indexes)), make(pq.Int64Array, len(indexes))
	for i, index := range indexes {
		level, n := tlog.SplitStoredHashIndex(index)
		levels[i], sequences[i] = level, (n+1)<<level
	}
	rows, err := byID[AuditEvent](t.inWorkspace(auditEvents).Select("sequence", "hashes"), "sequence", sequences)
	if err != nil {
		return nil, err
	}
	hashes := make([]tlog.Hash, len(indexes))
	for i, level := range levels {
		row := rows[sequences[i]]
		if row == nil || len(row.Hashes) < (level+1)*tlog.HashSize {
			return nil, fmt.Errorf("audit event %d of workspace %d is missing or damaged", sequences[i], t.Workspace.ID)
		}
		hashes[i] = tlog.Hash(row.Hashes[level*tlog.HashSize:])
	}
	return hashes, nil
}
