package store

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/holdfast-api/holdfast/internal/domain/fault"
)

type commitRequest struct {
	evaluation *Evaluation
	err        error
}

// CommitEvaluation stores e and counts it, together with the others that are waiting. It
// returns only after their commit. Call PrepareEvaluations first, and not under Once.
func (db *DB) CommitEvaluation(ctx context.Context, pass *Pass, e *Evaluation) error {
	e.stamp(pass.View, pass.Actor)
	request := &commitRequest{evaluation: e}
	if err := db.commits.do(ctx, request); err != nil {
		return err
	}
	return request.err
}

// confineCommit lets the transaction reach the evaluations of the listed workspaces, and nothing else.
const confineCommit = `SELECT set_config('holdfast.committing', $1::bigint[]::text, true), CASE WHEN $2 <> '' THEN set_config('role', $2, true) END`

func (db *DB) commitAll(ctx context.Context, requests []*commitRequest) {
	rows := columnOf(requests, func(r *commitRequest) *Evaluation { return r.evaluation })
	err := db.pipeline(ctx, func(batch *pgx.Batch) {
		batch.Queue(confineCommit, columnOf(rows, func(e *Evaluation) int64 { return e.WorkspaceID }), db.role)
		batch.Queue(insertEvaluations, evaluationArgs(rows, sharedSlot)...).Query(func(result pgx.Rows) error {
			ids, err := pgx.CollectRows(result, pgx.RowTo[int64])
			for i, id := range ids { // ids are drawn in the order of the rows
				rows[i].ID = id
			}
			return err
		})
	})
	// PostgreSQL refused something and rolled all of it back. One bad row must not fail its neighbours.
	if _, refused := errors.AsType[*pgconn.PgError](err); refused && fault.CodeOf(err) == fault.Internal && len(requests) > 1 {
		db.commitAll(ctx, requests[:len(requests)/2])
		db.commitAll(ctx, requests[len(requests)/2:])
		return
	}
	for _, r := range requests {
		r.err = err
	}
}
