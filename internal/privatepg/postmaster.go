package privatepg

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"syscall"
	"time"
)

const (
	processPoll = 10 * time.Millisecond
	// startWait allows for a long crash recovery.
	startWait = 10 * time.Minute
	stopWait  = time.Minute
	abortWait = 10 * time.Second
	// strayWait is how long the sessions of a killed postmaster get to notice.
	strayWait = 30 * time.Second

	fastShutdown      = syscall.SIGINT
	immediateShutdown = syscall.SIGQUIT
)

// postmaster is one run of PostgreSQL's main process, started by this process.
type postmaster struct {
	process *os.Process
	exited  chan struct{}
	exitErr error // set before exited is closed
}

// start returns a postmaster that accepts connections.
func (c *cluster) start(ctx context.Context) (*postmaster, error) {
	deadline := time.Now().Add(c.opts.wait(strayWait))
	for {
		if err := c.clearPredecessor(ctx); err != nil {
			return nil, err
		}
		p, err := c.launch(ctx)
		if err == nil {
			if err = c.awaitReady(ctx, p); err == nil {
				return p, nil
			}
			_ = p.stop() // the failure to start is the one to report
		}
		tail := c.log.takeTail()
		// PostgreSQL itself refuses to start beside a session of its predecessor.
		if !strings.Contains(tail, "pre-existing shared memory block") || time.Now().After(deadline) {
			return nil, fmt.Errorf("PostgreSQL did not start: %w%s", err, tail)
		}
		if err := pause(ctx, 20*processPoll); err != nil {
			return nil, err
		}
	}
}

func (c *cluster) awaitReady(ctx context.Context, p *postmaster) error {
	ctx, cancel := context.WithTimeout(ctx, startWait)
	defer cancel()
	for {
		if record, err := readPIDFile(c.dir); err == nil && record.ready && record.pid == p.process.Pid {
			return nil
		}
		select {
		case <-p.exited:
			return p.cause()
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(processPoll):
		}
	}
}

// cause says why a postmaster has exited.
func (p *postmaster) cause() error {
	if p.exitErr == nil {
		return errors.New("it was shut down")
	}
	return p.exitErr
}

// stop returns once the postmaster has gone, with an error unless it went cleanly.
func (p *postmaster) stop() error {
	if p.endsOn(fastShutdown, stopWait) {
		return p.exitErr
	}
	if !p.endsOn(immediateShutdown, abortWait) {
		_ = p.process.Kill()
		<-p.exited
	}
	return fmt.Errorf("it had to be aborted after %s", stopWait)
}

func (p *postmaster) endsOn(signal syscall.Signal, limit time.Duration) bool {
	select {
	case <-p.exited:
		return true
	default:
	}
	_ = sendSignal(p.process, signal) // fails if it has just exited, which is seen below
	select {
	case <-p.exited:
		return true
	case <-time.After(limit):
		return false
	}
}
