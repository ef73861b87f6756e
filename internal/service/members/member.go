// Package members is the use cases of a workspace's membership.
package members

import (
	"cmp"
	"context"
	"strconv"
	"strings"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/audit"
	"github.com/holdfast-api/holdfast/internal/service"
	"github.com/holdfast-api/holdfast/internal/store"
)

// Service carries out the use cases.
type Service struct{ *service.Core }

// Seen is a member as a caller sees them.
type Seen = service.Seen[*store.Member]

// Identity is who a member is. An empty Issuer means a token that Holdfast signs.
type Identity struct{ Issuer, Subject, Name string }

// As is the member that this identity would be.
func (id Identity) As(role access.Role, allEnvironments bool) *store.Member {
	return &store.Member{
		Issuer: cmp.Or(id.Issuer, access.LocalIssuer), Subject: id.Subject, Name: id.Name,
		Role: role, AllEnvironments: allEnvironments,
	}
}

// Grant is a role and its reach. In a change, what is zero stays as it was.
type Grant struct {
	Role            access.Role
	AllEnvironments *bool
	// Environments are slugs; nil if the caller gave none.
	Environments []string
}

// List lists members. They name environments, so reading them needs every environment.
func (svc Service) List(ctx context.Context, call access.Call, role access.Role, page store.Page) (service.Seen[store.List[store.Member]], error) {
	return service.List(ctx, svc.Core, call, (*store.Tenant).Members, role, page, access.MemberView, access.AllEnvironments)
}

// Get reads one member.
func (svc Service) Get(ctx context.Context, call access.Call, id int64) (Seen, error) {
	return service.Find(ctx, svc.Core, call, (*store.Tenant).Member, id, access.MemberView, access.AllEnvironments)
}

// Add makes someone a member.
func (svc Service) Add(ctx context.Context, call access.Call, who Identity, grant Grant) (Seen, error) {
	return service.Change(ctx, svc.Core, call, func(s *store.Scope) (*store.Member, error) {
		environments, err := s.EnvironmentsBySlug(grant.Environments)
		if err != nil {
			return nil, err
		}
		everything, invalid := access.Entitle(grant.Role, grant.AllEnvironments, len(environments) > 0)
		if err := s.Permit(access.MemberManage, access.CheckSubject("/subject", who.Subject), invalid); err != nil {
			return nil, err
		}
		m := who.As(grant.Role, everything)
		return m, Admit(s.Tenant, m, environments)
	})
}

// Admit adds a member, in a transaction that has been judged.
func Admit(t *store.Tenant, m *store.Member, environments []*store.Environment) error {
	if err := t.AddMember(m, environments); err != nil {
		return err
	}
	entry := audit.On(audit.Membership, m.ID, audit.Added)
	entry.After = state(m)
	t.Record(entry)
	return nil
}

// Update changes a member's name, role or environments.
func (svc Service) Update(ctx context.Context, call access.Call, id int64, name string, grant Grant) (Seen, error) {
	return service.Change(ctx, svc.Core, call, func(s *store.Scope) (*store.Member, error) {
		m, err := s.Member(id)
		if err != nil {
			return nil, err
		}
		grant = grant.over(m)
		environments, err := s.EnvironmentsBySlug(grant.Environments)
		if err != nil {
			return nil, err
		}
		everything, invalid := access.Entitle(grant.Role, grant.AllEnvironments, len(environments) > 0)
		if err := s.Permit(access.MemberManage, invalid); err != nil {
			return nil, err
		}
		if err := keepAnOwner(s.Tenant, m, grant.Role); err != nil {
			return nil, err
		}
		entry := audit.On(audit.Membership, m.ID, audit.Updated)
		entry.Before = state(m)
		m.Name, m.Role, m.AllEnvironments = cmp.Or(name, m.Name), grant.Role, everything
		if err := s.UpdateMember(m, environments); err != nil {
			return nil, err
		}
		entry.After = state(m)
		s.Record(entry)
		return m, nil
	})
}

// over fills in what a change leaves out.
func (g Grant) over(m *store.Member) Grant {
	g.Role = cmp.Or(g.Role, m.Role)
	if g.AllEnvironments == nil && g.Environments == nil && g.Role != access.Owner {
		g.AllEnvironments, g.Environments = &m.AllEnvironments, m.Environments
	}
	return g
}

// Remove ends a membership. It takes access away, so it works while the workspace is suspended.
func (svc Service) Remove(ctx context.Context, call access.Call, id int64) error {
	return svc.DB.Enter(ctx, call, store.Exclusive, func(s *store.Scope) error {
		m, err := s.Member(id)
		if err != nil {
			return err
		}
		if err := s.Require(access.MemberManage); err != nil {
			return err
		}
		if err := keepAnOwner(s.Tenant, m, ""); err != nil {
			return err
		}
		entry := audit.On(audit.Membership, m.ID, audit.Removed)
		entry.Before = state(m)
		s.Record(entry)
		return s.RemoveMember(m)
	})
}

func keepAnOwner(t *store.Tenant, m *store.Member, next access.Role) error {
	owners, err := t.CountOwners()
	if err != nil {
		return err
	}
	return access.KeepsAnOwner(m.Role, next, owners)
}

func state(m *store.Member) audit.State {
	return audit.State{
		"user_id": audit.Number(m.UserID), "issuer": m.Issuer, "subject": m.Subject, "name": m.Name, "role": string(m.Role),
		"all_environments": strconv.FormatBool(m.AllEnvironments), "environments": strings.Join(m.Environments, ","),
	}
}
