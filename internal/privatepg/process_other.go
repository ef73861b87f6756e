//go:build unix && !linux

package privatepg

import (
	"context"
	"net"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
)

// interruptOnParentDeath is not to be had here: the next start stops an orphan.
func interruptOnParentDeath(*syscall.SysProcAttr) {}

// isListener takes the pid file's word, since a live postmaster has written it.
func (c *cluster) isListener(ctx context.Context, _ *net.UnixConn, pid int) bool {
	return c.mayRunCluster(ctx, pid)
}

// mayRunCluster is false only if pid is surely no live PostgreSQL of this cluster.
func (c *cluster) mayRunCluster(ctx context.Context, pid int) bool {
	printed, err := output(ctx, c.account.command(ctx, "/bin/ps",
		"-o", "uid=", "-o", "state=", "-o", "ucomm=", "-p", strconv.Itoa(pid)))
	fields := strings.Fields(printed)
	if err != nil || len(fields) < 3 {
		return syscall.Kill(pid, 0) == nil // the null signal only asks whether it exists
	}
	// macOS prints the uid of nobody as -2 or as its 32-bit form.
	uid, _ := strconv.Atoi(fields[0])
	sameUser := uint32(uid) == uint32(c.account.uid) //nolint:gosec // the wrap-around is the point
	return sameUser && !strings.HasPrefix(fields[1], "Z") && isPostgresName(filepath.Base(fields[2]))
}
