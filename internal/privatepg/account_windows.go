package privatepg

import (
	"context"
	"fmt"
	"os/exec"
	"syscall"
)

// account runs PostgreSQL's programs as the current user. On Windows initdb and
// pg_ctl give up an administrator's rights by themselves.
type account struct{ dir *directory }

func openAccount(_ context.Context, dir *directory, _ Options) (*account, error) {
	if err := dir.restrict(); err != nil {
		return nil, fmt.Errorf("make the directory private: %w", err)
	}
	return &account{dir: dir}, nil
}

func (*account) close() error { return nil }

func (*account) give(string) error { return nil }

func (a *account) path(name string) string { return a.dir.join(name) }

// command prepares a program in a process group of its own, where the console's
// Ctrl-C does not reach it.
func (*account) command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := newCommand(ctx, program, args)
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
	return cmd
}
