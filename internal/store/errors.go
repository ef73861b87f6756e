package store

import (
	"database/sql"
	"database/sql/driver"
	"errors"
	"io"
	"net"
	"slices"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/holdfast-api/holdfast/internal/domain/fault"
)

// duplicates says what a caller did when they hit each unique constraint.
var duplicates = map[string]fault.Field{
	"workspaces_slug_key":           {Pointer: "/slug", Detail: "a workspace has this slug already; choose another"},
	"managed_environments_slug_key": {Pointer: "/slug", Detail: "an environment has this slug already; choose another"},
	"members_user_key":              {Pointer: "/subject", Detail: "is a member already; change that member instead"},
}

var brokenConnection = []error{driver.ErrBadConn, sql.ErrConnDone, pgconn.ErrConnClosed, io.ErrUnexpectedEOF}

// classify turns a duplicate or an outage into a fault, and leaves other errors alone.
func classify(err error) error {
	if err == nil || fault.CodeOf(err) != fault.Internal {
		return err
	}
	if _, refused := errors.AsType[*pgconn.ConnectError](err); refused {
		return databaseDown(err)
	}
	if pg, ok := errors.AsType[*pgconn.PgError](err); ok {
		if field, known := duplicates[pg.ConstraintName]; known && pg.Code == pgerrcode.UniqueViolation {
			return fault.Of(fault.AlreadyExists, field)
		}
		if pgerrcode.IsConnectionException(pg.Code) || pgerrcode.IsOperatorIntervention(pg.Code) ||
			pgerrcode.IsInsufficientResources(pg.Code) || pg.Code == pgerrcode.ReadOnlySQLTransaction {
			return databaseDown(err)
		}
		return err
	}
	_, network := errors.AsType[*net.OpError](err)
	if network || pgconn.SafeToRetry(err) || slices.ContainsFunc(brokenConnection, func(e error) bool { return errors.Is(err, e) }) {
		return databaseDown(err)
	}
	return err
}

func databaseDown(cause error) error { return fault.Down("database", cause) }
