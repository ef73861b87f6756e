package store

import (
	"context"
	"database/sql"

	"github.com/golang-migrate/migrate/v4"
	"gorm.io/gorm"
)

// CountQueries calls count for each query that GORM runs.
func (db *DB) CountQueries(count func()) error {
	return db.orm.Callback().Query().After("gorm:query").Register("count", func(*gorm.DB) { count() })
}

// MigrateDown undoes every migration.
func (db *DB) MigrateDown(ctx context.Context) error {
	return db.withMigrator(ctx, (*migrate.Migrate).Down)
}

// BeginSharedCommit begins a transaction that is confined as a shared commit of evaluations is.
func (db *DB) BeginSharedCommit(ctx context.Context, workspaceIDs ...int64) (*sql.Tx, error) {
	tx, err := db.pool.BeginTx(ctx, nil)
	if err == nil {
		_, err = tx.ExecContext(ctx, confineCommit, workspaceIDs, db.role)
	}
	return tx, err
}
