package store_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/store"
	"github.com/holdfast-api/holdfast/internal/testdb"
)

func TestEachResultOnAConnectionIsReadByItsOwnColumns(t *testing.T) {
	db := open(t, filled(t).URL(testdb.Owner), 1)
	require.NoError(t, db.Run(t.Context(), store.Unit{Call: owner, Need: access.WorkspaceView, Do: func(s *store.Scope) error {
		for _, c := range []struct {
			columns string
			want    store.Owned
		}{
			{"1::bigint AS id, NULL::bigint AS workspace_id", store.Owned{ID: 1}},
			{"2::bigint AS id, 3::bigint AS workspace_id", store.Owned{ID: 2, WorkspaceID: 3}},
			{"4::bigint AS workspace_id, 5::bigint AS id", store.Owned{ID: 5, WorkspaceID: 4}},
			{"6::smallint AS workspace_id, NULL::bigint AS id", store.Owned{WorkspaceID: 6}},
			{"7::smallint AS workspace_id, 8::bigint AS id, 9 AS unknown", store.Owned{ID: 8, WorkspaceID: 7}},
		} {
			got, err := s.OwnedFrom(c.columns)
			require.NoError(t, err, c.columns)
			assert.Equal(t, c.want, *got, c.columns)
		}
		return nil
	}}))
}
