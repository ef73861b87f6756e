package oidc_test

import (
	"crypto/rand"
	"crypto/rsa"
	"encoding/base64"
	"encoding/json"
	"log/slog"
	"maps"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/domain/fault"
	"github.com/holdfast-api/holdfast/internal/oidc"
	"github.com/holdfast-api/holdfast/internal/oidc/oidctest"
)

const discovery = "/.well-known/openid-configuration"

var start = time.Date(2027, 3, 10, 9, 0, 0, 0, time.UTC)

type clock struct{ passed atomic.Int64 }

func (c *clock) now() time.Time          { return start.Add(time.Duration(c.passed.Load())) }
func (c *clock) advance(d time.Duration) { c.passed.Add(int64(d)) }

func newVerifier(t *testing.T, c *clock, issuers ...string) *oidc.Verifier {
	t.Helper()
	v, err := oidc.New(oidc.Config{Issuers: issuers, Audiences: []string{"api://second", oidctest.Audience}}, c.now, slog.New(slog.DiscardHandler))
	require.NoError(t, err)
	t.Cleanup(v.Close)
	return v
}

// passes is the outcome of a token that verifies.
const passes fault.Code = "passes"

func outcome(t *testing.T, v *oidc.Verifier, token string) fault.Code {
	if _, err := v.Verify(t.Context(), token); err != nil {
		return fault.CodeOf(err)
	}
	return passes
}

// web serves, in process, a JSON document or an http.Handler at each of its URLs.
type web map[string]any

func (w web) RoundTrip(r *http.Request) (*http.Response, error) {
	answer := httptest.NewRecorder()
	switch page := w[r.URL.String()].(type) {
	case nil:
		answer.WriteHeader(http.StatusNotFound)
	case http.Handler:
		page.ServeHTTP(answer, r)
	default:
		if err := json.NewEncoder(answer).Encode(page); err != nil {
			return nil, err
		}
	}
	return answer.Result(), r.Context().Err()
}

type object = map[string]any

// site is an issuer that publishes the given keys.
func site(issuer string, keys ...object) web {
	return web{
		issuer + discovery: object{"issuer": issuer, "jwks_uri": issuer + "/keys"},
		issuer + "/keys":   object{"keys": keys},
	}
}

var rsaKey = sync.OnceValue(func() *rsa.PrivateKey {
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	if err != nil {
		panic(err)
	}
	return key
})

// publicKey is rsaKey as Entra publishes one: with no alg.
func publicKey(extra object) object {
	key := object{"kty": "RSA", "use": "sig", "kid": "one", "e": "AQAB", "n": base64.RawURLEncoding.EncodeToString(rsaKey().N.Bytes())}
	maps.Copy(key, extra)
	return key
}

func sign(t *testing.T, method jwt.SigningMethod, key any, claims object) string {
	t.Helper()
	all := jwt.MapClaims{"aud": oidctest.Audience, "sub": "ada", "exp": start.Add(time.Hour).Unix()}
	maps.Copy(all, claims)
	token := jwt.NewWithClaims(method, all)
	token.Header["kid"] = "one"
	signed, err := token.SignedString(key)
	require.NoError(t, err)
	return signed
}

func signRSA(t *testing.T, claims object) string {
	t.Helper()
	return sign(t, jwt.SigningMethodRS256, rsaKey(), claims)
}
