package reviews

import (
	"context"
	"strings"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/audit"
	"github.com/holdfast-api/holdfast/internal/service"
	"github.com/holdfast-api/holdfast/internal/store"
)

// Overview is a page of environments, with the latest published review of those that have one.
type Overview struct {
	Environments store.List[store.Environment]
	// Latest is keyed by environment id.
	Latest map[int64]*store.Review
}

// Overview opens the customer's review workspace, and records that.
func (svc Service) Overview(ctx context.Context, call access.Call, page store.Page) (service.Seen[Overview], error) {
	return service.Read(ctx, svc.Core, call, func(s *store.Scope) (o Overview, err error) {
		if err := s.Require(access.ReviewView); err != nil {
			return o, err
		}
		if o.Environments, err = s.Environments("", page); err != nil {
			return o, err
		}
		ids, slugs := make([]int64, len(o.Environments.Items)), make([]string, len(o.Environments.Items))
		for i, env := range o.Environments.Items {
			ids[i], slugs[i] = env.ID, env.Slug
		}
		entry := audit.On(audit.ReviewWorkspace, s.Workspace.ID, audit.Opened)
		entry.Details = audit.State{"environments": strings.Join(slugs, ",")}
		if len(ids) == 1 {
			s.RecordIn(ids[0], entry)
		} else {
			s.Record(entry) // it names several customers, so it belongs to none
		}
		o.Latest, err = s.LatestPublished(ids)
		return o, err
	})
}
