package oidc_test

import (
	"encoding/base64"
	"net/http"
	"strings"
	"testing"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"

	"github.com/holdfast-api/holdfast/internal/domain/fault"
	"github.com/holdfast-api/holdfast/internal/oidc"
)

const remote = "https://id.test"

func against(t *testing.T, pages web) *oidc.Verifier {
	v := newVerifier(t, new(clock), remote)
	v.UseTransport(pages)
	return v
}

func TestAKeyWithNoAlgVerifiesAsymmetricAlgorithmsOnly(t *testing.T) {
	secret := []byte("a secret that the issuer published")
	v := against(t, site(remote, object{"kty": "oct", "kid": "one", "k": base64.RawURLEncoding.EncodeToString(secret)}, publicKey(nil)))
	claims := object{"iss": remote}

	assert.Equal(t, passes, outcome(t, v, signRSA(t, claims)))
	assert.Equal(t, passes, outcome(t, v, sign(t, jwt.SigningMethodPS384, rsaKey(), claims)))
	assert.Equal(t, fault.Unauthenticated, outcome(t, v, sign(t, jwt.SigningMethodHS256, secret, claims)))
	assert.Equal(t, fault.Unauthenticated, outcome(t, v, sign(t, jwt.SigningMethodNone, jwt.UnsafeAllowNoneSignatureType, claims)))
}

func TestAKeyIsUsedOnlyAsItsIssuerAllows(t *testing.T) {
	token, spare := signRSA(t, object{"iss": remote}), publicKey(object{"kid": "spare"})
	for _, limit := range []object{{"alg": "PS256"}, {"use": "enc"}} {
		assert.Equal(t, fault.Unauthenticated, outcome(t, against(t, site(remote, publicKey(limit), spare)), token), limit)
	}
}

func TestAnUnreadableKeyDoesNotSpoilTheRest(t *testing.T) {
	v := against(t, site(remote, object{"kty": "AKP", "kid": "new"}, object{"kty": "RSA", "n": 1}, publicKey(nil)))
	assert.Equal(t, passes, outcome(t, v, signRSA(t, object{"iss": remote})))
}

func TestAnIssuerThatServesNoTrustworthyKeysIsDown(t *testing.T) {
	const plain = "http://id.test/keys"
	for reason, change := range map[string]func(web){
		"calls itself":        func(w web) { w[remote+discovery] = object{"issuer": remote + "/", "jwks_uri": remote + "/keys"} },
		"is not an https URL": func(w web) { w[remote+discovery] = object{"issuer": remote, "jwks_uri": plain} },
		"away from https":     func(w web) { w[remote+"/keys"] = http.RedirectHandler(plain, http.StatusFound) },
		"answered 404":        func(w web) { delete(w, remote+"/keys") },
		"public signing key":  func(w web) { w[remote+"/keys"] = object{} },
		"unexpected EOF":      func(w web) { w[remote+"/keys"] = strings.Repeat("a", 1<<20) },
	} {
		pages := site(remote, publicKey(nil))
		pages[plain] = pages[remote+"/keys"]
		change(pages)
		_, err := against(t, pages).Verify(t.Context(), signRSA(t, object{"iss": remote}))
		assert.Equal(t, fault.Unavailable, fault.CodeOf(err), reason)
		assert.ErrorContains(t, err, reason)
	}
}
