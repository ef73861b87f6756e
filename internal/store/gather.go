package store

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
)

const (
	mostGathered = 256
	// gatheredTimeout bounds work that belongs to no one request.
	gatheredTimeout = 10 * time.Second
)

// gatherer does work for all the requests that are waiting, together. It adds no delay: a
// request that finds it idle starts at once, and none ever shares work that began before it came.
type gatherer[R any] struct {
	// work writes each request's result into it.
	work func(context.Context, []*R)

	mu      sync.Mutex
	waiting []waiter[R]
	busy    bool
}

type waiter[R any] struct {
	request *R
	left    <-chan struct{}
	done    chan struct{}
}

// do returns once the request has been worked. After an error, the request must not be read.
func (g *gatherer[R]) do(ctx context.Context, request *R) error {
	done := make(chan struct{})
	g.mu.Lock()
	g.waiting = append(g.waiting, waiter[R]{request, ctx.Done(), done})
	if !g.busy {
		g.busy = true
		go g.drain()
	}
	g.mu.Unlock()
	select {
	case <-done:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (g *gatherer[R]) drain() {
	for {
		g.mu.Lock()
		g.waiting = slices.DeleteFunc(g.waiting, waiter[R].gone)
		group := slices.Clone(g.waiting[:min(len(g.waiting), mostGathered)])
		g.waiting, g.busy = slices.Delete(g.waiting, 0, len(group)), len(group) > 0
		g.mu.Unlock()
		if len(group) == 0 {
			return
		}
		ctx, cancel := context.WithTimeout(context.Background(), gatheredTimeout)
		g.work(ctx, columnOf(group, func(w waiter[R]) *R { return w.request }))
		cancel()
		for _, w := range group {
			close(w.done)
		}
	}
}

func (w waiter[R]) gone() bool {
	select {
	case <-w.left:
		return true
	default:
		return false
	}
}

// pipeline sends statements in one round trip, as one transaction. Their plans do not
// depend on their arguments, and making one would take longer than running it.
func (db *DB) pipeline(ctx context.Context, queue func(*pgx.Batch)) error {
	var batch pgx.Batch
	batch.Queue(`SELECT set_config('plan_cache_mode', 'force_generic_plan', true)`)
	queue(&batch)
	conn, err := db.pool.Conn(ctx)
	if err != nil {
		return explain(ctx, err)
	}
	defer func() { _ = conn.Close() }()
	return explain(ctx, conn.Raw(func(driver any) error {
		return driver.(*stdlib.Conn).Conn().SendBatch(ctx, &batch).Close() // the pool has no other kind
	}))
}
