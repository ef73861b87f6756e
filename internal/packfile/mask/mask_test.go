package mask_test

import (
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/packfile/mask"
)

var (
	key    = []byte("workspace key")
	lead   = access.Person{UserID: 1, Subject: "lead@example.com", Name: "Site Lead"}
	people = []access.Person{
		lead,
		{UserID: 2, Subject: "auth0|5f7c", Name: "Gérant Réseau"},
		{UserID: 3, Subject: "ops", Name: "管理者"},
		{UserID: 4, Subject: "person", Name: "Lead Auditor"},
		{UserID: 5, Subject: "***", Name: "Yazıcı Straße"},
	}
	digits = regexp.MustCompile(`-[0-9a-f]{10}\]`)
)

func assertMasked(t *testing.T, cases map[string]string) {
	t.Helper()
	m := mask.New(key, people)
	for text, want := range cases {
		assert.Equal(t, want, digits.ReplaceAllString(m.Text(text), "]"), "text %q", text)
	}
}

func TestAddressesAreMaskedInEveryForm(t *testing.T) {
	assertMasked(t, map[string]string{
		"Write to Help.Desk+eu@mail.example.com.":     "Write to [email].",
		"arn:aws:iam::1:user/help@example.com":        "arn:aws:iam::1:user/[email]",
		"owner=help@example.com,cc=b@example.org":     "owner=[email],cc=[email]",
		"user 'o'desk@example.com' is stale":          "user '[email]' is stale",
		"guest_example.org#EXT#@tenant.example.com":   "[email]",
		"büro@bücher.example, 窓口@example.xn--p1ai":    "[email], [email]",
		`"help desk"@example.com or help@[192.0.2.1]`: "[email] or [email]",
		"help＠example.com":                            "[email]",
		`{"to":"help\u0040example.com"}`:              `{"to":"[email]"}`,
		`help\\u0040example\\u002ecom`:                "[email]",
		"/users/help%40example.com/keys":              "/users/[email]/keys",
		"?next=help%2540example.com":                  "?next=[email]",
		"&lt;help&#64;example.com&gt;":                "&lt;[email]&gt;",
	})
}

func TestNamesAreMaskedAsWholeWordsHoweverTheyAreSpelt(t *testing.T) {
	assertMasked(t, map[string]string{
		"Laptop of SITE LEAD's team":         "Laptop of [person]'s team",
		"vm-site.lead-01 site_lead SiteLead": "vm-[person]-01 [person] [person]",
		"GÉRANT RÉSEAU, gerant.reseau":       "[person], [person]",
		"Ge\u0301rant\nRe\u0301seau":         "[person]",
		"YAZICI STRASSE":                     "[person]",
		"sub=auth0|5F7C":                     "sub=[person]",
		"これは管理者の端末":                          "これは[person]の端末",
		"担当はopsです":                           "担当は[person]です",
		`G\u00e9rant R\u00e9seau\nSite Lead`: `[person]\n[person]`,
		"/home/G%C3%A9rant%20R%C3%A9seau/":   "/home/[person]/",
	})
}

func TestOverlappingMatchesLeaveNoHalfBehind(t *testing.T) {
	assertMasked(t, map[string]string{
		"Site Lead Auditor":          "[person][person]",
		"Lead Auditor@example.org":   "[person][email]",
		"ops@example.org":            "[email]",
		"team.lead@example.com":      "[email]",
		"a person, LEAD@example.com": "a [person], [person]",
	})
}

func TestOtherTextIsKeptByteForByte(t *testing.T) {
	m := mask.New(key, people)
	for _, text := range []string{
		"", "devops stops", "Site Leader", "website lead", "***", "lodash@4.17.21", "actions/checkout@v4.1.0",
		"image@sha256:9f2c", "@types/node", `C:\new\u00e9 100%25 &amp; \ud83d\ude00 \ud83d`, "bad \xff bytes",
	} {
		assert.Equal(t, text, m.Text(text))
	}
}

func TestAPseudonymDependsOnlyOnTheKeyAndThePerson(t *testing.T) {
	m := mask.New(key, people)
	pseudonym := m.Person(lead)
	assert.Equal(t, access.Person{Name: "person-b3e1abb53c"}, pseudonym)
	assert.Equal(t, "["+pseudonym.Name+"] ["+pseudonym.Name+"]", m.Text("Site Lead lead@example.com"))

	renamed := access.Person{UserID: lead.UserID, Subject: lead.Subject, Name: "Area Lead"}
	assert.Equal(t, pseudonym, mask.New(key, nil).Person(renamed))
	assert.NotEqual(t, pseudonym, m.Person(people[1]))
	assert.NotEqual(t, pseudonym, mask.New([]byte("another key"), people).Person(lead))
	assert.Zero(t, m.Person(access.Person{}))
}

func TestDifferentAddressesCanStillBeToldApart(t *testing.T) {
	m := mask.New(key, nil)
	assert.Equal(t, m.Text("help@example.com"), m.Text("HELP%40example.com"))
	assert.NotEqual(t, m.Text("help@example.com"), m.Text("desk@example.com"))
}

func TestASharedNameIsMaskedAlikeInAnyOrder(t *testing.T) {
	twin := access.Person{UserID: 9, Subject: "twin", Name: lead.Name}
	assert.Equal(t,
		mask.New(key, []access.Person{lead, twin}).Text("Site Lead"),
		mask.New(key, []access.Person{twin, lead}).Text("Site Lead"))
}
