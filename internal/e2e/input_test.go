package e2e

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/holdfast-api/holdfast/pkg/client"
)

func TestABadBodyGetsAClearRefusalThatQuotesNoValue(t *testing.T) {
	w := start(t).workspace()
	nested := func(depth int) string { return strings.Repeat(`{"a":`, depth) + "1" + strings.Repeat("}", depth) }
	for body, pointer := range map[string]string{
		``:                                  "",
		`[]`:                                "",
		`null`:                              "",
		`{"slug": "a", "name": "b"} SECRET`: "",
		`{"slug": "a", "name": "SECRET`:     "/name",
		`{"slug": "a"}`:                     "/name",
		`{"slug": "a", "name": null}`:       "/name",
		`{"slug": "SECRET!", "name": "b"}`:  "/slug",
		`{"slug": "a", "name": ["SECRET"]}`: "/name",
		`{"slug": "a", "Name": "b", "name": "c"}`:                    "/Name",
		`{"slug": "a", "name": "b", "name": "c"}`:                    "/name",
		`{"slug": "a", "name": "SECRET\u0000"}`:                      "/name",
		`{"slug": "a", "name": "SECRET\ud800"}`:                      "/name",
		"{\"slug\": \"a\", \"name\": \"\xe9\"}":                      "/name",
		`{"slug": "a", "name": "b", "hardening": {"x": ["\u0000"]}}`: "/hardening/x/0",
	} {
		a := w.owner.post(w.W+"/environments", body)
		a.faults(400, "invalid_request", pointer)
		assert.NotContains(t, string(a.body), "SECRET")
	}
	w.owner.post(w.E+"/review-packs", `{"review_id": 1.0}`).faults(400, "invalid_request", "/review_id")
	w.owner.post(w.E+"/review-packs", `{"review_id": 99999999999999999999}`).faults(400, "invalid_request", "/review_id")
	w.owner.with("Content-Type", "application/x-www-form-urlencoded").post(w.E+"/holds", because).refused(415, "unsupported_media_type")

	w.owner.patch(w.E, `{"hardening":`+nested(199)+`}`).is(200)
	assert.Contains(t, w.owner.patch(w.E, `{"hardening":`+nested(200)+`}`).refused(400, "nesting_too_deep").Detail, "200")
	assert.Contains(t, w.owner.patch(w.E, strings.Repeat(" ", 1<<20)+"{}").refused(413, "payload_too_large").Detail, "1 MiB")
	assert.Equal(t, 2, w.count("managed_environments"))
}

func TestABodyIsReadAsPowerShellSendsIt(t *testing.T) {
	w := start(t).workspace()
	const body = `{"name": "Société"}`
	utf16LE := "\xff\xfe"
	for _, r := range body {
		utf16LE += string([]byte{byte(r), 0}) //nolint:gosec // each rune here is below 256
	}
	for content, contentType := range map[string]string{
		"\uFEFF" + body:                       "application/json",
		utf16LE:                               "application/json",
		utf16LE[2:]:                           "application/json; charset=utf-16",
		strings.ReplaceAll(body, "é", "\xe9"): "Application/JSON; charset=ISO-8859-1",
	} {
		assert.Equal(t, "Société", read[client.Environment](w.owner.with("Content-Type", contentType).patch(w.E, content)).Name)
	}
}

func TestABadParameterIsNamed(t *testing.T) {
	w := start(t).workspace()
	for query, pointer := range map[string]string{
		"limit=201": "/query/limit", "limit=0": "/query/limit", "limit=many": "/query/limit", "limit=1&limit=2": "/query/limit",
		"status=": "/query/status", "status=done": "/query/status", "cursor=%00": "/query/cursor", "a=%zz": "/query",
	} {
		w.owner.get(w.E+"/review-packs?"+query).faults(400, "invalid_request", pointer)
	}
	assert.Contains(t, w.owner.get(w.E+"/reviews?limit=201").faults(400, "invalid_request", "/query/limit"), "200")
	w.owner.get(w.E+"/review-packs/first").faults(400, "invalid_request", "/path/id")
	w.owner.get(w.E+"/review-packs/99999999999999999999").faults(400, "invalid_request", "/path/id")
	w.owner.get("/v1/workspaces/a%00b").faults(400, "invalid_request", "/path")
	w.owner.with("X-Source-Surface", "<b>").get(w.E).faults(400, "invalid_request", "/header/X-Source-Surface")
	for _, route := range []string{"/v1/nothing", w.E + "/nothing", w.E + "/review-packs/1/nothing", "/v1/workspaces/0", w.W + "/environments/0"} {
		assertAbsent(t, w.owner.get(route))
	}
	assert.Contains(t, w.owner.do(http.MethodDelete, w.E+"/review-packs/1", nil).is(405).header.Get("Allow"), "GET")
}

func TestTheTokenIsJudgedBeforeTheFormAndTheFormBeforeTheScope(t *testing.T) {
	w := start(t).workspace()
	w.anonymous().post(w.W+"/environments", "{").is(401)
	w.as("outsider").post(w.W+"/environments", "{").is(400)
	w.as("outsider").post(w.W+"/environments", object{"slug": "1", "name": " "}).is(404)
	w.auditor.post(w.W+"/environments", object{"slug": "1", "name": " "}).is(403)
}

func TestACursorWorksOnlyWithTheFiltersThatMadeIt(t *testing.T) {
	w := start(t).workspace()
	var want []int64
	for i := range 5 {
		want = slices.Insert(want, 0, w.upload("scan", fmt.Sprint(i)).ID)
	}
	assert.Equal(t, want, w.auditor.ids(w.E+"/stored-reports?limit=2"))
	assert.Nil(t, read[page[record]](w.auditor.get(w.E+"/stored-reports?limit=5")).NextCursor)

	cursor := *read[page[record]](w.auditor.get(w.E + "/stored-reports?limit=2")).NextCursor
	w.auditor.get(w.E + "/stored-reports?limit=3&cursor=" + cursor).is(200)
	for _, other := range []string{"/stored-reports?report_type=scan&cursor=" + cursor, "/evidence?cursor=" + cursor, "/stored-reports?cursor=AAAA"} {
		w.auditor.get(w.E+other).refused(400, "invalid_cursor")
	}
}
