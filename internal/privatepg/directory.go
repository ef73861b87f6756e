package privatepg

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

const (
	dataDir      = "data"
	versionFile  = dataDir + "/PG_VERSION"
	pidFile      = dataDir + "/postmaster.pid"
	passwordFile = "password"
	logFile      = "postgres.log"
	ownerFile    = "owner.json"
	ownerLock    = "owner.lock"
	guestsLock   = "guests.lock"
	binariesDir  = "binaries"
)

// Exists reports whether a cluster has been initialised in dir. A directory
// that this user may not look into counts as one, so that it is never taken
// for an empty one and Attach can say what is wrong.
func Exists(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, versionFile))
	return err == nil || errors.Is(err, fs.ErrPermission)
}

// directory is Options.Dir. Access goes through os.Root because part of it
// belongs to a less privileged account, whose links root must not follow out.
type directory struct {
	*os.Root
	path string
}

func openDirectory(path string) (*directory, error) {
	if path == "" {
		return nil, errors.New("no directory was given")
	}
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(path, 0o700); err != nil {
		return nil, err
	}
	root, err := os.OpenRoot(path)
	if errors.Is(err, fs.ErrPermission) {
		return nil, fmt.Errorf("%w: run Holdfast as the user that created the directory", err)
	}
	if err != nil {
		return nil, err
	}
	return &directory{Root: root, path: path}, nil
}

func (d *directory) join(name string) string { return filepath.Join(d.path, name) }

// create opens a file for writing that only the directory's owner can read.
func (d *directory) create(name string, flag int) (*os.File, error) {
	f, err := d.OpenFile(name, os.O_WRONLY|os.O_CREATE|flag, 0o600)
	if err != nil {
		return nil, err
	}
	if err := d.claim(f); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

func (d *directory) writeFile(name string, content []byte) error {
	f, err := d.create(name, os.O_TRUNC)
	if err != nil {
		return err
	}
	_, err = f.Write(content)
	return errors.Join(err, f.Sync(), f.Close())
}

// lock returns the named lock, not yet taken.
func (d *directory) lock(name string) (*flock.Flock, error) {
	f, err := d.create(name, 0)
	if err != nil {
		return nil, err
	}
	return flock.New(d.join(name), flock.SetFlag(os.O_RDWR)), f.Close()
}

func (d *directory) removeIfPresent(name string) error {
	if err := d.Remove(name); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
