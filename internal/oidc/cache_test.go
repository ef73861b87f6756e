package oidc_test

import (
	"maps"
	"net/http"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/domain/fault"
	"github.com/holdfast-api/holdfast/internal/oidc"
	"github.com/holdfast-api/holdfast/internal/oidc/oidctest"
)

var ada = object{"sub": "ada"}

func local(t *testing.T) (*clock, *oidctest.Issuer, *oidc.Verifier) {
	c := new(clock)
	issuer := oidctest.Start(t, c.now)
	return c, issuer, newVerifier(t, c, issuer.URL)
}

func TestCallersWhoArriveTogetherAllPassAndLaterOnesFetchNothing(t *testing.T) {
	_, issuer, v := local(t)
	token := issuer.Token(ada)
	var callers sync.WaitGroup
	for range 20 {
		callers.Go(func() { assert.Equal(t, passes, outcome(t, v, token)) })
	}
	callers.Wait()

	fetches := issuer.Fetches()
	assert.Equal(t, passes, outcome(t, v, token))
	assert.Equal(t, fetches, issuer.Fetches())
}

func TestANewKeyWorksAtOnceAndEndsTheOldOne(t *testing.T) {
	_, issuer, v := local(t)
	old := issuer.Token(ada)
	require.Equal(t, passes, outcome(t, v, old))

	issuer.Rotate()
	assert.Equal(t, passes, outcome(t, v, issuer.Token(ada)))
	assert.Equal(t, fault.Unauthenticated, outcome(t, v, old))
}

func TestAWithdrawnKeyEndsAfterAQuarterOfAnHourThoughNoNewOneWasSeen(t *testing.T) {
	c, issuer, v := local(t)
	old := issuer.Token(ada)
	require.Equal(t, passes, outcome(t, v, old))

	issuer.Rotate()
	c.advance(15*time.Minute - time.Second)
	assert.Equal(t, passes, outcome(t, v, old))
	c.advance(time.Second)
	assert.Equal(t, fault.Unauthenticated, outcome(t, v, old))
}

func TestUnknownKeysCannotFloodTheIssuer(t *testing.T) {
	c, issuer, v := local(t)
	unknown := issuer.Token(ada)
	issuer.Rotate()
	for range 20 {
		require.Equal(t, fault.Unauthenticated, outcome(t, v, unknown))
	}
	assert.Equal(t, 3, issuer.Fetches())

	issuer.Rotate()
	c.advance(10 * time.Second)
	assert.Equal(t, passes, outcome(t, v, issuer.Token(ada)))
}

func TestKnownKeysOutlastAnOutageAndUnknownOnesReportIt(t *testing.T) {
	c, issuer, v := local(t)
	require.Equal(t, passes, outcome(t, v, issuer.Token(ada)))

	issuer.Down()
	c.advance(48 * time.Hour)
	known := issuer.Token(ada)
	issuer.Rotate()
	for range 5 {
		assert.Equal(t, passes, outcome(t, v, known))
		assert.Equal(t, fault.Unavailable, outcome(t, v, issuer.Token(ada)))
	}

	issuer.Up()
	c.advance(10 * time.Second)
	assert.Equal(t, passes, outcome(t, v, issuer.Token(ada)))
}

var silence = http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })

func TestASilentIssuerDelaysOnlyItsOwnCallersAndNotForLong(t *testing.T) {
	const silent = "https://silent.test"
	synctest.Test(t, func(t *testing.T) {
		pages := site(remote, publicKey(nil))
		maps.Copy(pages, web{silent + discovery: silence})
		v := newVerifier(t, new(clock), remote, silent)
		v.UseTransport(pages)
		began, stuck, waiting := time.Now(), signRSA(t, object{"iss": silent}), make(chan fault.Code)
		go func() { waiting <- outcome(t, v, stuck) }()
		synctest.Wait()

		assert.Equal(t, passes, outcome(t, v, signRSA(t, object{"iss": remote})))
		assert.Zero(t, time.Since(began))
		assert.Equal(t, fault.Unavailable, <-waiting)
		assert.Equal(t, 5*time.Second, time.Since(began))
	})
}

func TestACallerWithAKnownKeyHardlyWaitsForAnIssuerThatFallsSilent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, pages, token := new(clock), site(remote, publicKey(nil)), signRSA(t, object{"iss": remote})
		v := newVerifier(t, c, remote)
		v.UseTransport(pages)
		require.Equal(t, passes, outcome(t, v, token))
		waited := func() time.Duration {
			began := time.Now()
			require.Equal(t, passes, outcome(t, v, token))
			return time.Since(began)
		}

		pages[remote+discovery] = silence
		c.advance(20 * time.Minute)
		assert.Equal(t, time.Second, waited())
		time.Sleep(5 * time.Second)
		assert.Zero(t, waited(), "once it is known to be down")
	})
}
