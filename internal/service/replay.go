package service

import (
	"context"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/store"
)

// MayReplay checks again that a caller may do what they are about to be told they did.
func (c *Core) MayReplay(ctx context.Context, call access.Call, need access.Capability) error {
	if need == access.PlatformManage {
		return c.DB.AsPlatform(ctx, call, func(*store.Platform) error { return nil })
	}
	return c.DB.Enter(ctx, call, store.NoLock, func(s *store.Scope) error { return s.Require(need) })
}
