package postgres_test

import (
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/postgres"
	"github.com/holdfast-api/holdfast/internal/testdb"
)

// lookUp returns the first column of at most so many rows.
func lookUp(t *testing.T, pool *postgres.Pool, workspaceID int64, most int, sql string, args ...any) (found []string, err error) {
	t.Helper()
	session := pool.Confined(t.Context(), workspaceID, postgres.Share(workspaceID))
	defer session.Close()
	err = session.LookUp(postgres.Query{SQL: sql, Args: args, Read: func(rows pgx.Rows) error {
		for found = nil; len(found) < most && rows.Next(); {
			found = append(found, string(rows.RawValues()[0]))
		}
		return rows.Err()
	}})
	return found, err
}

// together makes calls while a round trip of workspace 1 is under way, so that their lookups share the next.
func together(t *testing.T, pool *postgres.Pool, calls int, call func(n int), meanwhile func()) {
	t.Helper()
	var all sync.WaitGroup
	defer all.Wait()
	reading, release := make(chan struct{}), make(chan struct{})
	defer close(release)
	all.Go(func() {
		assert.NoError(t, pool.Confined(t.Context(), 1, 1).LookUp(postgres.Query{SQL: `SELECT 1`, Read: func(pgx.Rows) error {
			close(reading)
			<-release
			return nil
		}}))
	})
	<-reading
	for n := range calls {
		all.Go(func() { call(n) })
	}
	require.Eventually(t, func() bool { return pool.LookupsWaiting(1) == calls }, time.Minute, time.Millisecond)
	meanwhile()
}

func TestLookupsThatTravelTogetherEachGetTheirOwnRows(t *testing.T) {
	pool := open(t, testdb.Empty(t).URL(testdb.Owner), 5)
	var (
		mu     sync.Mutex
		starts = map[string]bool{}
	)
	together(t, pool, 24, func(n int) {
		// Some find nothing, and some leave rows unread.
		rows, read := n%4, n%3+1
		found, err := lookUp(t, pool, 1, read, `SELECT $1 || '/' || i FROM generate_series(1, $2) i`, fmt.Sprint("$2's ", n), int64(rows))
		var want []string
		for i := range min(rows, read) {
			want = append(want, fmt.Sprint("$2's ", n, "/", i+1))
		}
		assert.Equal(t, want, found)
		assert.NoError(t, err)
	}, func() {})

	together(t, pool, 8, func(n int) {
		found, err := lookUp(t, pool, 1, 1, `SELECT statement_timestamp()::text WHERE $1 >= 0`, int64(n))
		mu.Lock()
		defer mu.Unlock()
		if assert.NoError(t, err) && assert.Len(t, found, 1) {
			starts[found[0]] = true
		}
	}, func() {})
	assert.Len(t, starts, 1, "they were one statement")
}

func TestALookupThatFailsOrWaitsAffectsNoOther(t *testing.T) {
	pool := open(t, testdb.Empty(t).URL(testdb.Owner), 5)
	const divide = `SELECT current_setting('holdfast.workspace_id') || ':' || 12 / $1`
	together(t, pool, 4, func(n int) {
		found, err := lookUp(t, pool, 1, 1, divide, int64(n))
		if n == 0 {
			assert.ErrorContains(t, err, "division by zero")
			return
		}
		assert.Equal(t, []string{fmt.Sprint("1:", 12/n)}, found)
		assert.NoError(t, err)
	}, func() {
		found, err := lookUp(t, pool, 2, 1, divide, int64(1))
		require.NoError(t, err)
		assert.Equal(t, []string{"2:12"}, found, "another workspace neither waits nor shares the setting")
	})
}

func TestALookupIsPlannedForATableThatWillGrow(t *testing.T) {
	pool := open(t, testdb.Empty(t).URL(testdb.Owner), 1)
	_, err := pool.SQL().ExecContext(t.Context(), `CREATE TABLE small (id bigint PRIMARY KEY, name text); INSERT INTO small VALUES (1); ANALYZE small`)
	require.NoError(t, err)
	const explain = `EXPLAIN SELECT * FROM small WHERE id = 1`
	plan, err := lookUp(t, pool, 1, 1, explain)
	require.NoError(t, err)
	assert.Contains(t, plan[0], "Index Scan")

	var afterwards string
	require.NoError(t, pool.SQL().QueryRowContext(t.Context(), explain).Scan(&afterwards))
	assert.Contains(t, afterwards, "Seq Scan", "other statements on the connection are planned as usual")
}
