//go:build unix

package privatepg

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path"
	"path/filepath"
	"time"
)

// strangerWait covers an orphan that has not yet opened its socket, or has just closed it.
const strangerWait = 5 * time.Second

// clearPredecessor stops a postmaster that an earlier owner left running, and
// removes the lock files of a dead one. PostgreSQL would refuse to start if
// their pid belonged to any process of its user, even a zombie.
func (c *cluster) clearPredecessor(ctx context.Context) error {
	began, limit, signalled := time.Now(), c.opts.wait(strangerWait), false
	for {
		record, err := readPIDFile(c.dir)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		pid := max(record.pid, -record.pid)
		answers, proven := c.probeSocket(ctx, pid)
		switch {
		case proven && !signalled:
			c.opts.logger().Warn("stopping a PostgreSQL that an earlier run left behind", "pid", pid)
			if err := stopOrphan(pid); err != nil {
				return fmt.Errorf("stop the PostgreSQL that an earlier run left behind (pid %d): %w", pid, err)
			}
			limit, signalled = stopWait, true
		case !answers && (pid == 0 || !c.mayRunCluster(ctx, pid)):
			if err := ctx.Err(); err != nil {
				return err // an interrupted check shows nothing
			}
			return errors.Join(c.dir.removeIfPresent(pidFile), c.dir.removeIfPresent(path.Join(dataDir, socketName+".lock")))
		case time.Since(began) > limit:
			return fmt.Errorf("another PostgreSQL (pid %d) seems to be using the cluster: stop it, "+
				"or remove %s if that process has nothing to do with it", pid, pidFile)
		}
		if err := pause(ctx, lockPoll); err != nil {
			return err
		}
	}
}

// probeSocket reports whether anything listens inside the cluster's private
// directory, and whether that is proven to be pid. Only this cluster's
// postmaster can listen there, and it writes the pid file before it does.
func (c *cluster) probeSocket(ctx context.Context, pid int) (answers, proven bool) {
	dialer := net.Dialer{Timeout: time.Second}
	conn, err := dialer.DialContext(ctx, "unix", filepath.Join(c.endpoint.host, socketName))
	if err != nil {
		return false, false
	}
	defer func() { _ = conn.Close() }()
	return true, pid > 0 && c.isListener(ctx, conn.(*net.UnixConn), pid)
}

func stopOrphan(pid int) error {
	process, err := os.FindProcess(pid)
	if err != nil {
		return err
	}
	defer func() { _ = process.Release() }()
	if err := process.Signal(fastShutdown); !errors.Is(err, os.ErrProcessDone) {
		return err
	}
	return nil
}

func isPostgresName(name string) bool { return name == "postgres" || name == "postmaster" }
