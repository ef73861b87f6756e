// Package postgres is how Holdfast talks to PostgreSQL, whatever is being stored: the pool and its fair
// shares, sessions, locks, shared round trips, the watchdog, row security and migration.
package postgres

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	gojson "github.com/goccy/go-json"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/stdlib"

	"github.com/holdfast-api/holdfast/internal/fair"
)

const oldestServer = 15_0000

// Pool is the connections to Holdfast's database.
type Pool struct {
	sql     *sql.DB
	config  *pgx.ConnConfig
	sockets *sockets
	// role is what confined transactions switch to, or "" if row security binds the login role itself.
	role string
	// shares deals out connections to sessions. It leaves some over for work that is always brief:
	// shared round trips, the job queue and the readiness check.
	shares *fair.Semaphore
	// lookups holds a Queue for each lookupGroup.
	lookups  sync.Map
	patience patience
}

// ErrBadURL stands in for the parser's error, which may quote a password.
var ErrBadURL = errors.New("is not a PostgreSQL URL such as postgres://USER:PASSWORD@HOST:5432/DATABASE")

// Open connects. Call Migrate or CheckSchema before anything else.
func Open(ctx context.Context, url string, connections int) (*Pool, error) {
	config, err := pgx.ParseConfig(url)
	if err != nil {
		return nil, ErrBadURL
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = 5 * time.Second
	}
	brief, reserve := min(1+connections/8, 3), max(connections/8, 1)
	p := &Pool{
		config: config, sockets: &sockets{dialer: config.DialFunc}, patience: usualPatience,
		shares: fair.NewSemaphore(int64(max(connections-brief-reserve, 1)), int64(reserve)),
	}
	config.DialFunc = p.sockets.dial
	p.sql = stdlib.OpenDB(*config, stdlib.OptionAfterConnect(registerTypes))
	p.sql.SetMaxOpenConns(connections)
	p.sql.SetMaxIdleConns(connections)
	p.sql.SetConnMaxIdleTime(5 * time.Minute)
	if err := p.checkServer(ctx); err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return p, nil
}

func (p *Pool) checkServer(ctx context.Context) error {
	var (
		version  int
		encoding string
		bypasses bool
	)
	err := p.sql.QueryRowContext(ctx, `
		SELECT current_setting('server_version_num')::int, current_setting('server_encoding'), rolsuper OR rolbypassrls
		FROM pg_roles WHERE rolname = current_user`).Scan(&version, &encoding, &bypasses)
	switch {
	case err != nil && strings.Contains(p.config.Host+p.config.Database, "@"):
		// The error names the host and the database, and here one of them is likely to be the rest of a password.
		return errors.New("cannot be reached: percent-encode any @, /, ? or # in its password, or put the password in PGPASSWORD")
	case err != nil:
		return fmt.Errorf("cannot be reached: %w", err)
	case version < oldestServer:
		return fmt.Errorf("is PostgreSQL %d, and Holdfast needs 15 or later", version/1_0000)
	case encoding != "UTF8":
		return fmt.Errorf("has the encoding %s, and Holdfast needs UTF8", encoding)
	case bypasses:
		p.role = requestRole
	}
	return nil
}

// registerTypes has times read in UTC, and jsonb by a decoder that is faster than the standard one.
func registerTypes(_ context.Context, conn *pgx.Conn) error {
	conn.TypeMap().RegisterType(&pgtype.Type{
		Name: "timestamptz", OID: pgtype.TimestamptzOID, Codec: &pgtype.TimestamptzCodec{ScanLocation: time.UTC},
	})
	conn.TypeMap().RegisterType(&pgtype.Type{Name: "jsonb", OID: pgtype.JSONBOID, Codec: &pgtype.JSONBCodec{Marshal: json.Marshal, Unmarshal: gojson.Unmarshal}})
	return nil
}

// SQL is the pool itself, for the job queue and for what belongs to no workspace.
func (p *Pool) SQL() *sql.DB { return p.sql }

// Role is the role that a statement must switch to as it confines its transaction, or "" for none.
func (p *Pool) Role() string { return p.role }

// Ping reports whether the database answers.
func (p *Pool) Ping(ctx context.Context) error {
	if err := p.sql.PingContext(ctx); err != nil {
		return databaseDown(err)
	}
	return nil
}

// Close closes every connection.
func (p *Pool) Close() error { return p.sql.Close() }
