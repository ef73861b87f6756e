package postgres

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"time"
)

const largestBatch = 256

// Queue lets concurrent requests share a round trip or a commit.
//
// A round trip, and even more a commit, costs about the same for one small row as for a hundred. Requests join the
// queue, and one goroutine flushes all that are waiting at once. It waits for no timer: a request that finds a quiet
// queue is flushed alone, and batches form only while other work is running. No request ever shares a flush that
// began before it came, so what it reads is never older than the request itself.
type Queue[R any] struct {
	flush FlushFunc[R]
	// timeout bounds a flush, which belongs to no one request.
	timeout time.Duration

	mu      sync.Mutex
	waiting []waiter[R]
	busy    bool
	// crowded is true if the last batch had more than one request. Only drain uses it.
	crowded bool
}

// FlushFunc does the work of a batch, and writes each request's result into it.
type FlushFunc[R any] func(context.Context, []*R)

// NewQueue returns an empty queue.
func NewQueue[R any](timeout time.Duration, flush FlushFunc[R]) *Queue[R] {
	return &Queue[R]{flush: flush, timeout: timeout}
}

type waiter[R any] struct {
	request *R
	left    <-chan struct{}
	done    chan struct{}
}

// Do returns once the request has been flushed. After an error, the request must not be read.
func (q *Queue[R]) Do(ctx context.Context, request *R) error {
	done := make(chan struct{})
	q.mu.Lock()
	q.waiting = append(q.waiting, waiter[R]{request, ctx.Done(), done})
	if !q.busy {
		q.busy = true
		go q.drain()
	}
	q.mu.Unlock()
	select {
	case <-done:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (q *Queue[R]) drain() {
	for {
		if q.crowded {
			runtime.Gosched() // so that requests which are ready to run can still join
		}
		q.mu.Lock()
		q.waiting = slices.DeleteFunc(q.waiting, waiter[R].gone)
		batch := slices.Clone(q.waiting[:min(len(q.waiting), largestBatch)])
		q.waiting, q.busy = slices.Delete(q.waiting, 0, len(batch)), len(batch) > 0
		q.mu.Unlock()
		if len(batch) == 0 {
			return
		}
		q.crowded = len(batch) > 1
		requests := make([]*R, len(batch))
		for i, w := range batch {
			requests[i] = w.request
		}
		ctx, cancel := context.WithTimeout(context.Background(), q.timeout)
		q.flush(ctx, requests)
		cancel()
		for _, w := range batch {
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
