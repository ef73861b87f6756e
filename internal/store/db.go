// Package store holds the GORM models and their queries, and is the only user of GORM.
//
// Every query of tenant data is a method of Tenant. A request gets one from
// DB.Enter, which is the access check; workers and commands get one from
// DB.WithoutAccessCheck. Either way PostgreSQL confines it to one workspace too.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/stdlib"
	"gorm.io/driver/postgres"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/holdfast-api/holdfast/internal/domain/access"
)

const oldestServer = 15_0000

// DB is a pool of connections to Holdfast's database.
type DB struct {
	// EnqueueDeliveries is called in the transaction that creates them. Set it before the first event is recorded.
	EnqueueDeliveries func(context.Context, *sql.Tx, []DeliveryRef) error

	orm    *gorm.DB
	pool   *sql.DB
	config *pgx.ConnConfig
	lines  *lines
	clock  func() time.Time
	// role is what confined transactions switch to, or "" if row security binds the login role itself.
	role string
	// months holds each month whose evaluation partitions are known to exist.
	months *sync.Map
	// turns deals out the slots of the rollups.
	turns     *atomic.Uint32
	turnstile *turnstile
	passes    *gatherer[passRequest]
	commits   *gatherer[commitRequest]
}

// ErrBadURL stands in for the parser's error, which may quote a password.
var ErrBadURL = errors.New("is not a PostgreSQL URL such as postgres://USER:PASSWORD@HOST:5432/DATABASE")

// Open connects. Call Migrate or CheckSchema before anything else.
func Open(ctx context.Context, url string, connections int, clock func() time.Time) (*DB, error) {
	config, err := pgx.ParseConfig(url)
	if err != nil {
		return nil, ErrBadURL
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = 5 * time.Second
	}
	sockets := &lines{dialer: config.DialFunc}
	config.DialFunc = sockets.dial
	pool := stdlib.OpenDB(*config, stdlib.OptionAfterConnect(scanTimesInUTC))
	pool.SetMaxOpenConns(connections)
	pool.SetMaxIdleConns(connections)
	pool.SetConnMaxIdleTime(5 * time.Minute)

	db := &DB{
		pool: pool, config: config, lines: sockets, clock: clock, months: &sync.Map{}, turns: &atomic.Uint32{},
		turnstile: &turnstile{lanes: map[[2]access.Ref]*lane{}},
	}
	db.passes, db.commits = &gatherer[passRequest]{work: db.admitAll}, &gatherer[commitRequest]{work: db.commitAll}
	if err := db.init(ctx); err != nil {
		return nil, errors.Join(err, pool.Close())
	}
	return db, nil
}

func (db *DB) init(ctx context.Context) (err error) {
	var (
		version  int
		encoding string
		bypasses bool
	)
	err = db.pool.QueryRowContext(ctx, `
		SELECT current_setting('server_version_num')::int, current_setting('server_encoding'), rolsuper OR rolbypassrls
		FROM pg_roles WHERE rolname = current_user`).Scan(&version, &encoding, &bypasses)
	switch {
	case err != nil:
		return fmt.Errorf("cannot be reached: %w", err)
	case version < oldestServer:
		return fmt.Errorf("is PostgreSQL %d, and Holdfast needs 15 or later", version/1_0000)
	case encoding != "UTF8":
		return fmt.Errorf("has the encoding %s, and Holdfast needs UTF8", encoding)
	case bypasses:
		db.role = requestRole
	}
	// PrepareStmt stays off: it hides the *sql.Tx that a job is enqueued in.
	db.orm, err = gorm.Open(postgres.New(postgres.Config{Conn: db.pool}), &gorm.Config{
		Logger: logger.Discard, SkipDefaultTransaction: true, DisableAutomaticPing: true, NowFunc: db.Now,
	})
	return err
}

func scanTimesInUTC(_ context.Context, conn *pgx.Conn) error {
	conn.TypeMap().RegisterType(&pgtype.Type{
		Name: "timestamptz", OID: pgtype.TimestamptzOID, Codec: &pgtype.TimestamptzCodec{ScanLocation: time.UTC},
	})
	return nil
}

// Now is the time at the precision that the database keeps.
func (db *DB) Now() time.Time { return db.clock().UTC().Truncate(time.Microsecond) }

// At is the same database on another clock, for filling in history.
func (db *DB) At(clock func() time.Time) *DB {
	moved := *db
	moved.clock = clock
	return &moved
}

// Pool is for the job queue, which keeps its own tables in the same database.
func (db *DB) Pool() *sql.DB { return db.pool }

// Ping reports whether the database answers.
func (db *DB) Ping(ctx context.Context) error {
	if err := db.pool.PingContext(ctx); err != nil {
		return databaseDown(err)
	}
	return nil
}

// Close closes every connection.
func (db *DB) Close() error { return db.pool.Close() }

// transact commits if fn returns nil. The locks rely on each statement seeing
// what was committed before it, so the isolation level is not left to the server.
func (db *DB) transact(ctx context.Context, fn func(tx *gorm.DB) error) error {
	return explain(ctx, db.orm.WithContext(ctx).Transaction(fn, readCommitted))
}

var readCommitted = &sql.TxOptions{Isolation: sql.LevelReadCommitted}

// explain blames the end of ctx, if that came first, and otherwise classifies.
func explain(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil {
		return errors.Join(ctx.Err(), err)
	}
	return classify(err)
}
