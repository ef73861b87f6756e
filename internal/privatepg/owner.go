package privatepg

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"time"
)

// ErrInUse means that another live process owns the directory.
var ErrInUse = errors.New("the directory is in use")

const (
	lockPoll = 50 * time.Millisecond
	// serverWait only covers a predecessor that is in the act of exiting.
	serverWait  = time.Second
	commandWait = 15 * time.Second
)

type role string

const (
	roleServer  role = "server"
	roleCommand role = "command"
)

// owner is what the holder of the lock says about itself. Only the lock, which
// the system releases however a process ends, proves that the owner is alive.
type owner struct {
	Role  role `json:"role"`
	PID   int  `json:"pid"`
	Ready bool `json:"ready"`
}

func (o owner) String() string {
	if o.Role == "" {
		return "another Holdfast process"
	}
	return fmt.Sprintf("another Holdfast %s (pid %d)", o.Role, o.PID)
}

func announce(dir *directory, as role, ready bool) error {
	text, err := json.Marshal(owner{Role: as, PID: os.Getpid(), Ready: ready})
	if err != nil {
		return err
	}
	// Written in place, since Windows cannot replace a file that is being read.
	return dir.writeFile(ownerFile, text)
}

// readOwner returns the zero owner while the file is missing or half written.
func readOwner(dir *directory) owner {
	var o owner
	text, err := dir.ReadFile(ownerFile)
	if err != nil || json.Unmarshal(text, &o) != nil {
		return owner{}
	}
	return o
}

func (s *Server) tryOwnership(dir *directory) (bool, error) {
	lock, err := dir.lock(ownerLock)
	if err != nil {
		return false, err
	}
	owned, err := lock.TryLock()
	if err != nil {
		return false, fmt.Errorf("lock %s: %w", ownerLock, err)
	}
	if owned {
		s.onStop(lock.Unlock)
	}
	return owned, nil
}

func (s *Server) awaitOwnership(ctx context.Context, dir *directory, opts Options) error {
	began := time.Now()
	for {
		if owned, err := s.tryOwnership(dir); owned || err != nil {
			return err
		}
		other := readOwner(dir)
		limit, advice := commandWait, "try again when it has finished"
		if other.Role == roleServer {
			limit, advice = serverWait, "stop it, or use another data directory"
		}
		if time.Since(began) > opts.wait(limit) {
			return fmt.Errorf("%w by %s: %s", ErrInUse, other, advice)
		}
		if err := pause(ctx, lockPoll); err != nil {
			return err
		}
	}
}
