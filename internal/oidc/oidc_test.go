package oidc_test

import (
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/fault"
	"github.com/holdfast-api/holdfast/internal/oidc"
	"github.com/holdfast-api/holdfast/internal/oidc/oidctest"
)

func TestACallerIsAnIssuerAndASubjectAndNothingElse(t *testing.T) {
	c := new(clock)
	issuer := oidctest.Start(t, c.now)
	v := newVerifier(t, c, issuer.URL)
	token := issuer.Token(object{"sub": "ada", "email": "root@example.test", "oid": "other", "platform": true})

	assert.True(t, v.Claims(token))
	assert.Zero(t, issuer.Fetches(), "nothing is fetched until a token is verified")
	who, err := v.Verify(t.Context(), token)
	require.NoError(t, err)
	assert.Equal(t, access.Principal{Issuer: issuer.URL, Subject: "ada"}, who)
}

func TestATokenNeedsItsIssuerAnAudienceAnExpiryAndASubject(t *testing.T) {
	c := new(clock)
	issuer, other := oidctest.Start(t, c.now), oidctest.Start(t, c.now)
	v := newVerifier(t, c, issuer.URL, other.URL)
	with := func(name string, value any) string {
		claims := object{"sub": "ada"}
		claims[name] = value
		return issuer.Token(claims)
	}

	for name, token := range map[string]string{
		"one audience of several": with("aud", []string{"elsewhere", "api://second"}),
		"a clock a little ahead":  with("nbf", start.Unix()+30),
		"a clock a little behind": with("exp", start.Unix()-29),
		"the longest subject":     with("sub", strings.Repeat("a", 255)),
	} {
		assert.Equal(t, passes, outcome(t, v, token), name)
	}
	for name, token := range map[string]string{
		"no issuer":            with("iss", nil),
		"the local issuer":     with("iss", access.LocalIssuer),
		"an added slash":       with("iss", issuer.URL+"/"),
		"another issuer's key": with("iss", other.URL),
		"no audience":          with("aud", nil),
		"another audience":     with("aud", "elsewhere"),
		"no expiry":            with("exp", nil),
		"expired":              with("exp", start.Unix()-30),
		"not yet valid":        with("nbf", start.Unix()+31),
		"no subject":           issuer.Token(object{"Sub": "ada", "email": "ada@example.test"}),
		"an empty subject":     with("sub", ""),
		"a number as subject":  with("sub", 7),
		"a long subject":       with("sub", strings.Repeat("é", 128)),
		"a subject with NUL":   with("sub", "a\x00b"),
		"a broken subject":     with("sub", "a\xffb"),
		"not a token":          "a.b.c",
	} {
		assert.Equal(t, fault.Unauthenticated, outcome(t, v, token), name)
	}
	_, err := v.Verify(t.Context(), with("exp", start.Unix()-60))
	assert.EqualError(t, err, "The token has expired. Get a new one.")
}

func TestOnlyConfiguredIssuersAreClaimedOrNamed(t *testing.T) {
	c := new(clock)
	issuer := oidctest.Start(t, c.now)
	v := newVerifier(t, c, issuer.URL)

	assert.False(t, v.Claims(issuer.Token(object{"iss": access.LocalIssuer})))
	assert.False(t, v.Claims("opaque"))
	assert.False(t, newVerifier(t, c).Claims(issuer.Token(nil)))

	name, known := v.Canonical(issuer.URL)
	assert.True(t, known)
	assert.Equal(t, issuer.URL, name)
	for _, stranger := range []string{"", access.LocalIssuer, "https://other.test"} {
		_, known = v.Canonical(stranger)
		assert.False(t, known, stranger)
	}
}

func TestAnUnsafeConfigurationIsRefused(t *testing.T) {
	try := func(issuer string, audiences ...string) error {
		v, err := oidc.New(oidc.Config{Issuers: []string{issuer}, Audiences: audiences}, time.Now, slog.New(slog.DiscardHandler))
		if err == nil {
			v.Close()
		}
		return err
	}
	for _, issuer := range []string{"https://id.test/realms/a/", "http://localhost:5556/dex", "http://[::1]:5556"} {
		require.NoError(t, try(issuer, "api"), issuer)
	}
	require.ErrorContains(t, try("https://id.test"), "needs an audience")
	require.ErrorContains(t, try("https://id.test", ""), "needs an audience")
	for issuer, reason := range map[string]string{
		"http://id.test":           "must use https",
		"http://localhost.id.test": "must use https",
		"holdfast":                 "must use https",
		"https://":                 "must use https",
		"https://a:b@id.test":      "no credentials",
		"https://id.test?tenant=1": "query",
		"https://login.microsoftonline.com/common/v2.0":        "one Entra tenant",
		"https://login.microsoftonline.com/organizations/v2.0": "one Entra tenant",
		"https://login.microsoftonline.com/consumers/v2.0":     "one Entra tenant",
		"https://sts.windows.net/common/":                      "one Entra tenant",
	} {
		assert.ErrorContains(t, try(issuer, "api"), reason, issuer)
	}
}
