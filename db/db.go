// Package db embeds the SQL migrations.
package db

import "embed"

// Migrations holds the files under migrations/, for golang-migrate.
//
//go:embed migrations/*.sql
var Migrations embed.FS
