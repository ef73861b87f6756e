// Package oidctest runs a small OpenID Connect issuer on loopback, for tests.
package oidctest

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/MicahParks/jwkset"
	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/require"
)

// Audience is the aud of a token, unless its claims say otherwise.
const Audience = "holdfast-test"

// Claims are a token's claims. A nil value leaves that claim out.
type Claims = map[string]any

// Issuer serves discovery and one key, and signs tokens with that key.
type Issuer struct {
	// URL is the issuer's name.
	URL string

	t        testing.TB
	clock    func() time.Time
	key      atomic.Pointer[signingKey]
	down     atomic.Bool
	requests atomic.Int64
}

type signingKey struct {
	private *ecdsa.PrivateKey
	public  jwkset.JWKMarshal
}

// Start runs an issuer until the test ends.
func Start(t testing.TB, clock func() time.Time) *Issuer {
	t.Helper()
	i := &Issuer{t: t, clock: clock}
	i.Rotate()
	server := httptest.NewUnstartedServer(http.HandlerFunc(i.serve))
	i.URL = "http://" + server.Listener.Addr().String()
	server.Start()
	t.Cleanup(server.Close)
	return i
}

// Token signs claims. iss, aud, iat and exp (an hour on) are filled in unless they are given.
func (i *Issuer) Token(claims Claims) string {
	i.t.Helper()
	now := i.clock()
	all := jwt.MapClaims{"iss": i.URL, "aud": Audience, "iat": now.Unix(), "exp": now.Add(time.Hour).Unix()}
	maps.Copy(all, claims)
	maps.DeleteFunc(all, func(_ string, value any) bool { return value == nil })

	key := i.key.Load()
	token := jwt.NewWithClaims(jwt.SigningMethodES256, all)
	token.Header["kid"] = key.public.KID
	signed, err := token.SignedString(key.private)
	require.NoError(i.t, err)
	return signed
}

// Rotate makes a new key, and withdraws the old one.
func (i *Issuer) Rotate() {
	i.t.Helper()
	private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	require.NoError(i.t, err)
	public, err := jwkset.NewJWKFromKey(&private.PublicKey, jwkset.JWKOptions{
		Metadata: jwkset.JWKMetadataOptions{KID: rand.Text(), ALG: jwkset.AlgES256, USE: jwkset.UseSig},
	})
	require.NoError(i.t, err)
	i.key.Store(&signingKey{private, public.Marshal()})
}

// Down makes the issuer answer 503. It can still sign tokens.
func (i *Issuer) Down() { i.down.Store(true) }

// Up ends an outage.
func (i *Issuer) Up() { i.down.Store(false) }

// Fetches counts the times that discovery was asked for.
func (i *Issuer) Fetches() int { return int(i.requests.Load()) }

func (i *Issuer) serve(w http.ResponseWriter, r *http.Request) {
	var document any
	switch r.URL.Path {
	case "/.well-known/openid-configuration":
		i.requests.Add(1)
		document = map[string]string{"issuer": i.URL, "jwks_uri": i.URL + "/keys"}
	case "/keys":
		document = jwkset.JWKSMarshal{Keys: []jwkset.JWKMarshal{i.key.Load().public}}
	default:
		http.NotFound(w, r)
		return
	}
	if i.down.Load() {
		w.WriteHeader(http.StatusServiceUnavailable)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(document)
}
