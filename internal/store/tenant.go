package store

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/lib/pq"
	"gorm.io/gorm"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/artifact"
	"github.com/holdfast-api/holdfast/internal/domain/audit"
	"github.com/holdfast-api/holdfast/internal/domain/evidence"
	"github.com/holdfast-api/holdfast/internal/domain/fault"
)

// View is where a transaction stood, with whose rights, and when. It outlives
// the transaction, so that results are presented as they were judged.
type View struct {
	Workspace evidence.Named
	// Environment has ID 0 for a call on the whole workspace.
	Environment      evidence.Named
	EnvironmentHolds artifact.Holds
	Rights           access.Rights
	// RulesVersion changes whenever any of the workspace's rule sets does.
	RulesVersion int64
	// Now is the one time of the whole transaction.
	Now time.Time
}

// In is the same view, moved to one of its environments.
func (v View) In(env *Environment) View {
	v.Environment, v.EnvironmentHolds = env.Named(), env.Holds
	return v
}

// Contract derives an artifact's contract for this view.
func (v View) Contract(a Artifact) artifact.Contract {
	return artifact.Derive(a.Facts(), v.Rights, v.Now)
}

// Tenant is a transaction confined to one workspace. Its queries cover the
// view's environment or, with none, the environments that its rights reach.
type Tenant struct {
	View
	Actor audit.Actor
	// MemberID is 0 unless the actor is a member.
	MemberID  int64
	RequestID string

	db      *DB
	tx      *gorm.DB
	surface string
	// publishedOnly hides what no published review shows.
	publishedOnly bool
	events        []audit.Event
}

// Person is the actor, as records name them.
func (t *Tenant) Person() access.Person { return t.Actor.Person() }

// Context is the transaction's context.
func (t *Tenant) Context() context.Context { return t.tx.Statement.Context }

// SQL is the underlying transaction, for enqueuing a job in it.
func (t *Tenant) SQL() (*sql.Tx, error) {
	tx, ok := t.tx.Statement.ConnPool.(*sql.Tx)
	if !ok {
		return nil, errors.New("store: GORM hides the transaction")
	}
	return tx, nil
}

// Narrow confines the rest of the transaction to one environment, if ref names one.
func (t *Tenant) Narrow(ref access.Ref) error {
	if ref == "" {
		return nil
	}
	env, err := t.EnvironmentByRef(ref)
	if err == nil {
		t.View = t.In(env)
	}
	return err
}

// run calls fn, then writes the events that it recorded. They go last, so the
// workspace's audit head is locked only for the moment before the commit.
func (t *Tenant) run(fn func() error) error {
	if err := fn(); err != nil {
		return err
	}
	return t.appendEvents()
}

// inWorkspace starts a query of a table whose rows belong to the workspace as a whole.
func (t *Tenant) inWorkspace(table string) *gorm.DB {
	return t.tx.Table(table).Where(table+".workspace_id = ?", t.Workspace.ID)
}

// inScope starts a query of a table whose rows belong to environments.
func (t *Tenant) inScope(table string) *gorm.DB {
	return t.reaching(t.inWorkspace(table), table+".managed_environment_id")
}

func (t *Tenant) reaching(q *gorm.DB, column string) *gorm.DB {
	switch {
	case t.Environment.ID != 0:
		return q.Where(column+" = ?", t.Environment.ID)
	case t.Rights.AllEnvironments:
		return q
	}
	return q.Where(column+" = ANY(?)", pq.Int64Array(t.Rights.EnvironmentIDs))
}

// Owned are the columns of every row that belongs to an environment.
type Owned struct {
	ID                   int64
	WorkspaceID          int64
	ManagedEnvironmentID int64
	CreatedAt            time.Time
}

// Place is where the row belongs.
func (o *Owned) Place() Place { return Place{o.WorkspaceID, o.ManagedEnvironmentID} }

func (o *Owned) owned() *Owned { return o }
func (o *Owned) key() int64    { return o.ID }

// ownedRow is a model that embeds Owned.
type ownedRow interface {
	TableName() string
	owned() *Owned
}

// insert places the row in the transaction's environment, whatever it said before.
func (t *Tenant) insert(row ownedRow) error {
	*row.owned() = Owned{WorkspaceID: t.Workspace.ID, ManagedEnvironmentID: t.Environment.ID, CreatedAt: t.Now}
	return t.tx.Create(row).Error
}

// update writes the named columns, zero values included.
func (t *Tenant) update(row ownedRow, columns ...string) error {
	return oneRow(t.inScope(row.TableName()).Select(columns).Updates(row))
}

func oneRow(result *gorm.DB) error {
	if result.Error == nil && result.RowsAffected != 1 {
		return fault.Absent()
	}
	return result.Error
}

// take returns the row that q finds, or the 404 that all absent records share.
func take[T any](q *gorm.DB) (*T, error) {
	row, found, err := first[T](q)
	if err == nil && !found {
		err = fault.Absent()
	}
	return row, err
}

// first returns the first row that q finds, if any.
func first[T any](q *gorm.DB) (row *T, found bool, err error) {
	rows, err := all[T](q.Limit(1))
	if err != nil || len(rows) == 0 {
		return nil, false, err
	}
	return rows[0], true, nil
}

func all[T any](q *gorm.DB) ([]*T, error) {
	var rows []*T
	err := q.Find(&rows).Error
	return rows, err
}

// filter adds a condition unless its value is the zero value.
func filter[V comparable](q *gorm.DB, condition string, value V) *gorm.DB {
	var zero V
	if value == zero {
		return q
	}
	return q.Where(condition, value)
}

func (t *Tenant) nextValue(sequence string) (int64, error) {
	var value int64
	err := t.tx.Raw(`SELECT nextval(?::text::regclass)`, sequence).Scan(&value).Error
	return value, err
}
