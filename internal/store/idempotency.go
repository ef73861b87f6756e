package store

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"gorm.io/gorm"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/fault"
)

// keyLifetime is how long an answer can be replayed.
const keyLifetime = 24 * time.Hour

// Answer is what a request with an idempotency key was told.
type Answer struct {
	// Fingerprint identifies the request.
	Fingerprint []byte
	Status      int
	Location    string
	Body        []byte
	// Rights were the caller's then. Commit fills them in.
	Rights access.Rights `gorm:"serializer:json"`
}

// ErrAnswered means that a request with the same key has committed. Recall its answer.
var ErrAnswered = errors.New("store: this idempotency key has an answer")

// Once keeps the transaction of a change open until the answer to it is known, so that the two commit together.
type Once struct {
	db          *DB
	caller, key string
	tx          *gorm.DB
	rights      access.Rights
	afterwards  []func()
}

type onceKey struct{}

// Once returns a context in which the next Enter or AsPlatform does not commit. Call Close when the request ends.
func (db *DB) Once(ctx context.Context, who access.Principal, key string) (context.Context, *Once) {
	once := &Once{db: db, caller: who.Key(), key: key}
	return context.WithValue(ctx, onceKey{}, once), once
}

// UnderOnce reports whether a change made with ctx has an idempotency key to commit with.
func UnderOnce(ctx context.Context) bool { return ctx.Value(onceKey{}) != nil }

// Aside marks a transaction as preparation for a change, which commits by itself even under Once.
func Aside(ctx context.Context) context.Context { return context.WithValue(ctx, onceKey{}, nil) }

// AfterChange calls fn once the change's transaction has ended: at once, unless Once is keeping it open.
func AfterChange(ctx context.Context, fn func()) {
	if once, kept := ctx.Value(onceKey{}).(*Once); kept && once.tx != nil {
		once.afterwards = append(once.afterwards, fn)
		return
	}
	fn()
}

func noteRights(ctx context.Context, rights access.Rights) {
	if once, kept := ctx.Value(onceKey{}).(*Once); kept {
		once.rights = rights
	}
}

func (db *DB) transactOnce(ctx context.Context, fn func(*gorm.DB) error) error {
	once, kept := ctx.Value(onceKey{}).(*Once)
	if !kept {
		return db.transact(ctx, fn)
	}
	if once.tx != nil {
		return errors.New("store: a request with an idempotency key began a second change")
	}
	tx := db.orm.WithContext(ctx).Begin(readCommitted)
	if tx.Error != nil {
		return explain(ctx, tx.Error)
	}
	once.tx = tx
	err := once.claim()
	if err == nil {
		err = fn(tx)
	}
	if err != nil {
		once.Close()
	}
	return explain(ctx, err)
}

func (o *Once) claim() error {
	var state string
	err := o.tx.Statement.ConnPool.QueryRowContext(o.tx.Statement.Context, `SELECT holdfast_claim_key($1, $2, $3)`, o.caller, o.key, o.lapsed()).Scan(&state)
	switch state {
	case "running":
		return fault.New(fault.IdempotencyKeyInUse, "A request with this Idempotency-Key is still running. Try again shortly.")
	case "answered":
		return ErrAnswered
	}
	return err
}

// lapsed is the time up to which answers no longer count.
func (o *Once) lapsed() time.Time { return o.db.Now().Add(-keyLifetime) }

// Recall finds the answer that the caller got for the key, in any workspace.
func (o *Once) Recall(ctx context.Context) (answer *Answer, found bool, err error) {
	err = o.db.unconfinedTx(ctx, func(tx *gorm.DB) error {
		answer, found, err = first[Answer](tx.Table("idempotency_keys").Where("caller = ? AND key = ? AND created_at > ?", o.caller, o.key, o.lapsed()))
		return err
	})
	return answer, found, err
}

// Commit commits the change, together with its answer if there is one to keep.
func (o *Once) Commit(answer *Answer) error {
	if o.tx == nil {
		return nil
	}
	defer o.Close()
	if answer != nil {
		rights, err := json.Marshal(o.rights)
		if err != nil {
			return err
		}
		_, err = o.tx.Statement.ConnPool.ExecContext(o.tx.Statement.Context,
			`INSERT INTO idempotency_keys VALUES ($1, $2, current_setting('holdfast.workspace_id')::bigint, $3, $4, $5, $6, $7, $8)`,
			o.caller, o.key, answer.Fingerprint, answer.Status, answer.Location, answer.Body, string(rights), o.db.Now())
		if err != nil {
			return classify(err)
		}
	}
	return classify(o.tx.Commit().Error)
}

// Close rolls back what was not committed.
func (o *Once) Close() {
	if o.tx != nil {
		o.tx.Rollback()
	}
	afterwards := o.afterwards
	o.tx, o.afterwards = nil, nil
	for _, fn := range afterwards {
		fn()
	}
}
