package store

import (
	"context"

	"gorm.io/gorm"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/audit"
)

// Place is an environment, or with EnvironmentID 0 a whole workspace.
type Place struct {
	WorkspaceID   int64 `json:"workspace_id"`
	EnvironmentID int64 `json:"managed_environment_id" gorm:"column:managed_environment_id"`
}

// Place is where the view stands.
func (v View) Place() Place { return Place{v.Workspace.ID, v.Environment.ID} }

// System reaches tenant data for workers and commands, which act for no member.
type System struct {
	db        *DB
	surface   string
	requestID string
}

// WithoutAccessCheck is the way around the access check. The linter lists the files that may call it.
func (db *DB) WithoutAccessCheck(surface string) System { return System{db: db, surface: surface} }

// ForRequest ties the events that follow to the request that caused them.
func (s System) ForRequest(id string) System {
	s.requestID = id
	return s
}

// In runs fn in a transaction that is confined to one place.
func (s System) In(ctx context.Context, place Place, lock Lock, fn func(*Tenant) error) error {
	return s.db.transact(ctx, func(tx *gorm.DB) error {
		t := s.tenant(tx)
		if err := t.settle(place, lock); err != nil {
			return err
		}
		return t.run(func() error { return fn(t) })
	})
}

func (s System) tenant(tx *gorm.DB) *Tenant {
	t := &Tenant{db: s.db, tx: tx, surface: s.surface, RequestID: s.requestID, Actor: audit.Actor{Kind: audit.System, Subject: "holdfast"}}
	t.Rights.AllEnvironments = true
	return t
}

// settle confines a transaction that did not come through the access check.
func (t *Tenant) settle(place Place, lock Lock) error {
	if err := t.db.confine(t.tx, place.WorkspaceID); err != nil {
		return err
	}
	if err := t.lock(place, lock); err != nil {
		return err
	}
	t.Workspace.ID = place.WorkspaceID
	workspace, err := t.CurrentWorkspace()
	if err != nil {
		return err
	}
	t.Workspace.Slug, t.Workspace.Name, t.Rights.Posture = workspace.Slug, workspace.Name, workspace.Posture
	if place.EnvironmentID == 0 {
		return nil
	}
	return t.Narrow(access.RefTo(place.EnvironmentID))
}

// LockEnvironment takes the lock of a change, in a transaction that has so far only prepared one.
func (t *Tenant) LockEnvironment() error { return t.lock(t.Place(), Exclusive) }

// lock leaves the workspace's own lock alone when it takes an environment's:
// long work must not hold up a suspension or the removal of a member.
func (t *Tenant) lock(place Place, lock Lock) (err error) {
	switch {
	case lock == NoLock:
	case place.EnvironmentID != 0:
		err = t.tx.Exec(`SELECT holdfast_lock(NULL, ?, ?)`, place.EnvironmentID, lock == Exclusive).Error
	default:
		err = t.tx.Exec(`SELECT holdfast_lock(?, NULL, ?)`, place.WorkspaceID, lock == Exclusive).Error
	}
	t.Now = t.db.Now()
	return err
}
