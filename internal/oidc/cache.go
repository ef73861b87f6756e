package oidc

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/MicahParks/jwkset"
	"github.com/golang-jwt/jwt/v5"
	"golang.org/x/time/rate"

	"github.com/holdfast-api/holdfast/internal/domain/fault"
)

const (
	// maxAge is how long a withdrawn key goes on working, while its issuer answers.
	maxAge = 15 * time.Minute
	// patience is how long a caller whose key is known, but old, waits for newer ones.
	patience = time.Second

	// Anyone can send an unknown key id, so fetches are rationed.
	fetchEvery = 10 * time.Second
	fetchBurst = 3
)

// keyCache holds one issuer's keys. keyfunc's own HTTP cache cannot tell an unknown key
// from an issuer that is down, and queues callers behind its rate limit.
type keyCache struct {
	fetch   func() (keySet, error)
	clock   func() time.Time
	log     *slog.Logger
	limiter *rate.Limiter

	mu    sync.Mutex // never held during a fetch
	state cached
	// fetching is closed when the fetch under way ends, and is nil with none.
	fetching chan struct{}
}

type cached struct {
	keys keySet
	at   time.Time
	// failure is that of the latest fetch. The keys from before it stay.
	failure error
}

func newKeyCache(fetch func() (keySet, error), clock func() time.Time, log *slog.Logger) *keyCache {
	return &keyCache{fetch: fetch, clock: clock, log: log, limiter: rate.NewLimiter(rate.Every(fetchEvery), fetchBurst)}
}

// find returns the key that should have signed a token.
func (c *keyCache) find(ctx context.Context, token *jwt.Token) (any, error) {
	state := c.current()
	key, err := state.pick(token)
	var giveUp <-chan time.Time
	switch {
	case errors.Is(err, jwkset.ErrKeyNotFound):
	case c.clock().Sub(state.at) < maxAge:
		return key, err
	case state.failure != nil: // nobody waits for an issuer that is known to be down
		c.refresh()
		return key, err
	default:
		giveUp = time.After(patience)
	}

	if done := c.refresh(); done != nil {
		select {
		case <-done:
		case <-giveUp:
		case <-ctx.Done():
			return nil, down(ctx.Err())
		}
	}
	state = c.current()
	key, err = state.pick(token)
	if errors.Is(err, jwkset.ErrKeyNotFound) && state.failure != nil {
		return nil, down(state.failure)
	}
	return key, err
}

func (s cached) pick(token *jwt.Token) (any, error) {
	if s.keys == nil {
		return nil, jwkset.ErrKeyNotFound
	}
	return s.keys.Keyfunc(token)
}

func (c *keyCache) current() cached {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.state
}

// refresh joins the fetch under way, or starts one that outlives its caller. It returns nil if the ration is spent.
func (c *keyCache) refresh() <-chan struct{} {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.fetching == nil && c.limiter.AllowN(c.clock(), 1) {
		c.fetching = make(chan struct{})
		go func() { c.store(c.fetch()) }()
	}
	return c.fetching
}

func (c *keyCache) store(keys keySet, err error) {
	if err != nil && !errors.Is(err, context.Canceled) {
		c.log.Warn("cannot fetch the keys of an identity provider", "error", err)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.state.failure = err
	if err == nil {
		c.state.keys, c.state.at = keys, c.clock()
	}
	close(c.fetching)
	c.fetching = nil
}

func down(cause error) error { return fault.Down("identity provider", cause) }
