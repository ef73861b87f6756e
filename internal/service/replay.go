package service

import (
	"context"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/store"
)

// MayReplay checks again that a caller may do what they are about to be told they did, and returns their rights now.
func (c *Core) MayReplay(ctx context.Context, call access.Call, need access.Capability) (rights access.Rights, err error) {
	if need == access.PlatformManage {
		return rights, c.DB.AsPlatform(ctx, call, func(*store.Platform) error { return nil })
	}
	err = c.DB.Enter(ctx, call, store.NoLock, func(s *store.Scope) error {
		rights = s.Rights
		return s.Require(need)
	})
	return rights, err
}
