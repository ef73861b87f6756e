// Package service is what all use cases share. Each subject has a package below it, whose
// functions read top to bottom: enter, load, authorize, decide, change, record.
package service

import (
	"context"
	"log/slog"
	"time"

	"golang.org/x/mod/sumdb/tlog"

	"github.com/holdfast-api/holdfast/internal/blobs"
	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/fault"
	"github.com/holdfast-api/holdfast/internal/domain/pack"
	"github.com/holdfast-api/holdfast/internal/domain/retention"
	"github.com/holdfast-api/holdfast/internal/jobs"
	"github.com/holdfast-api/holdfast/internal/oidc"
	"github.com/holdfast-api/holdfast/internal/signing"
	"github.com/holdfast-api/holdfast/internal/store"
	"github.com/holdfast-api/holdfast/internal/tokens"
	"github.com/holdfast-api/holdfast/internal/webhook"
)

// Core is what use cases work with.
type Core struct {
	DB     *store.DB
	Bucket *blobs.Bucket
	Jobs   *jobs.Queue
	Tokens *tokens.Authority
	OIDC   *oidc.Verifier
	Signer *signing.Signer
	Log    *slog.Logger

	// InstallationID is shared by the database and its bucket.
	InstallationID string

	Periods       retention.Periods
	PackDefaults  pack.Options
	WebhookPolicy webhook.Policy
	LinkTTL       time.Duration

	// Draining is closed when the server starts to shut down.
	Draining <-chan struct{}
}

// Checkpoint signs the present state of the workspace's trail.
func (c *Core) Checkpoint(t *store.Tenant) (signed string, tree tlog.Tree, err error) {
	if tree, err = t.Tree(); err != nil {
		return "", tree, err
	}
	signed, err = c.Signer.Checkpoint(c.InstallationID, t.Workspace.ID, tree)
	return signed, tree, err
}

// Seen is a result together with the view that it was judged in.
type Seen[T any] struct {
	Value T
	store.View
}

// Read runs a use case that changes nothing.
func Read[T any](ctx context.Context, c *Core, call access.Call, fn func(*store.Scope) (T, error)) (Seen[T], error) {
	return Enter(ctx, c, call, store.NoLock, fn)
}

// Change runs a use case alone in the call's environment or, with none, in its workspace.
func Change[T any](ctx context.Context, c *Core, call access.Call, fn func(*store.Scope) (T, error)) (Seen[T], error) {
	return Enter(ctx, c, call, store.Exclusive, fn)
}

// Enter runs a use case in one transaction, behind the access check.
func Enter[T any](ctx context.Context, c *Core, call access.Call, lock store.Lock, fn func(*store.Scope) (T, error)) (Seen[T], error) {
	var seen Seen[T]
	err := c.DB.Enter(ctx, call, lock, func(s *store.Scope) (err error) {
		seen.Value, err = fn(s)
		seen.View = s.View
		return err
	})
	return seen, err
}

// Find reads one record, for a caller who has the capabilities.
func Find[T any](ctx context.Context, c *Core, call access.Call, find func(*store.Tenant, int64) (T, error), id int64,
	needs ...access.Capability,
) (Seen[T], error) {
	return Read(ctx, c, call, func(s *store.Scope) (T, error) {
		record, err := find(s.Tenant, id)
		if err != nil {
			return record, err
		}
		return record, s.Require(needs...)
	})
}

// List reads a page of records, for a caller who has the capabilities.
func List[T, F any](ctx context.Context, c *Core, call access.Call,
	list func(*store.Tenant, F, store.Page) (store.List[T], error), want F, page store.Page, needs ...access.Capability,
) (Seen[store.List[T]], error) {
	return Read(ctx, c, call, func(s *store.Scope) (store.List[T], error) {
		if err := s.Require(needs...); err != nil {
			return store.List[T]{}, err
		}
		return list(s.Tenant, want, page)
	})
}

// ListUnder is List for a filter that may name a record, with id 0 for none. One that is out of reach gives the 404.
func ListUnder[P, T, F any](ctx context.Context, c *Core, call access.Call, find func(*store.Tenant, int64) (P, error), id int64,
	list func(*store.Tenant, F, store.Page) (store.List[T], error), want F, page store.Page, needs ...access.Capability,
) (Seen[store.List[T]], error) {
	return Read(ctx, c, call, func(s *store.Scope) (_ store.List[T], err error) {
		if id != 0 {
			_, err = find(s.Tenant, id)
		}
		if err := fault.First(err, s.Require(needs...)); err != nil {
			return store.List[T]{}, err
		}
		return list(s.Tenant, want, page)
	})
}

// Made is a record that a call either created or found to exist already.
type Made[T any] struct {
	Record T
	New    bool
}
