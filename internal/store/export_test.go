package store

import (
	"context"
	"database/sql"
	"time"

	"gorm.io/gorm"
)

// CountQueries calls count for each query that GORM runs.
func (db *DB) CountQueries(count func()) error {
	return db.orm.Callback().Query().After("gorm:query").Register("count", func(*gorm.DB) { count() })
}

// BeginSharedCommit begins a transaction that is confined as a shared commit of evaluations is.
func (db *DB) BeginSharedCommit(ctx context.Context, workspaceIDs ...int64) (*sql.Tx, error) {
	tx, err := db.pool.SQL().BeginTx(ctx, nil)
	if err == nil {
		_, err = tx.ExecContext(ctx, confineCommit, workspaceIDs, db.pool.Role())
	}
	return tx, err
}

// UnfilteredSlugs reads workspaces as any model is read, but with no filter of its own.
func (t *Tx) UnfilteredSlugs() ([]string, error) {
	workspaces, err := all[Workspace](t.tx)
	return columnOf(workspaces, func(w *Workspace) string { return w.Slug }), err
}

// OwnedFrom reads a row that has only these columns.
func (t *Tx) OwnedFrom(columns string) (*Owned, error) {
	row, _, err := first[Owned](t.tx.Table("(SELECT " + columns + ") AS made").Select("*"))
	return row, err
}

// DueInSQL is what the database makes of a finding's due date.
type DueInSQL struct {
	ID      int64
	Due     *time.Time
	Overdue bool
}

// DueInSQL judges every finding by the SQL that filters, sorts and counts use.
func (t Findings) DueInSQL() ([]*DueInSQL, error) {
	return all[DueInSQL](t.query().Select("findings.id, " + findingDueAt + " AS due, " + findingOverdue + " AS overdue"))
}

// Statement is what is sent to PostgreSQL.
type Statement struct {
	SQL  string
	Args []any
}

func bothWays[T any](l *lookup[T], t *Tx, id int64) [2]Statement {
	kept, built := l.into(t, id, new([]*T)), into(l.query(t, id), new([]*T))
	return [2]Statement{{kept.SQL, kept.Args}, {built.SQL, built.Args}}
}

// Lookups gives each lookup's statement as it is kept, and as it is built in this transaction.
func (t *Tx) Lookups(id int64) [][2]Statement {
	return [][2]Statement{
		bothWays(exceptionByID, t, id), bothWays(findingByID, t, id), bothWays(runByID, t, id), bothWays(packByID, t, id),
		bothWays(policyByID, t, id), bothWays(reportByID, t, id), bothWays(reviewByID, t, id), bothWays(snapshotByReview, t, id),
		bothWays(packByReview, t, id), bothWays(scanByID, t, id), bothWays(snapshotByID, t, id), bothWays(sourceByID, t, id),
	}
}
