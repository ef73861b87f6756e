package postgres

import (
	"context"
	"database/sql"
	"errors"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
)

// Session runs the statements of one piece of work, under one setting of row security.
//
// Most work only reads, and a transaction would cost it two more round trips and a connection held throughout.
// So a session begins with none. Until it has one, Send borrows a connection for a single round trip, in which the
// setting goes ahead of the statements and ends with them. Any other statement begins the transaction. Reads lose
// nothing by this: under READ COMMITTED each statement has a snapshot of its own, in a transaction or not.
type Session struct {
	pool *Pool
	ctx  context.Context //nolint:containedctx // a session lives for one call, as a sql.Tx does
	// share is whose share of the pool the session uses.
	share Share
	// workspaceID is the one workspace in sight, or 0 for all of them.
	workspaceID int64
	// role is what the session switches to, or "" to stay as it logged in.
	role string
	bare bool

	conn    *sql.Conn
	tx      *sql.Tx
	release func()
	// confined is true once the transaction has its setting of row security.
	confined bool
}

// Share is whose turn a session waits for a connection in: a workspace's id, or one of the constants.
type Share int64

// The shares that are no workspace's.
const (
	// SystemShare is for work that spans workspaces, or that must not wait behind its workspace's own.
	SystemShare Share = 0
	// noShare takes a connection without waiting for a turn. It is for shared round trips, which are brief and run one at a time.
	noShare Share = -1
)

// Confined starts a session that sees one workspace. Close it afterwards.
func (p *Pool) Confined(ctx context.Context, workspaceID int64, share Share) *Session {
	if workspaceID == 0 {
		workspaceID = -1 // no workspace has this id, so a forgotten one shows nothing
	}
	return &Session{pool: p, ctx: ctx, share: share, workspaceID: workspaceID, role: p.role}
}

// Unconfined starts a session that sees every workspace. Close it afterwards.
func (p *Pool) Unconfined(ctx context.Context) *Session {
	return &Session{pool: p, ctx: ctx, share: SystemShare}
}

// Bare starts a session for a Queue's flush, whose statements set row security themselves before they touch a table.
// It waits for no turn, so no workspace can keep it from a connection. Close it afterwards.
func (p *Pool) Bare(ctx context.Context) *Session {
	return &Session{pool: p, ctx: ctx, share: noShare, bare: true}
}

// Planning says whether statements are planned for their arguments.
type Planning string

// The ways of planning.
const (
	// PlanAsNeeded leaves it to PostgreSQL. It suits lists, whose best plan depends on the workspace's size.
	PlanAsNeeded Planning = "auto"
	// PlanOnce suits lookups by key, where making a plan takes longer than running it. The plan is kept,
	// so it uses an index even if it is made while the table is small.
	PlanOnce Planning = "force_generic_plan"
)

// confineSQL also turns JIT off, as holdfast_enter and holdfast_enter_place do. Row security and subqueries make statements
// look costly, and PostgreSQL would then take longer to compile them than to run them.
const confineSQL = `SELECT set_config('holdfast.system', CASE WHEN $1::bigint = 0 THEN 'on' ELSE '' END, true),
	set_config('holdfast.workspace_id', $1::bigint::text, true), set_config('plan_cache_mode', $3, true), set_config('jit', 'off', true),
	CASE WHEN $3 = '` + string(PlanOnce) + `' THEN set_config('enable_seqscan', 'off', true) END,
	CASE WHEN $2 <> '' THEN set_config('role', $2, true) END`

// Send sends the statements that queue adds, in one round trip. Outside a transaction they commit together, and are planned as asked.
func (s *Session) Send(planning Planning, queue func(*pgx.Batch)) error {
	var batch pgx.Batch
	if s.tx != nil {
		planning = PlanAsNeeded // the setting would outlast these statements
	}
	if !s.confined && !s.bare {
		batch.Queue(confineSQL, s.workspaceID, s.role, string(planning))
	}
	queue(&batch)
	return s.send(&batch)
}

// Query is a statement that only reads, and what reads its rows.
type Query struct {
	SQL  string
	Args []any
	Read func(pgx.Rows) error
}

