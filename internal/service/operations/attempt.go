package operations

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/holdfast-api/holdfast/internal/domain/fault"
	"github.com/holdfast-api/holdfast/internal/store"
	"github.com/holdfast-api/holdfast/internal/threads"
)

// Attempt is one try at a run. Its transactions are confined to the run's environment.
type Attempt struct {
	Run         *store.OperationRun
	system      store.System
	done, total atomic.Int64
}

// Progress notes how far the work has come. The next heartbeat stores it.
func (a *Attempt) Progress(done, total int64) {
	a.done.Store(done)
	a.total.Store(total)
}

// Step runs fn in a transaction that takes no lock.
func (a *Attempt) Step(ctx context.Context, fn func(*store.Tx) error) error {
	return a.system.In(ctx, a.Run.Place(), store.NoLock, fn)
}

// Finish commits fn's changes together with the run's success, alone in the
// environment. It commits nothing if a later attempt has taken the run.
func (a *Attempt) Finish(ctx context.Context, fn func(*store.Tx) error) error {
	return a.PrepareAndFinish(ctx, func(*store.Tx) error { return nil }, fn)
}

// PrepareAndFinish is Finish with a first part that runs before the lock is taken, in the same transaction.
func (a *Attempt) PrepareAndFinish(ctx context.Context, prepare, fn func(*store.Tx) error) error {
	return a.Step(ctx, func(t *store.Tx) error {
		if err := prepare(t); err != nil {
			return err
		}
		if err := t.LockEnvironment(); err != nil {
			return err
		}
		if err := fn(t); err != nil {
			return err
		}
		return t.Runs().Succeed(a.Run, max(a.total.Load(), a.done.Load(), 1))
	})
}

// keptAlive sends heartbeats while work runs, and cancels it once the run is no longer this attempt's.
func (a *Attempt) keptAlive(ctx context.Context, work func(context.Context, *Attempt) error) error {
	defer threads.Add()()
	ctx, cancel := context.WithCancel(ctx)
	var beating sync.WaitGroup
	defer beating.Wait()
	defer cancel()
	beating.Go(func() {
		ticker := time.NewTicker(heartbeatEvery)
		defer ticker.Stop()
		for {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
			}
			if a.replaced(ctx) {
				cancel()
			}
		}
	})
	return work(ctx, a)
}

// replaced sends a heartbeat, and reports whether it showed that a later attempt has begun.
func (a *Attempt) replaced(ctx context.Context) (replaced bool) {
	// A missed heartbeat is harmless: at worst another attempt starts, and only one can finish.
	_ = a.system.Urgent().In(ctx, a.Run.Place(), store.NoLock, func(t *store.Tx) error {
		err := t.Runs().Heartbeat(a.Run, a.done.Load(), a.total.Load())
		if fault.CodeOf(err) != fault.NotFound {
			return err
		}
		run, err := t.Runs().Find(a.Run.ID)
		replaced = err == nil && run.Attempt != a.Run.Attempt
		return err
	})
	return replaced
}
