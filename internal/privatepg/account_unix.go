//go:build unix

package privatepg

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
)

// maxDirPath leaves room for file names within PostgreSQL's 1024-byte paths.
const maxDirPath = 800

// account runs PostgreSQL's programs as the user that owns the cluster.
type account struct {
	identity
	dir    *directory
	base   string   // the directory, as those programs name it
	handle *os.File // their descriptor 3, if base goes through it
}

// openAccount chooses the user and gives it a way into the directory, changing
// no permission outside it.
func openAccount(ctx context.Context, dir *directory, opts Options) (*account, error) {
	who, err := chooseIdentity(dir)
	if err != nil {
		return nil, err
	}
	a := &account{identity: who, dir: dir, base: dir.path}
	if err := a.setPermissions(); err != nil {
		return nil, err
	}
	obstacle := a.checkPath(ctx)
	if obstacle == nil {
		return a, nil
	}
	if !hasProcFS(opts) {
		return nil, obstacle
	}
	// A path through an inherited descriptor skips the directories above it.
	a.base = "/proc/self/fd/3"
	if a.handle, err = dir.Open("."); err != nil {
		return nil, err
	}
	return a, nil
}

func (a *account) close() error {
	if a.handle == nil {
		return nil
	}
	return a.handle.Close()
}

func (a *account) setPermissions() error {
	info, err := a.dir.Stat(".")
	if err != nil {
		return err
	}
	mode := fs.FileMode(0o700)
	if uid, _ := ownerOf(info); uid != a.uid {
		mode = 0o711 // the account passes through, but can neither list nor write
	}
	if err := a.dir.Chmod(".", mode); err != nil {
		return fmt.Errorf("make the directory private: %w", err)
	}

	// A cluster restored by a plain copy has lost its mode, and maybe its owner.
	info, err = a.dir.Stat(dataDir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	if uid, _ := ownerOf(info); uid == 0 {
		if err := a.give(dataDir); err != nil {
			return err
		}
	}
	return a.dir.Chmod(dataDir, 0o700)
}

// checkPath says why PostgreSQL cannot use the directory's own path, if it cannot.
func (a *account) checkPath(ctx context.Context) error {
	if len(a.dir.path) > maxDirPath {
		return fmt.Errorf("the path is longer than the %d bytes that PostgreSQL can use", maxDirPath)
	}
	if os.Geteuid() != 0 {
		return nil
	}
	probe := a.command(ctx, "/bin/sh", "-c", ":")
	probe.Dir = a.dir.path
	if err := probe.Run(); err != nil {
		return fmt.Errorf("PostgreSQL refuses to run as root, and %s cannot reach the directory (%w): "+
			"run Holdfast as an ordinary user, or choose a data directory whose parents anyone may enter",
			a.identity, err)
	}
	return nil
}

// give hands a tree that root owns to the account. The top goes last, so that
// an interrupted handover is seen as not done.
func (a *account) give(top string) error {
	if os.Geteuid() != 0 {
		return nil
	}
	err := fs.WalkDir(a.dir.FS(), top, func(name string, _ fs.DirEntry, err error) error {
		if err != nil || name == top {
			return err
		}
		return a.dir.Lchown(name, a.uid, a.gid)
	})
	if err == nil {
		err = a.dir.Lchown(top, a.uid, a.gid)
	}
	if err != nil {
		return fmt.Errorf("hand the cluster to %s: %w", a.identity, err)
	}
	return nil
}

// path names a file of the directory for a program started by command.
func (a *account) path(name string) string { return filepath.Join(a.base, name) }

// command prepares a program in a session of its own, where the terminal's
// Ctrl-C does not reach it.
func (a *account) command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := newCommand(ctx, program, args)
	cmd.Dir = "/"
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	interruptOnParentDeath(cmd.SysProcAttr)
	if os.Geteuid() == 0 {
		//nolint:gosec // ids come from the system, which keeps them in 32 bits
		cmd.SysProcAttr.Credential = &syscall.Credential{Uid: uint32(a.uid), Gid: uint32(a.gid)}
	}
	if a.handle != nil {
		cmd.ExtraFiles = []*os.File{a.handle}
	}
	return cmd
}