// Read is Send for queries.
func (s *Session) Read(planning Planning, queries ...Query) error {
	return s.Send(planning, func(batch *pgx.Batch) {
		for _, q := range queries {
			batch.Queue(q.SQL, q.Args...).Query(q.Read)
		}
	})
}

// Enter is Send in the transaction, for statements that set row security themselves.
func (s *Session) Enter(queue func(*pgx.Batch)) error {
	if err := s.Begin(sql.LevelReadCommitted); err != nil {
		return err
	}
	var batch pgx.Batch
	queue(&batch)
	return s.send(&batch)
}

func (s *Session) send(batch *pgx.Batch) error {
	if s.tx == nil {
		if err := s.connect(); err != nil {
			return err
		}
		defer s.Close()
	}
	s.confined = s.tx != nil
	return s.failed(s.conn.Raw(func(driver any) error {
		return driver.(*stdlib.Conn).Conn().SendBatch(s.ctx, batch).Close() // the pool has no other kind
	}))
}

func (s *Session) connect() (err error) {
	if s.share != noShare {
		if s.release, err = s.pool.shares.Acquire(s.ctx, int64(s.share), 1); err != nil {
			return s.failed(err)
		}
	}
	if s.conn, err = s.pool.sql.Conn(s.ctx); err != nil {
		s.Close()
	}
	return s.failed(err)
}

// Begin begins the transaction, unless it has begun. The locks rely on each statement seeing
// what was committed before it, so the isolation level is never left to the server.
func (s *Session) Begin(level sql.IsolationLevel) (err error) {
	// A connection that died in the pool shows only now, and nothing has been done on it yet.
	for tries := 0; s.tx == nil && tries < 3; tries++ {
		if err = s.connect(); err != nil {
			return err
		}
		if s.tx, err = s.conn.BeginTx(s.ctx, &sql.TxOptions{Isolation: level}); err != nil {
			s.Close()
		}
	}
	return s.failed(err)
}

// Begun reports whether the session has a transaction.
func (s *Session) Begun() bool { return s.tx != nil }

// Tx returns the transaction, begun and confined.
func (s *Session) Tx() (*sql.Tx, error) {
	if err := s.Begin(sql.LevelReadCommitted); err != nil || s.confined {
		return s.tx, err
	}
	return s.tx, s.Send(PlanAsNeeded, func(*pgx.Batch) {})
}

// Commit commits the transaction, if there is one, and gives its connection back.
func (s *Session) Commit() error {
	defer s.Close()
	if s.tx == nil {
		return nil
	}
	return s.failed(s.tx.Commit())
}

// Close rolls back what was not committed, and gives the connection back.
func (s *Session) Close() {
	if s.tx != nil {
		_ = s.tx.Rollback()
	}
	if s.conn != nil {
		_ = s.conn.Close()
	}
	if s.release != nil {
		s.release()
	}
	s.tx, s.conn, s.release, s.confined = nil, nil, nil, false
}

// The methods below let GORM run its statements in the session's transaction.

// ExecContext runs a statement.
func (s *Session) ExecContext(ctx context.Context, statement string, args ...any) (sql.Result, error) {
	tx, err := s.Tx()
	if err != nil {
		return nil, err
	}
	result, err := tx.ExecContext(ctx, statement, args...)
	return result, s.failed(err)
}

// QueryContext runs a query.
func (s *Session) QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error) {
	tx, err := s.Tx()
	if err != nil {
		return nil, err
	}
	rows, err := tx.QueryContext(ctx, query, args...)
	return rows, s.failed(err)
}

var errUnsupported = errors.New("postgres: a session neither prepares statements nor returns a sql.Row, which cannot carry its errors; use Send")

// QueryRowContext is there for GORM's interface alone.
func (*Session) QueryRowContext(context.Context, string, ...any) *sql.Row { panic(errUnsupported) }

// PrepareContext is there for GORM's interface alone.
func (*Session) PrepareContext(context.Context, string) (*sql.Stmt, error) {
	return nil, errUnsupported
}
