package keys

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

// ErrSigningKeysStay refuses to drop a signing key.
var ErrSigningKeysStay = errors.New("signing keys are never dropped, since the packs and checkpoints that they signed must stay verifiable")

// Rotate adds a key, which signs once a server has loaded the file again. The old keys stay, and still verify.
func Rotate(path string, purpose Purpose, now time.Time) error {
	return change(path, purpose, func(set Set) Set { return append(set, newKey(now)) })
}

// DropOld keeps only the newest key of a purpose. The tokens or links that the others signed stop working.
func DropOld(path string, purpose Purpose) error {
	if purpose == Signing {
		return ErrSigningKeysStay
	}
	return change(path, purpose, func(set Set) Set { return Set{set.Current()} })
}

// change replaces the file whole. It holds a lock, so that of two changes at once neither is lost.
func change(path string, purpose Purpose, edit func(Set) Set) (err error) {
	var ring Ring
	set, known := ring.sets()[purpose]
	if !known {
		return fmt.Errorf("there are no %q keys: choose %s, %s or %s", purpose, Signing, Token, Link)
	}
	// Renaming over a symbolic link would leave the real file as it was.
	if path, err = filepath.EvalSymlinks(path); err != nil {
		return err
	}
	lock := flock.New(path + ".lock")
	if err := lock.Lock(); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, lock.Unlock()) }()

	if ring, err = Load(path); err != nil {
		return err
	}
	*set = edit(*set)
	return write(path, ring, replace)
}

// replace keeps the old file's owner and mode, so that servers can still read what root has rotated.
func replace(from, to string) error {
	old, err := os.Stat(to)
	if err != nil {
		return err
	}
	if err := errors.Join(copyOwner(from, old), os.Chmod(from, old.Mode().Perm())); err != nil {
		return err
	}
	return os.Rename(from, to)
}
