package store

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/audit"
	"github.com/holdfast-api/holdfast/internal/postgres"
)

// caller is what the access check read. It is the zero value for someone who is not a member.
type caller struct {
	View
	actor    audit.Actor
	memberID int64
}

func (c caller) facts() access.Facts {
	return access.Facts{Member: c.memberID != 0, Rights: c.Rights, EnvironmentID: c.Environment.ID}
}

type accessCheck struct {
	call   access.Call
	caller caller
	err    error
}

// checkAccess reads the caller's rights as they are now, and gives the 404 unless the call is in their reach.
// Checks that wait together share a statement, on a connection that no workspace can use up.
func (db *DB) checkAccess(ctx context.Context, call access.Call) (caller, error) {
	check := &accessCheck{call: call}
	if err := db.accessChecks.Do(ctx, check); err != nil {
		return caller{}, err
	}
	if check.err != nil {
		return caller{}, check.err
	}
	return check.caller, access.Judge(call, check.caller.facts())
}

// CheckAccess is the access check alone, for a request that must not be read before it. It returns the call's workspace.
func (db *DB) CheckAccess(ctx context.Context, call access.Call) (workspaceID int64, err error) {
	c, err := db.checkAccess(ctx, call)
	return c.Workspace.ID, err
}

// checkAll reads all of the callers with one statement.
func (db *DB) checkAll(ctx context.Context, checks []*accessCheck) {
	type c = *accessCheck
	err := db.pool.Bare(ctx).Send(postgres.PlanOnce, func(batch *pgx.Batch) {
		batch.Queue(`SELECT * FROM holdfast_callers($1, $2, $3, $4, $5, $6, $7, $8, $9)`, db.pool.Role(),
			columnOf(checks, func(c c) string { return c.call.Principal.Issuer }),
			columnOf(checks, func(c c) string { return c.call.Principal.Subject }),
			columnOf(checks, func(c c) int64 { return c.call.Principal.MemberID }),
			columnOf(checks, func(c c) string { return c.call.Principal.TokenNonce }),
			columnOf(checks, func(c c) string { return string(c.call.Workspace) }),
			columnOf(checks, func(c c) int64 { return c.call.Workspace.ID() }),
			columnOf(checks, func(c c) string { return string(c.call.Environment) }),
			columnOf(checks, func(c c) int64 { return c.call.Environment.ID() }),
		).Query(func(rows pgx.Rows) error {
			for rows.Next() {
				var (
					found caller
					n     int
				)
				if err := found.scan(rows, &n); err != nil {
					return err
				}
				checks[n-1].caller = found
			}
			return rows.Err()
		})
	})
	for _, check := range checks {
		check.err = err
	}
}

// queueEnter adds the statement that takes a caller's lock, reads them once it holds that, and confines the transaction to their workspace.
func (db *DB) queueEnter(batch *pgx.Batch, call access.Call, lock Lock, c *caller) {
	who := call.Principal
	batch.Queue(`SELECT * FROM holdfast_enter($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)`,
		db.pool.Role(), string(lock), who.Issuer, who.Subject, who.MemberID, who.TokenNonce,
		string(call.Workspace), call.Workspace.ID(), string(call.Environment), call.Environment.ID(),
	).QueryRow(func(row pgx.Row) error {
		if err := c.scan(row); !errors.Is(err, pgx.ErrNoRows) {
			return err
		}
		return nil
	})
}

// scan reads the columns of holdfast_caller, and then any more that the row has.
func (c *caller) scan(row pgx.Row, more ...any) error {
	err := row.Scan(append([]any{
		&c.Workspace.ID, &c.Workspace.Slug, &c.Workspace.Name, (*string)(&c.Rights.Posture), &c.RulesVersion,
		&c.actor.UserID, &c.actor.Issuer, &c.actor.Subject, &c.actor.Name,
		&c.memberID, (*string)(&c.Rights.Role), &c.Rights.AllEnvironments, &c.Rights.EnvironmentIDs,
		&c.Environment.ID, &c.Environment.Slug, &c.Environment.Name, &c.EnvironmentHolds,
	}, more...)...)
	if c.actor.Kind = audit.Member; c.actor.Issuer == access.ServiceIssuer {
		c.actor.Kind = audit.ServiceAccount
	}
	return err
}
