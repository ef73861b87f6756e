package webhook_test

import (
	"net/netip"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/webhook"
)

func allowing(prefix string) webhook.Policy {
	return webhook.Policy{Allow: []netip.Prefix{netip.MustParsePrefix(prefix)}}
}

// forms gives an address, and for IPv4 its mapped, NAT64 and 6to4 forms.
func forms(text string) []netip.Addr {
	addr := netip.MustParseAddr(text)
	if !addr.Is4() {
		return []netip.Addr{addr}
	}
	b := addr.As4()
	return []netip.Addr{
		addr, netip.MustParseAddr("::ffff:" + text), netip.MustParseAddr("64:ff9b::" + text),
		netip.AddrFrom16([16]byte{0x20, 0x02, b[0], b[1], b[2], b[3], 15: 1}),
	}
}

func assertPermits(t *testing.T, policy webhook.Policy, want bool, addresses string) {
	t.Helper()
	for text := range strings.FieldsSeq(addresses) {
		for _, addr := range forms(text) {
			assert.Equal(t, want, policy.Permits(addr), "%s as %s", text, addr)
		}
	}
}

func TestAnAddressThatIsNotPublicIsRefusedInEveryForm(t *testing.T) {
	assertPermits(t, webhook.Policy{}, false, `
		0.0.0.0 0.1.2.3 127.0.0.1 127.255.255.255 10.0.0.0 10.255.255.255 172.16.0.0 172.31.255.255 192.168.1.1
		169.254.0.1 169.254.255.255 100.64.0.0 100.127.255.255 192.0.0.8 192.0.2.1 192.88.99.1 198.19.255.255
		198.51.100.1 203.0.113.1 224.0.0.1 239.255.255.255 240.0.0.1 255.255.255.255 168.63.129.16
		:: ::1 ::10.0.0.1 ::ffff:0:10.0.0.1 fe80::1 fe80::1%eth0 fec0::1 fc00::1 fd00::1 ff02::1 100::1
		64:ff9b:1::1 2001::1 2001:db8::1 2001:db8::1%eth0 3fff::1 5f00::1`)
	assert.False(t, allowing("::/0").Permits(netip.Addr{}))
}

func TestPublicAddressesBesideTheRefusedRangesArePermitted(t *testing.T) {
	assertPermits(t, webhook.Policy{}, true, `
		1.0.0.0 9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 126.255.255.255 128.0.0.0 169.253.255.255
		169.255.0.0 172.15.255.255 172.32.0.0 192.169.0.0 198.20.0.0 223.255.255.255 2001:200::1 2a00::1`)
}

func TestTheOperatorOpensOneRangeAndNoOther(t *testing.T) {
	assertPermits(t, allowing("10.1.0.0/16"), true, "10.1.0.0 10.1.255.255 11.0.0.0")
	assertPermits(t, allowing("10.1.0.0/16"), false, "10.0.255.255 10.2.0.0 127.0.0.1 fd00::1")
	assertPermits(t, allowing("::/0"), true, "fd00::1 fe80::1%eth0")
	assertPermits(t, allowing("::/0"), false, "127.0.0.1")
}

func TestAURLIsCheckedWithoutLookingItUp(t *testing.T) {
	for _, raw := range []string{"https://hooks.test/a?b=c", "HTTP://hooks.test:8080", "https://1st.test", "https://[2a00::1]/", "http://10.1.2.3/"} {
		require.NoError(t, webhook.CheckURL(raw, allowing("10.1.0.0/16")), raw)
	}
	assert.NoError(t, webhook.CheckURL("http://localhost:9000", allowing("127.0.0.0/8")))
}

func TestAURLThatCouldNeverBeDeliveredToIsRefusedWithTheReason(t *testing.T) {
	for reason, urls := range map[string][]string{
		"must be an https or http URL":                           {"", "hooks.test", "ftp://hooks.test", "https://", "https://:80", "https://a b"},
		"must not hold a user name or password":                  {"https://ada:secret@hooks.test", "https://ada@hooks.test"},
		"must have a port from 1 to 65535":                       {"https://hooks.test:0", "https://hooks.test:65536"},
		"must have a host name, or an address in its usual form": {"http://2130706433", "http://0x7F.1", "http://127.1", "http://010.0.0.1"},
		"must be a public address, or one that the operator allows": {
			"http://127.0.0.1", "http://10.0.0.1.", "http://[::1]:80", "http://[::ffff:10.0.0.1]", "http://[fe80::1%25eth0]", "http://LocalHost.", "http://a.localhost",
		},
	} {
		for _, raw := range urls {
			assert.EqualError(t, webhook.CheckURL(raw, webhook.Policy{}), reason, raw)
		}
	}
}
