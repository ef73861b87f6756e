package store

import (
	"context"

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
