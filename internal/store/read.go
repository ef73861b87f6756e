package store

import (
	"iter"

	"github.com/jackc/pgx/v5"
	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/holdfast-api/holdfast/internal/domain/fault"
	"github.com/holdfast-api/holdfast/internal/postgres"
)

// Every model is read the same way. GORM builds the statement and says which field each column goes into. The session
// sends it, in one round trip with its row security, and pgx decodes the values straight into the fields.

// pending is a query that is built and not yet sent.
type pending struct {
	postgres.Query
	session *postgres.Session
	// err says why it could not be built.
	err error
}

// build writes the statement of a query of T, and does not run it.
func build[T any](q *gorm.DB) *gorm.DB { return q.Session(&gorm.Session{DryRun: true}).Find(new([]*T)) }

func toSend(built *gorm.DB, read func(pgx.Rows) error) pending {
	return pending{postgres.Query{SQL: built.Statement.SQL.String(), Args: built.Statement.Vars, Read: read}, sessionOf(built), built.Error}
}

// into builds a query whose rows will be put in dest.
func into[T any](q *gorm.DB, dest *[]*T) pending {
	built := build[T](q)
	return toSend(built, collect(built.Statement.Schema, dest))
}

// collect reads rows into dest, afresh each time.
func collect[T any](model *schema.Schema, dest *[]*T) func(pgx.Rows) error {
	return func(rows pgx.Rows) error {
		*dest = []*T{}
		return decode(model, rows, func(row *T) bool {
			*dest = append(*dest, row)
			return true
		})
	}
}

// visiting builds a query whose rows will be given to visit, until it returns false.
func visiting[T any](q *gorm.DB, visit func(*T) bool) pending {
	built := build[T](q)
	return toSend(built, func(rows pgx.Rows) error { return decode(built.Statement.Schema, rows, visit) })
}

// each yields the rows of one query as they arrive, converted, and then its error if it has one.
// The session is busy meanwhile, so whoever ranges over it must not use the transaction.
func each[T, V any](q *gorm.DB, convert func(*T) V) iter.Seq2[V, error] {
	return func(yield func(V, error) bool) {
		more := true
		err := fetch(postgres.PlanAsNeeded, visiting(q, func(row *T) bool {
			more = yield(convert(row), nil)
			return more
		}))
		if err != nil && more {
			var none V
			yield(none, err)
		}
	}
}

// rowsOf is each for rows that need no converting.
func rowsOf[T any](q *gorm.DB) iter.Seq2[*T, error] { return each(q, func(row *T) *T { return row }) }

// fetch runs queries of one session in one round trip. Those that are planned once are lookups by key.
func fetch(planning postgres.Planning, queries ...pending) error {
	session, sent := queries[0].session, make([]postgres.Query, len(queries))
	for i, q := range queries {
		if q.err != nil {
			return q.err
		}
		sent[i] = q.Query
	}
	if planning == postgres.PlanOnce {
		return session.LookUp(sent...)
	}
	return session.Read(planning, sent...)
}

// all returns the rows that q finds.
func all[T any](q *gorm.DB) (rows []*T, err error) {
	err = fetch(postgres.PlanAsNeeded, into(q, &rows))
	return rows, err
}

// first returns the first row that q finds, if any.
func first[T any](q *gorm.DB) (row *T, found bool, err error) {
	rows, err := all[T](q.Limit(1))
	if err != nil || len(rows) == 0 {
		return nil, false, err
	}
	return rows[0], true, nil
}

// take returns the row that q finds by a unique key, or the 404 that all absent records share.
func take[T any](q *gorm.DB) (*T, error) {
	var rows []*T
	return only(&rows, into(q, &rows))
}

// only runs a lookup that fills rows, and returns the one that it finds.
func only[T any](rows *[]*T, query pending) (*T, error) {
	if err := fetch(postgres.PlanOnce, query); err != nil || len(*rows) == 0 {
		return nil, fault.First(err, fault.Absent())
	}
	return (*rows)[0], nil
}
