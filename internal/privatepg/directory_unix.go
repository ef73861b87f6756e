//go:build unix

package privatepg

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// claim makes a file private to the directory's owner, so that a command run
// with sudo leaves nothing that the owner cannot open.
func (d *directory) claim(f *os.File) error {
	if err := f.Chmod(0o600); err != nil {
		return err
	}
	if os.Geteuid() != 0 {
		return nil
	}
	info, err := d.Stat(".")
	if err != nil {
		return err
	}
	return f.Chown(ownerOf(info))
}

// sync makes the renames in the directory survive a power cut.
func (d *directory) sync() error {
	f, err := d.Open(".")
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), f.Close())
}

func ownerOf(info fs.FileInfo) (uid, gid int) {
	stat := info.Sys().(*syscall.Stat_t)
	return int(stat.Uid), int(stat.Gid)
}

// hasProcFS reports whether an open directory can be named as /proc/self/fd/N.
func hasProcFS(opts Options) bool {
	_, err := os.Stat("/proc/self/fd")
	return err == nil && !opts.noProcFS
}
