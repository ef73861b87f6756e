package store_test

import (
	"context"
	"database/sql"
	"fmt"
	"net/url"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/fault"
	"github.com/holdfast-api/holdfast/internal/store"
	"github.com/holdfast-api/holdfast/internal/testdb"
)

func column(t *testing.T, db interface {
	QueryContext(context.Context, string, ...any) (*sql.Rows, error)
}, query string,
) (values []string) {
	t.Helper()
	rows, err := db.QueryContext(t.Context(), query)
	require.NoError(t, err)
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		var value string
		require.NoError(t, rows.Scan(&value))
		values = append(values, value)
	}
	require.NoError(t, rows.Err())
	return values
}

// asRequest hands fn the very transaction that a request of the demo workspace runs in.
func asRequest(t *testing.T, db *store.DB, fn func(*sql.Tx) error) error {
	return db.Run(t.Context(), store.Unit{Call: owner, Need: access.WorkspaceView, Do: func(s *store.Scope) error {
		tx, err := s.SQL()
		require.NoError(t, err)
		return fn(tx)
	}})
}

func TestAnUnfilteredQueryOnARequestsConnectionSeesOneWorkspace(t *testing.T) {
	database := filled(t)
	admin := database.Admin(t)
	tables := column(t, admin, `SELECT relname FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
		WHERE attname = 'workspace_id' AND relkind IN ('r', 'p') AND NOT relispartition`)
	require.Greater(t, len(tables), 10)

	for _, login := range []testdb.Login{testdb.Superuser, testdb.Owner} {
		db := open(t, database.URL(login), 1) // one connection, so that a setting which outlives its transaction shows
		_, err := db.Memberships(t.Context(), owner.Principal, store.Page{Limit: 1})
		require.NoError(t, err)

		require.NoError(t, asRequest(t, db, func(tx *sql.Tx) error {
			for _, table := range tables {
				all := "SELECT workspace_id FROM " + table
				assert.Equal(t, column(t, admin, all+" WHERE workspace_id = 2"), column(t, tx, all), "%s as %s", table, login)
			}
			assert.Equal(t, []string{"demo"}, column(t, tx, `SELECT slug FROM workspaces`))
			assert.Empty(t, column(t, tx, `SELECT subject FROM users WHERE subject LIKE 'other-%'`))
			assert.Equal(t, []string{"2"}, column(t, tx, `WITH u AS (UPDATE reviews SET title = title RETURNING workspace_id) SELECT DISTINCT * FROM u`))
			return nil
		}))
		err = asRequest(t, db, func(tx *sql.Tx) error {
			_, err := tx.ExecContext(t.Context(), `INSERT INTO managed_environments (workspace_id, slug, name, created_at) VALUES (1, 'x', 'x', now())`)
			return err
		})
		require.ErrorContains(t, err, "row-level security")
	}
}

func TestASharedCommitReachesOnlyTheEvaluationsOfItsWorkspaces(t *testing.T) {
	database := filled(t)
	for _, login := range []testdb.Login{testdb.Superuser, testdb.Owner} {
		tx, err := open(t, database.URL(login), 1).BeginSharedCommit(t.Context(), 2, 3)
		require.NoError(t, err)
		assert.Equal(t, []string{"2"}, column(t, tx, `SELECT workspace_id FROM governance_evaluations UNION SELECT workspace_id FROM evaluation_rollups`))
		assert.Empty(t, column(t, tx, `SELECT id FROM review_packs`))
		_, err = tx.ExecContext(t.Context(), `INSERT INTO evaluation_rollups VALUES (DEFAULT, 1, 1, now(), 'x', 'ALLOW', 0, 1)`)
		require.ErrorContains(t, err, "row-level security")
		require.NoError(t, tx.Rollback())
	}
}

func TestOutsideAnyScopeTheOwnersConnectionSeesNothing(t *testing.T) {
	db := open(t, filled(t).URL(testdb.Owner), 1)
	require.NoError(t, asRequest(t, db, func(*sql.Tx) error { return nil }))
	assert.Empty(t, column(t, db.Pool().SQL(), `SELECT slug FROM workspaces`))
}

