package store

import (
	"context"
	"errors"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

// A database that is frozen or cut off refuses nothing, so its callers would wait for minutes.
const (
	// quietSpell is how long every connection may be quiet before a new one is tried. The job queue polls more often.
	quietSpell = 1500 * time.Millisecond
	// probeTimeout is how long that one may go unanswered.
	probeTimeout = 4 * time.Second
)

var errSilent = errors.New("it has stopped answering")

// lines are the pool's sockets. They are cut while the database is silent.
type lines struct {
	dialer pgconn.DialFunc
	// reads counts what has been heard on any of them.
	reads  atomic.Int64
	silent atomic.Bool
	open   sync.Map // of *line
}

type line struct {
	net.Conn
	of *lines
}

func (ls *lines) dial(ctx context.Context, network, address string) (net.Conn, error) {
	if ls.silent.Load() {
		return nil, errSilent
	}
	conn, err := ls.dialer(ctx, network, address)
	if err != nil {
		return nil, err
	}
	l := &line{conn, ls}
	ls.open.Store(l, nil)
	return l, nil
}

func (l *line) Read(p []byte) (int, error) {
	n, err := l.Conn.Read(p)
	if n > 0 {
		l.of.reads.Add(1)
	}
	return n, err
}

func (l *line) Close() error {
	l.of.open.Delete(l)
	return l.Conn.Close()
}

// Watch makes every call fail at once while the database is silent, until ctx ends. One that is
// merely slow is left alone: silence is no byte on any connection, and no answer to a new one.
func (db *DB) Watch(ctx context.Context) {
	ls := db.lines
	for {
		heard := ls.reads.Load()
		select {
		case <-ctx.Done():
			return
		case <-time.After(quietSpell):
		}
		silent := ls.reads.Load() == heard && db.probeTimesOut(ctx) && ls.reads.Load() == heard
		if ls.silent.Store(silent); silent {
			for l := range ls.open.Range {
				_ = l.(*line).Close()
			}
		}
	}
}

// probeTimesOut only logs in, which a pooler answers even when all its connections are busy.
func (db *DB) probeTimesOut(ctx context.Context) bool {
	config := db.config.Config.Copy()
	config.DialFunc, config.ConnectTimeout = db.lines.dialer, probeTimeout // for each host that the URL names
	conn, err := pgconn.ConnectConfig(ctx, config)
	if err == nil {
		_ = conn.Close(ctx)
	}
	return ctx.Err() == nil && (pgconn.Timeout(err) || errors.Is(err, context.DeadlineExceeded))
}
