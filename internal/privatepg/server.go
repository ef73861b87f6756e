package privatepg

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
)

// Server is a running private PostgreSQL, owned or joined.
type Server struct {
	url      string
	cleanups []func() error
	stopOnce sync.Once
	stopErr  error
}

// Start takes ownership of the directory, creates the cluster if there is none,
// and returns once PostgreSQL accepts connections. It fails with ErrInUse if
// another process owns the directory, after a brief wait if that is a short
// command. The context bounds the start only: PostgreSQL runs, and is restarted
// if it dies, until Stop.
func Start(ctx context.Context, opts Options) (*Server, error) {
	return open(opts, func(s *Server, dir *directory) error {
		if err := s.awaitOwnership(ctx, dir, opts); err != nil {
			return err
		}
		return s.run(ctx, dir, opts, roleServer)
	})
}

// URL returns the superuser's URL for the database "holdfast". It holds the
// password, and is valid until Stop.
func (s *Server) URL() string { return s.url }

// Stop shuts PostgreSQL down cleanly, ending open sessions, unless it was only
// joined. Further calls return the result of the first.
func (s *Server) Stop() error {
	s.stopOnce.Do(func() {
		for _, cleanup := range slices.Backward(s.cleanups) {
			s.stopErr = errors.Join(s.stopErr, cleanup())
		}
	})
	return s.stopErr
}

// onStop adds a step to Stop, which runs them last first.
func (s *Server) onStop(cleanup func() error) { s.cleanups = append(s.cleanups, cleanup) }

// open leaves nothing running or locked when setUp fails.
func open(opts Options, setUp func(*Server, *directory) error) (*Server, error) {
	dir, err := openDirectory(opts.Dir)
	if err != nil {
		return nil, fmt.Errorf("private PostgreSQL: %w", err)
	}
	s := &Server{}
	s.onStop(dir.Close)
	if err := setUp(s, dir); err != nil {
		return nil, fmt.Errorf("private PostgreSQL in %s: %w", dir.path, errors.Join(err, s.Stop()))
	}
	return s, nil
}

// run brings PostgreSQL up in a directory that this process has locked.
func (s *Server) run(ctx context.Context, dir *directory, opts Options, as role) error {
	if err := announce(dir, as, false); err != nil {
		return err
	}
	c := &cluster{dir: dir, opts: opts}
	var err error
	if c.account, err = openAccount(ctx, dir, opts); err != nil {
		return err
	}
	s.onStop(c.account.close)
	if c.endpoint, err = newEndpoint(ctx, dir, opts); err != nil {
		return err
	}
	s.onStop(c.endpoint.close)
	if c.log, err = openLog(dir); err != nil {
		return err
	}
	s.onStop(c.log.close)
	if err := c.prepare(ctx); err != nil {
		return err
	}

	first, err := c.start(ctx)
	if err != nil {
		return err
	}
	s.onStop(c.supervise(ctx, first))
	if err := c.ensureDatabase(ctx); err != nil {
		return err
	}
	s.url = c.endpoint.url(c.password, databaseName)
	return announce(dir, as, true)
}