func TestTheAccessCheckLeavesNoWorkspaceInSight(t *testing.T) {
	database := filled(t)
	for _, login := range []testdb.Login{testdb.Superuser, testdb.Owner} {
		pool := open(t, database.URL(login), 1).Pool()
		tx, err := pool.SQL().BeginTx(t.Context(), nil)
		require.NoError(t, err)
		found := column(t, tx, fmt.Sprintf(`SELECT n || workspace_slug FROM holdfast_callers('%s', '{%s,%[2]s}', '{stranger,%s}',
			'{0,0}', '{"",""}', '{demo,demo}', '{0,0}', '{"",""}', '{0,0}')`, pool.Role(), owner.Principal.Issuer, owner.Principal.Subject))
		assert.Equal(t, []string{"2demo"}, found, login)
		assert.Empty(t, column(t, tx, `SELECT slug FROM workspaces`), login)
		require.NoError(t, tx.Rollback())
	}
}

func TestAServerRefusesADatabaseWhereRowSecurityWouldNotHold(t *testing.T) {
	database := testdb.Migrated(t)
	admin := database.Admin(t)
	execute(t, admin, `ALTER TABLE review_packs NO FORCE ROW LEVEL SECURITY`)
	require.ErrorContains(t, open(t, database.URL(testdb.Owner), 4).Pool().Migrate(t.Context()), "it is off for the tables [review_packs]")

	// This user skips row security, and may not take on the role that does not.
	execute(t, admin, `CREATE ROLE bypasser LOGIN BYPASSRLS PASSWORD 'test' IN ROLE owner`)
	bypasser, err := url.Parse(database.URL(testdb.Owner))
	require.NoError(t, err)
	bypasser.User = url.UserPassword("bypasser", "test")
	require.ErrorContains(t, open(t, bypasser.String(), 4).Pool().Migrate(t.Context()), "row-level security would not be in force")
}

func TestAUseCaseThatChecksNoCapabilityIsRolledBack(t *testing.T) {
	database := filled(t)
	db := open(t, database.URL(testdb.Owner), 1)
	unit := store.Unit{Call: owner, Lock: store.Exclusive, Do: func(s *store.Scope) error {
		return s.Environments().Create(&store.Environment{Slug: "unjudged", Name: "Unjudged"})
	}}
	require.ErrorContains(t, db.Run(t.Context(), unit), "checked no capability")
	unit.Call.Principal.Subject, unit.Need = "auditor", access.EnvironmentManage
	assert.Equal(t, fault.MissingCapability, fault.CodeOf(db.Run(t.Context(), unit)), "the unit checks it, though the use case does not")
	assert.Empty(t, column(t, database.Admin(t), `SELECT id FROM managed_environments WHERE slug = 'unjudged'`))
}

func TestAReadWithNoTransactionIsConfinedTooAndLeavesNoSettingBehind(t *testing.T) {
	database := filled(t)
	for _, login := range []testdb.Login{testdb.Superuser, testdb.Owner} {
		db := open(t, database.URL(login), 1)
		require.NoError(t, db.Run(t.Context(), store.Unit{Call: owner, Need: access.WorkspaceView, Do: func(s *store.Scope) error {
			slugs, err := s.UnfilteredSlugs()
			assert.Equal(t, []string{"demo"}, slugs, login)
			assert.Equal(t, []string{""}, column(t, db.Pool().SQL(), `SELECT current_setting('holdfast.workspace_id')`), "it holds no connection")
			return err
		}}))
	}
}

func TestARowCannotNameAnEnvironmentOfAnotherWorkspace(t *testing.T) {
	_, err := filled(t).Admin(t).ExecContext(t.Context(), `INSERT INTO unfinished_files (workspace_id, managed_environment_id, created_at, path)
		SELECT 2, min(id), now(), 'x' FROM managed_environments WHERE workspace_id = 1`)
	require.ErrorContains(t, err, "violates foreign key constraint")
}
