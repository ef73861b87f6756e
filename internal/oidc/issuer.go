package oidc

import (
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"regexp"
	"strings"

	"github.com/golang-jwt/jwt/v5"
)

// Microsoft Entra ID names one tenant in two ways, by the version of the token.
const (
	entraV1Host = "sts.windows.net"
	entraV2Host = "login.microsoftonline.com"
)

const maxSubjectBytes = 255

var entraPath = regexp.MustCompile(`^/([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})(?:/v2\.0)?/?$`)

type issuer struct {
	// name is the canonical spelling, and the base of discovery.
	name string
	// tenant is set for Entra.
	tenant string
	keys   *keyCache
}

func parseIssuer(raw string) (*issuer, error) {
	u, err := url.Parse(raw)
	if err != nil || u.User != nil || strings.ContainsAny(raw, "?#") {
		return nil, errors.New("must be a URL with no credentials, query or fragment") // not quoted: it may hold a secret
	}
	if !secure(u) {
		return nil, fmt.Errorf("must use https, or http on loopback: %q", raw)
	}
	if host := strings.ToLower(u.Hostname()); host != entraV1Host && host != entraV2Host {
		return &issuer{name: raw}, nil
	}
	match := entraPath.FindStringSubmatch(strings.ToLower(u.Path))
	if match == nil {
		return nil, fmt.Errorf("must name one Entra tenant by its id, as https://%s/TENANT-ID/v2.0: %q", entraV2Host, raw)
	}
	return &issuer{name: "https://" + entraV2Host + "/" + match[1] + "/v2.0", tenant: match[1]}, nil
}

// secure reports whether nobody on the network can alter what u serves.
func secure(u *url.URL) bool {
	addr, _ := netip.ParseAddr(u.Hostname())
	loopback := addr.IsLoopback() || u.Hostname() == "localhost"
	return u.Scheme == "https" && u.Hostname() != "" || u.Scheme == "http" && loopback
}

// spellings are the values of iss in this issuer's tokens.
func (i *issuer) spellings() []string {
	if i.tenant == "" {
		return []string{i.name}
	}
	return []string{i.name, "https://" + entraV1Host + "/" + i.tenant + "/"}
}

// subject picks the caller from verified claims.
func (i *issuer) subject(claims jwt.MapClaims) (string, error) {
	claim := "sub"
	if i.tenant != "" {
		if text(claims, "tid") != i.tenant {
			return "", errors.New("tid is not the issuer's tenant")
		}
		claim = "oid" // Entra gives one user a different sub in each application
	}
	subject := text(claims, claim)
	// Decoding turns all broken text into U+FFFD, which would make two subjects one.
	if subject == "" || len(subject) > maxSubjectBytes || strings.ContainsAny(subject, "\x00\uFFFD") {
		return "", fmt.Errorf("%s must be text of 1 to %d bytes with no NUL", claim, maxSubjectBytes)
	}
	return subject, nil
}

func text(claims jwt.MapClaims, name string) string {
	value, _ := claims[name].(string)
	return value
}
