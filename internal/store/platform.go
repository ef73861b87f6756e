package store

import (
	"context"
	"crypto/rand"

	"gorm.io/gorm"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/audit"
)

// Platform is the platform operator's transaction. It sees every workspace, and no artifact.
type Platform struct {
	db   *DB
	tx   *gorm.DB
	call access.Call
}

// AsPlatform runs fn if the caller is the platform operator.
func (db *DB) AsPlatform(ctx context.Context, call access.Call, fn func(*Platform) error) error {
	if !call.Principal.Platform {
		return access.Missing(access.PlatformManage)
	}
	return db.transactOnce(ctx, func(tx *gorm.DB) error {
		if err := unconfine(tx); err != nil {
			return err
		}
		return fn(&Platform{db: db, tx: tx, call: call})
	})
}

// Workspaces lists every workspace, or those in one posture.
func (p *Platform) Workspaces(posture access.Posture, page Page) (List[Workspace], error) {
	return newestFirst[Workspace](filter(p.tx, "posture = ?", posture), "id", page)
}

// Workspace finds the workspace that the call names.
func (p *Platform) Workspace() (*Workspace, error) {
	return take[Workspace](byRef(p.tx, "workspaces", p.call.Workspace))
}

// Environment finds the environment that the call names.
func (p *Platform) Environment() (Place, error) {
	w, err := p.Workspace()
	if err != nil {
		return Place{}, err
	}
	env, err := take[Environment](byRef(p.tx.Select("id").Where("workspace_id = ?", w.ID), environments, p.call.Environment))
	if err != nil {
		return Place{}, err
	}
	return Place{w.ID, env.ID}, nil
}

// CreateWorkspace adds an active workspace with an empty trail.
func (p *Platform) CreateWorkspace(slug, name string) (*Workspace, error) {
	w := &Workspace{Slug: slug, Name: name, Posture: access.Active, PseudonymKey: []byte(rand.Text()), CreatedAt: p.db.Now()}
	if err := p.tx.Create(w).Error; err != nil {
		return nil, err
	}
	return w, p.tx.Exec(`INSERT INTO audit_heads VALUES (?, 0)`, w.ID).Error
}

// Change confines the rest of the transaction to one place, locks it, and runs fn there.
// With no environment in the place, fn reaches none.
func (p *Platform) Change(place Place, fn func(*Tenant) error) error {
	who := p.call.Principal
	t := &Tenant{
		db: p.db, tx: p.tx, surface: p.call.Surface, RequestID: p.call.RequestID, publishedOnly: true,
		Actor: audit.Actor{Kind: audit.Platform, Issuer: who.Issuer, Subject: who.Subject},
	}
	t.Rights.EnvironmentIDs = []int64{place.EnvironmentID}
	if err := t.settle(place, Exclusive); err != nil {
		return err
	}
	return t.run(func() error { return fn(t) })
}
