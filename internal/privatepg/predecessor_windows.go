package privatepg

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"
)

// clearPredecessor stops a postmaster that an earlier owner left running. A
// stale pid file is left to PostgreSQL, which on Windows does not mistake
// another program for itself.
func (c *cluster) clearPredecessor(ctx context.Context) error {
	record, err := readPIDFile(c.dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil || !c.servesCluster(ctx, endpoint{port: record.port}) {
		return err
	}
	c.opts.logger().Warn("stopping a PostgreSQL that an earlier run left behind", "pid", record.pid)
	ctx, cancel := context.WithTimeout(ctx, stopWait+time.Second)
	defer cancel()
	_, err = output(ctx, c.account.command(ctx, program(c.binDir, "pg_ctl"),
		"stop", "--wait", "--mode", "fast", "-D", c.account.path(dataDir)))
	if err != nil {
		return fmt.Errorf("stop the PostgreSQL that an earlier run left behind (pid %d): %w", record.pid, err)
	}
	return nil
}

// servesCluster proves that the pid file is a live postmaster's: it accepts the
// password, and runs in this directory rather than in a copy of it.
func (c *cluster) servesCluster(ctx context.Context, at endpoint) bool {
	// The port may have passed to another program, which must not be told the password.
	conn, err := connect(ctx, at.url(c.password, maintenanceDatabase)+"&require_auth=scram-sha-256")
	if err != nil {
		return false
	}
	defer func() { _ = conn.Close(ctx) }()

	var served string
	if err := conn.QueryRow(ctx, "SHOW data_directory").Scan(&served); err != nil {
		return false
	}
	theirs, theirErr := os.Stat(served)
	ours, ourErr := os.Stat(c.dir.join(dataDir))
	return theirErr == nil && ourErr == nil && os.SameFile(theirs, ours)
}
