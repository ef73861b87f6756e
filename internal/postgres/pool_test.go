package postgres_test

import (
	"encoding/json"
	"fmt"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/postgres"
	"github.com/holdfast-api/holdfast/internal/testdb"
)

// pgx and the decoder both use their buffers again, and the next row in them may be another workspace's.
func TestWhatWasReadFromJSONBOutlastsLaterRows(t *testing.T) {
	type document struct {
		Text  string
		Raw   json.RawMessage
		Names map[string]string
	}
	const count = 2000
	var read []document
	session := open(t, testdb.Empty(t).URL(testdb.Owner), 1).Confined(t.Context(), 1, 1)
	defer session.Close()
	require.NoError(t, session.Read(postgres.PlanAsNeeded, postgres.Query{
		SQL: `SELECT jsonb_build_object('Text', 'text ' || n, 'Raw', jsonb_build_array(n), 'Names', jsonb_build_object('key ' || n, '"' || n))
			FROM generate_series(0, $1 - 1) n`,
		Args: []any{count},
		Read: func(rows pgx.Rows) error {
			for rows.Next() {
				var d document
				if err := rows.Scan(&d); err != nil {
					return err
				}
				read = append(read, d)
			}
			return rows.Err()
		},
	}))
	require.Len(t, read, count)
	for n, got := range read {
		require.Equal(t, document{
			fmt.Sprint("text ", n), fmt.Appendf(nil, "[%d]", n), map[string]string{fmt.Sprint("key ", n): fmt.Sprint(`"`, n)},
		}, got)
	}
}
