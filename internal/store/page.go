package store

import (
	"iter"
	"time"

	"github.com/lib/pq"
	"gorm.io/gorm"
)

// Page asks for up to Limit rows that follow the row whose key is After (0 for the first page).
type Page struct {
	Limit int
	After int64
	// AfterTime completes the key, in a list that is ordered by time.
	AfterTime time.Time
}

// List is one page of rows. Next is the After of the following page, or 0 on the last.
type List[T any] struct {
	Items    []*T
	Next     int64
	NextTime time.Time
}

// keyed is a model with a unique key that rises with time, so no row is skipped or repeated between pages.
type keyed[T any] interface {
	*T
	key() int64
}

func newestFirst[T any, P keyed[T]](q *gorm.DB, column string, page Page) (List[T], error) {
	return paginate[T, P](filter(q, column+" < ?", page.After).Order(column+" DESC"), page.Limit)
}

func oldestFirst[T any, P keyed[T]](q *gorm.DB, column string, page Page) (List[T], error) {
	return paginate[T, P](filter(q, column+" > ?", page.After).Order(column), page.Limit)
}

// latestFirst orders by a time and then by id, for a table whose ids do not follow its times.
func latestFirst[T any, P keyed[T]](q *gorm.DB, column string, timeOf func(*T) time.Time, page Page) (List[T], error) {
	if page.After != 0 {
		// The first condition is implied by the second, and lets the planner skip partitions.
		q = q.Where(column+" <= ? AND ("+column+", id) < (?, ?)", page.AfterTime, page.AfterTime, page.After)
	}
	list, err := paginate[T, P](q.Order(column+" DESC, id DESC"), page.Limit)
	if list.Next != 0 {
		list.NextTime = timeOf(list.Items[len(list.Items)-1])
	}
	return list, err
}

func paginate[T any, P keyed[T]](q *gorm.DB, limit int) (List[T], error) {
	rows, err := all[T](q.Limit(limit + 1))
	if len(rows) <= limit {
		return List[T]{Items: rows}, err
	}
	return List[T]{Items: rows[:limit], Next: P(rows[limit-1]).key()}, err
}

func byID[T any, P keyed[T]](q *gorm.DB, column string, ids pq.Int64Array) (map[int64]*T, error) {
	if len(ids) == 0 {
		return map[int64]*T{}, nil
	}
	return keyedRows[T, P](q.Where(column+" = ANY(?)", ids))
}

func keyedRows[T any, P keyed[T]](q *gorm.DB) (map[int64]*T, error) {
	rows, err := all[T](q)
	found := make(map[int64]*T, len(rows))
	for _, row := range rows {
		found[P(row).key()] = row
	}
	return found, err
}

// Stream yields the rows of successive pages. An error is the last thing that it yields.
func Stream[T any](next func(Page) (List[T], error)) iter.Seq2[*T, error] {
	return func(yield func(*T, error) bool) {
		for page := (Page{Limit: 2000}); ; {
			list, err := next(page)
			if err != nil {
				yield(nil, err)
				return
			}
			for _, row := range list.Items {
				if !yield(row, nil) {
					return
				}
			}
			if page.After = list.Next; page.After == 0 {
				return
			}
		}
	}
}
