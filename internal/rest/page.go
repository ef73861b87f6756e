package rest

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"maps"

	"github.com/holdfast-api/holdfast/api"
	"github.com/holdfast-api/holdfast/internal/domain/fault"
	"github.com/holdfast-api/holdfast/internal/service"
	"github.com/holdfast-api/holdfast/internal/store"
)

const (
	defaultLimit = 50
	bindingSize  = 8
)

// A cursor is the last key of a page and a hash of the list that it came from. It needs no
// signature: a made-up key only moves a caller within a list that they may read.

func (r *request) listBinding() []byte {
	filters := maps.Clone(r.query)
	filters.Del("cursor")
	filters.Del("limit")
	filters.Del("origin_surface")
	sum := sha256.Sum256([]byte(r.http.URL.Path + "?" + filters.Encode()))
	return sum[:bindingSize]
}

func (r *request) readCursor() error {
	if !r.query.Has("cursor") {
		return nil
	}
	cursor, err := base64.RawURLEncoding.DecodeString(r.query.Get("cursor"))
	key, bound := bytes.CutPrefix(cursor, r.listBinding())
	if r.after, _ = binary.Varint(key); err != nil || !bound || r.after <= 0 {
		return fault.At(fault.InvalidCursor, "/query/cursor", "is not a cursor of this list with these filters; start again without it")
	}
	return nil
}

func pageOf(ctx context.Context, limit *api.LimitParam) store.Page {
	return store.Page{Limit: cmp.Or(value(limit), defaultLimit), After: requestOf(ctx).after}
}

func nextCursor[T any](ctx context.Context, list store.List[T]) *api.NextCursor {
	if list.Next == 0 {
		return nil
	}
	return new(base64.RawURLEncoding.EncodeToString(binary.AppendVarint(requestOf(ctx).listBinding(), list.Next)))
}

// page has the fields of every generated list type, so it converts to any of them.
type page[T any] struct {
	Data       []T
	NextCursor *api.NextCursor
}

// presenter turns a row into its API type, as a view may see it.
type presenter[R, T any] func(store.View, R) T

// as wraps a presenting function, so that a handler can pass it a use case's two results at once.
func as[R, T any](present func(store.View, R) T) presenter[R, T] { return present }

// of presents a use case's result. With an error there is none, and the generated server drops the response.
func (present presenter[R, T]) of(seen service.Seen[R], err error) (out T, _ error) {
	if err != nil {
		return out, err
	}
	return present(seen.View, seen.Value), nil
}

// many presents a page of results.
func many[R, T any](ctx context.Context, present func(store.View, *R) T, seen service.Seen[store.List[R]]) page[T] {
	return page[T]{
		Data:       each(seen.Value.Items, func(row *R) T { return present(seen.View, row) }),
		NextCursor: nextCursor(ctx, seen.Value),
	}
}

// each maps a slice. The result is never nil, so it never shows as null.
func each[A, B any](in []A, convert func(A) B) []B {
	out := make([]B, len(in))
	for i, a := range in {
		out[i] = convert(a)
	}
	return out
}
