package store

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"

	"gorm.io/gorm"
)

// chunkSize is part of the stored format: a reader finds an offset by dividing by it.
const chunkSize = 256 << 10

type chunkWriter struct {
	t          *Tenant
	snapshotID int64
	written    int64
	pending    []byte
}

func (t *Tenant) writeChunks(snapshotID int64, write func(io.Writer) error) (size int64, sha string, err error) {
	chunks, hash := &chunkWriter{t: t, snapshotID: snapshotID}, sha256.New()
	if err := write(io.MultiWriter(chunks, hash)); err != nil {
		return 0, "", err
	}
	if len(chunks.pending) > 0 {
		err = chunks.flush(len(chunks.pending))
	}
	return chunks.written, hex.EncodeToString(hash.Sum(nil)), err
}

func (w *chunkWriter) Write(p []byte) (int, error) {
	w.pending = append(w.pending, p...)
	for len(w.pending) >= chunkSize {
		if err := w.flush(chunkSize); err != nil {
			return 0, err
		}
	}
	return len(p), nil
}

func (w *chunkWriter) flush(n int) error {
	_, err := w.t.tx.Statement.ConnPool.ExecContext(w.t.Context(), `INSERT INTO evidence_snapshot_chunks VALUES ($1, $2, $3, $4, $5)`,
		w.t.Workspace.ID, w.t.Environment.ID, w.snapshotID, w.written/chunkSize, w.pending[:n])
	w.written += int64(n)
	w.pending = append(w.pending[:0], w.pending[n:]...)
	return err
}

// SnapshotContent opens a snapshot's document. Read it after the transaction has
// ended: each piece takes a connection of its own, so a slow reader holds none.
func (t *Tenant) SnapshotContent(s *Snapshot) *io.SectionReader {
	return io.NewSectionReader(&chunkReader{ctx: t.Context(), db: t.db, snapshot: s, position: -1}, 0, s.ContentSize)
}

type chunkReader struct {
	ctx      context.Context //nolint:containedctx // ReadAt takes none
	db       *DB
	snapshot *Snapshot
	position int64
	chunk    []byte
}

func (r *chunkReader) ReadAt(p []byte, offset int64) (n int, err error) {
	for n < len(p) {
		at := offset + int64(n)
		if err := r.load(at / chunkSize); err != nil {
			return n, err
		}
		if at%chunkSize >= int64(len(r.chunk)) {
			return n, fmt.Errorf("the content of snapshot %d ends early", r.snapshot.ID)
		}
		n += copy(p[n:], r.chunk[at%chunkSize:])
	}
	return n, nil
}

func (r *chunkReader) load(position int64) error {
	if position == r.position {
		return nil
	}
	return r.db.transact(r.ctx, func(tx *gorm.DB) error {
		if err := r.db.confine(tx, r.snapshot.WorkspaceID); err != nil {
			return err
		}
		err := tx.Statement.ConnPool.QueryRowContext(r.ctx,
			`SELECT content FROM evidence_snapshot_chunks WHERE evidence_snapshot_id = $1 AND position = $2`,
			r.snapshot.ID, position).Scan(&r.chunk)
		if err != nil {
			return fmt.Errorf("read snapshot %d: %w", r.snapshot.ID, err)
		}
		r.position = position
		return nil
	})
}
