package privatepg

import (
	"context"
	"fmt"
	"time"
)

const (
	firstBackoff = 100 * time.Millisecond
	maxBackoff   = 10 * time.Second
	// stableRun is how long PostgreSQL must stay up for the back-off to start over.
	stableRun = time.Minute
)

// supervise keeps PostgreSQL running, whatever becomes of ctx, until the
// returned function stops it.
func (c *cluster) supervise(ctx context.Context, first *postmaster) (stop func() error) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	result := make(chan error, 1)
	go func() { result <- c.keepRunning(ctx, first) }()
	return func() error {
		cancel()
		return <-result
	}
}

func (c *cluster) keepRunning(ctx context.Context, p *postmaster) error {
	logger := c.opts.logger()
	backoff := firstBackoff
	for {
		began := time.Now()
		select {
		case <-ctx.Done():
			if err := p.stop(); err != nil {
				return fmt.Errorf("PostgreSQL did not shut down cleanly: %w%s", err, c.log.takeTail())
			}
			return nil
		case <-p.exited:
		}
		logger.Error("the private PostgreSQL stopped; restarting it", "error", p.cause(), "log", c.log.takeTail())
		if time.Since(began) > stableRun {
			backoff = firstBackoff
		}

		for p = nil; p == nil; backoff = min(2*backoff, maxBackoff) {
			select {
			case <-ctx.Done():
				return nil
			case <-time.After(backoff):
			}
			var err error
			if p, err = c.start(ctx); err != nil && ctx.Err() == nil {
				logger.Error("cannot restart the private PostgreSQL; trying again", "error", err, "waited", backoff)
			}
		}
		logger.Info("the private PostgreSQL is running again")
	}
}
