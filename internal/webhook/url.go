package webhook

import (
	"errors"
	"net/netip"
	"net/url"
	"regexp"
	"strconv"
	"strings"
)

// numeric matches hosts such as 2130706433 and 0x7f.1, which some resolvers read as addresses.
var numeric = regexp.MustCompile(`(^|\.)(\d+|0x[0-9a-f]*)$`)

// CheckURL refuses a URL that could never be delivered to. Its error reads on from the name of the field.
// It looks up no name, since the answer can change: a Sender judges each address as it connects.
func CheckURL(raw string, policy Policy) error {
	u, err := url.Parse(raw)
	switch {
	case err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Hostname() == "":
		return errors.New("must be an https or http URL")
	case u.User != nil:
		return errors.New("must not hold a user name or password")
	case !validPort(u.Port()):
		return errors.New("must have a port from 1 to 65535")
	}
	return checkHost(strings.TrimSuffix(strings.ToLower(u.Hostname()), "."), policy)
}

func validPort(port string) bool {
	n, err := strconv.ParseUint(port, 10, 16)
	return port == "" || err == nil && n > 0
}

func checkHost(host string, policy Policy) error {
	permitted := true
	switch addr, err := netip.ParseAddr(host); {
	case err == nil:
		permitted = policy.Permits(addr)
	case host == "localhost" || strings.HasSuffix(host, ".localhost"):
		permitted = policy.Permits(netip.AddrFrom4([4]byte{127, 0, 0, 1})) || policy.Permits(netip.IPv6Loopback())
	case numeric.MatchString(host):
		return errors.New("must have a host name, or an address in its usual form")
	}
	if !permitted {
		return errors.New("must be a public address, or one that the operator allows")
	}
	return nil
}
