package store

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/audit"
	"github.com/holdfast-api/holdfast/internal/domain/fault"
)

// Pass is the result of the access check without a transaction, for the two calls that
// are made most: an evaluation, and the detail of a pack. Its rights were read after its
// request came, like those of a Scope. Requests that wait together share the round trip.
type Pass struct {
	View
	Actor audit.Actor
	// Pack is the pack that was asked for, if any.
	Pack *ReviewPack
}

type passRequest struct {
	caller access.Call
	packID int64

	pass Pass
	err  error
}

// Admit is the access check of Enter, alone. With a packID it also reads that pack, as Tenant.Pack would.
func (db *DB) Admit(ctx context.Context, call access.Call, packID int64) (*Pass, error) {
	call.RequestID, call.Surface = "", "" // so that the same caller's requests compare equal
	request := &passRequest{caller: call, packID: packID}
	if err := db.passes.do(ctx, request); err != nil {
		return nil, err
	}
	if request.err == nil && packID != 0 && request.pass.Pack == nil {
		return nil, fault.Absent()
	}
	request.pass.Now = db.Now()
	return &request.pass, request.err
}

// Row security has confined this to the caller's workspace; the environment is checked on the result.
const packsByID = `SELECT review_packs.*, env.held AS environment_held` + packColumns + `
	FROM review_packs JOIN managed_environments env ON env.id = review_packs.managed_environment_id
	CROSS JOIN (SELECT $2::timestamptz AS now) clock ` + packJoins + ` WHERE review_packs.id = ANY($1)`

func (db *DB) admitAll(ctx context.Context, requests []*passRequest) {
	byCaller := map[access.Call][]*passRequest{}
	for _, r := range requests {
		byCaller[r.caller] = append(byCaller[r.caller], r)
	}
	err := db.pipeline(ctx, func(batch *pgx.Batch) {
		for caller, theirs := range byCaller {
			db.queueAdmission(batch, caller, theirs)
		}
	})
	for _, r := range requests {
		r.err = fault.First(err, r.err)
	}
}

func (db *DB) queueAdmission(batch *pgx.Batch, caller access.Call, requests []*passRequest) {
	var scope *Scope
	batch.Queue(enterSQL, db.enterArgs(caller, NoLock)...).QueryRow(func(row pgx.Row) (err error) {
		scope, err = db.admit(caller, row.Scan)
		for _, r := range requests {
			if r.err = err; err == nil {
				r.pass = Pass{View: scope.View, Actor: scope.Actor}
			}
		}
		return nil // one caller's refusal is not the others'
	})
	ids := slices.DeleteFunc(columnOf(requests, func(r *passRequest) int64 { return r.packID }), func(id int64) bool { return id == 0 })
	if len(ids) == 0 {
		return
	}
	batch.Queue(packsByID, ids, db.Now()).Query(func(rows pgx.Rows) error {
		packs, err := pgx.CollectRows(rows, pgx.RowToAddrOfStructByNameLax[packRow])
		for _, r := range requests {
			for _, p := range packs {
				if p.ID == r.packID && scope != nil && scope.sees(&p.ReviewPack) {
					r.pass.Pack = &p.ReviewPack
				}
			}
		}
		return err
	})
}

// packRow has a place for the one column that the model does without.
type packRow struct {
	ReviewPack
	Held bool
}

// sees is the condition of Tenant.packs, for a row that has been read.
func (t *Tenant) sees(p *ReviewPack) bool {
	shown := p.Published && p.LinePackID != nil && *p.LinePackID == p.ID
	return p.Place() == t.Place() && (shown || !t.publishedOnly)
}
