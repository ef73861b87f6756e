package webhook

import (
	"net/netip"
	"slices"
)

// Policy says which addresses a webhook may reach: public ones, and those that the operator allows.
type Policy struct {
	// Allow lists ranges that are allowed although they are not public.
	Allow []netip.Prefix
}

var (
	// special is what IANA's special-purpose registries set aside.
	special = prefixes(
		"0.0.0.0/8", "127.0.0.0/8", // this network, loopback
		"10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", // private
		"100.64.0.0/10", "169.254.0.0/16", // carrier-grade NAT, link-local
		"192.0.0.0/24", "192.88.99.0/24", "198.18.0.0/15", // protocols, 6to4 relays, benchmarks
		"192.0.2.0/24", "198.51.100.0/24", "203.0.113.0/24", // documentation
		"224.0.0.0/4", "240.0.0.0/4", // multicast, reserved
		"168.63.129.16/32",           // not set aside, but each Azure machine's own host
		"2001::/23",                  // protocols, Teredo among them
		"2001:db8::/32", "3fff::/20", // documentation
	)
	// globalIPv6 holds every public IPv6 address, so the many local ranges outside it need no list.
	globalIPv6 = netip.MustParsePrefix("2000::/3")
	nat64      = netip.MustParsePrefix("64:ff9b::/96")
	sixToFour  = netip.MustParsePrefix("2002::/16")
)

// Permits reports whether a webhook may connect to an address.
// An IPv6 address that carries an IPv4 address is judged by the one that it carries.
func (p Policy) Permits(addr netip.Addr) bool {
	addr = destination(addr.WithZone("")) // no prefix contains an address with a zone
	public := (addr.Is4() || globalIPv6.Contains(addr)) && !within(special, addr)
	return public || within(p.Allow, addr)
}

func destination(addr netip.Addr) netip.Addr {
	bytes := addr.As16()
	switch {
	case nat64.Contains(addr):
		return netip.AddrFrom4([4]byte(bytes[12:]))
	case sixToFour.Contains(addr):
		return netip.AddrFrom4([4]byte(bytes[2:6]))
	}
	return addr.Unmap()
}

func within(ranges []netip.Prefix, addr netip.Addr) bool {
	return slices.ContainsFunc(ranges, func(r netip.Prefix) bool { return r.Contains(addr) })
}

func prefixes(texts ...string) []netip.Prefix {
	ranges := make([]netip.Prefix, len(texts))
	for i, text := range texts {
		ranges[i] = netip.MustParsePrefix(text)
	}
	return ranges
}
