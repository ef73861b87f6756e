package privatepg

import (
	"cmp"
	"log/slog"
	"time"
)

// Options says where and how to run PostgreSQL.
type Options struct {
	// Dir holds everything. It is created if absent, and may be relative.
	Dir string
	// Logger may be nil.
	Logger *slog.Logger
	// Settings are extra server settings. They cannot change where PostgreSQL
	// listens or what it logs.
	Settings map[string]string

	// The rest lets tests stand in for another machine.
	binDirs  []string      // if not nil, the only places searched for binaries
	download downloadSite  // where missing binaries come from
	noProcFS bool          // behave as a system without /proc
	patience time.Duration // replaces each wait for another process to give way
}

func (o Options) logger() *slog.Logger {
	return cmp.Or(o.Logger, slog.New(slog.DiscardHandler))
}

func (o Options) wait(usual time.Duration) time.Duration {
	return cmp.Or(o.patience, usual)
}
