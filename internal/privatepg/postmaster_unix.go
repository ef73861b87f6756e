//go:build unix

package privatepg

import (
	"context"
	"os"
	"runtime"
	"syscall"
)

// launch runs the postmaster as a direct child, which ctx does not end.
func (c *cluster) launch(ctx context.Context) (*postmaster, error) {
	args := append([]string{"-D", c.account.path(dataDir)}, c.settingArgs()...)
	cmd := c.account.command(context.WithoutCancel(ctx), program(c.binDir, "postgres"), args...)
	cmd.Stdout, cmd.Stderr = c.log, c.log

	p := &postmaster{exited: make(chan struct{})}
	started := make(chan error)
	go func() {
		// Linux sends the parent-death signal when the starting thread ends, so
		// that thread is kept for as long as the child lives.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := cmd.Start()
		p.process = cmd.Process
		started <- err
		if err == nil {
			p.exitErr = cmd.Wait()
		}
		close(p.exited)
	}()
	if err := <-started; err != nil {
		return nil, err
	}
	return p, nil
}

func sendSignal(process *os.Process, signal syscall.Signal) error { return process.Signal(signal) }
