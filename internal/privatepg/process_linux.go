package privatepg

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

var nameAndState = regexp.MustCompile(`(?s)^\d+ \((.*)\) (\S) `)

// interruptOnParentDeath makes PostgreSQL shut down cleanly if Holdfast is killed.
func interruptOnParentDeath(attr *syscall.SysProcAttr) { attr.Pdeathsig = fastShutdown }

// isListener asks the kernel who is behind the socket.
func (*cluster) isListener(_ context.Context, conn *net.UnixConn, pid int) bool {
	raw, err := conn.SyscallConn()
	if err != nil {
		return false
	}
	var same bool
	err = raw.Control(func(fd uintptr) {
		peer, err := unix.GetsockoptUcred(int(fd), unix.SOL_SOCKET, unix.SO_PEERCRED)
		same = err == nil && int(peer.Pid) == pid
	})
	return err == nil && same
}

// mayRunCluster is false only if pid is surely no live PostgreSQL of this cluster.
func (c *cluster) mayRunCluster(ctx context.Context, pid int) bool {
	proc := fmt.Sprintf("/proc/%d", pid)
	stat, err := os.ReadFile(proc + "/stat") //nolint:gosec // the path is a number under /proc
	if err != nil {
		return syscall.Kill(pid, 0) == nil // the null signal only asks whether it exists
	}
	fields := nameAndState.FindSubmatch(stat)
	if fields == nil || !isPostgresName(string(fields[1])) || string(fields[2]) == "Z" {
		return false
	}
	if info, err := os.Stat(proc); err == nil {
		if uid, _ := ownerOf(info); uid != c.account.uid {
			return false
		}
	}
	return c.mayWorkInCluster(ctx, proc+"/cwd")
}

func (c *cluster) mayWorkInCluster(ctx context.Context, cwdLink string) bool {
	theirs, err := os.Stat(cwdLink)
	if errors.Is(err, fs.ErrPermission) {
		// Root in a container may not inspect another user's process, but that user may.
		target, theirErr := output(ctx, c.account.command(ctx, "readlink", cwdLink))
		ours, ourErr := filepath.EvalSymlinks(c.dir.join(dataDir))
		return theirErr != nil || ourErr != nil || strings.TrimSuffix(target, "\n") == ours
	}
	if err != nil {
		return false // it has exited
	}
	ours, err := c.dir.Stat(dataDir)
	return err != nil || os.SameFile(theirs, ours)
}
