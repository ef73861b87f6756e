package privatepg

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// joinWait covers an owner that is still creating or recovering the cluster.
const joinWait = time.Minute

var errOwnerNotReady = errors.New("it is starting or stopping")

// Attach is Start for short commands. If a live process owns the directory, it
// joins that owner's PostgreSQL, which Stop then leaves running. Otherwise it
// becomes the owner, and Stop first lets the commands that joined it finish,
// unless ctx has ended.
func Attach(ctx context.Context, opts Options) (*Server, error) {
	return open(opts, func(s *Server, dir *directory) error {
		deadline := time.Now().Add(opts.wait(joinWait))
		for {
			owned, err := s.tryOwnership(dir)
			if err != nil {
				return err
			}
			if owned {
				return s.runForCommand(ctx, dir, opts)
			}
			err = s.join(ctx, dir, opts)
			if err == nil || isRefusedLogin(err) {
				return err
			}
			if time.Now().After(deadline) {
				return fmt.Errorf("cannot join the PostgreSQL of %s: %w", readOwner(dir), err)
			}
			if err := pause(ctx, lockPoll); err != nil {
				return err
			}
		}
	})
}

func (s *Server) runForCommand(ctx context.Context, dir *directory, opts Options) error {
	guests, err := dir.lock(guestsLock)
	if err != nil {
		return err
	}
	// Held through the shutdown, so that nobody joins a PostgreSQL about to stop.
	s.onStop(guests.Unlock)
	if err := s.run(ctx, dir, opts, roleCommand); err != nil {
		return err
	}
	s.onStop(func() error {
		if alone, err := guests.TryLock(); alone || err != nil {
			return err
		}
		opts.logger().Info("waiting for another command that uses the private PostgreSQL")
		if _, err := guests.TryLockContext(ctx, lockPoll); ctx.Err() == nil {
			return err
		}
		return nil
	})
	return nil
}

// join makes one attempt, and holds nothing if it fails.
func (s *Server) join(ctx context.Context, dir *directory, opts Options) error {
	guests, err := dir.lock(guestsLock)
	if err != nil {
		return err
	}
	admitted, err := guests.TryRLock()
	if err != nil {
		return fmt.Errorf("lock %s: %w", guestsLock, err)
	}
	if !admitted || !readOwner(dir).Ready {
		return errors.Join(errOwnerNotReady, guests.Unlock())
	}
	at, err := currentEndpoint(dir, opts)
	if err != nil {
		return errors.Join(err, guests.Unlock())
	}
	leave := func() error { return errors.Join(at.close(), guests.Unlock()) }

	password, err := readPassword(dir)
	if err == nil {
		s.url = at.url(password, databaseName)
		err = ping(ctx, s.url)
	}
	if err != nil {
		return errors.Join(err, leave())
	}
	s.onStop(leave)
	return nil
}
