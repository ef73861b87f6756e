package store

import (
	"context"
	"sync"

	"github.com/holdfast-api/holdfast/internal/domain/access"
)

// mostWaiting is how many connections may be in, or waiting for, one place's lock.
const mostWaiting = 3

// turnstile makes further requests wait without a connection. Otherwise one busy
// environment could fill the pool with waiters, and stall every other customer.
type turnstile struct {
	mu    sync.Mutex
	lanes map[[2]access.Ref]*lane
}

type lane struct {
	slots chan struct{}
	users int
}

// pass waits for a slot at the call's place. Call leave afterwards, whatever the error.
func (t *turnstile) pass(ctx context.Context, call access.Call) (leave func(), err error) {
	place := [2]access.Ref{call.Workspace.Plain(), call.Environment.Plain()}
	t.mu.Lock()
	l := t.lanes[place]
	if l == nil {
		l = &lane{slots: make(chan struct{}, mostWaiting)}
		t.lanes[place] = l
	}
	l.users++
	t.mu.Unlock()

	select {
	case l.slots <- struct{}{}:
	case <-ctx.Done():
		err = ctx.Err()
	}
	return func() {
		if err == nil {
			<-l.slots
		}
		t.mu.Lock()
		defer t.mu.Unlock()
		if l.users--; l.users == 0 {
			delete(t.lanes, place)
		}
	}, err
}
