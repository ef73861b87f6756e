package e2e

import (
	"encoding/json"
	"flag"
	"maps"
	"math/rand/v2"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/stretchr/testify/assert"
)

var (
	hostileSeed   = flag.Uint64("hostile.seed", 1, "decides which wrong values are sent")
	hostileValues = flag.Int("hostile.values", 8, "how many wrong values each input gets")
)

var hostileText = []string{
	"", " ", "\x00", "\n", "-1", "0", "1e999", "2147483648", "9223372036854775807", "9223372036854775808", "true", "null", "*", "%", `\`, `"`,
	"' OR 1=1 --", "../../x", "{a,b}", "<b>", "=1+1", "\u202e", "\uffff", "İ", "👩‍👩‍👧", strings.Repeat("𝒜", 200), strings.Repeat("é", 5000),
	"0000-01-01", "0001-01-01T00:00:00Z", "0000-01-01T00:00:00+23:59", "9999-12-31", "9999-12-31T23:59:59.999999999-23:59", "2027-02-30", "2027-12-31T23:59:60Z",
	"* * 31 2 *", "@every 1ns", "TZ=", "Local", "https://[::1", "https://a.example:99999/", "1/0 == 1", "bytes=9223372036854775807-", "bytes=-0", "bytes=0-0,2-1",
}

var hostileJSON = []string{
	`null`, `true`, `-1`, `0`, `-0.0`, `0.5`, `2147483648`, `9223372036854775807`, `-9223372036854775808`, `1e999`, `1e-99999`, `1e131072`, `1` + strings.Repeat("0", 400),
	`[]`, `[null]`, `[[]]`, `[""]`, `[{}]`, `{}`, `{"":null}`, `{"a":1e999}`, `{"a":1e131072}`, `{"a":{"a":[1e-99999]}}`, `"\ud800"`,
	strings.Repeat("[", 190) + strings.Repeat("]", 190), "[" + strings.Repeat(`"a",`, 2000) + `"a"]`,
}

// hostile draws the values to send.
type hostile struct{ *rand.Rand }

func (h hostile) some(all []string) []string {
	all = slices.Clone(all)
	h.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return all[:min(len(all), *hostileValues)]
}

// values are JSON. Most are of the schema's own type, since only those get past the gate.
func (h hostile) values(schema *openapi3.Schema) []string {
	var texts []string
	for _, text := range hostileText {
		quoted, _ := json.Marshal(text) // a string always can be
		texts = append(texts, string(quoted))
	}
	own, other := h.some(hostileJSON), h.some(texts)
	if schema.Type.Is("string") {
		own, other = other, own
	}
	if schema.MaxLength != nil {
		var longest strings.Builder
		for range *schema.MaxLength { // four bytes each, and too varied for an index to compress
			longest.WriteRune(0x20000 + h.Int32N(0xA000))
		}
		own = append(own, `"`+longest.String()+`"`)
	}
	return append(own, other[:len(other)/4]...)
}

// bodies calls send with copies of value in which one place, at any depth, has been replaced.
func (h hostile) bodies(schema *openapi3.Schema, value any, send func(any)) {
	for _, wrong := range h.values(schema) {
		send(json.RawMessage(wrong))
	}
	if items, ok := value.([]any); schema.Items != nil {
		if !ok || len(items) == 0 {
			items = []any{nil}
		}
		send(slices.Concat(items, items))
		h.bodies(schema.Items.Value, items[0], func(item any) { send([]any{item}) })
	}
	fields, _ := value.(object)
	for _, name := range slices.Sorted(maps.Keys(schema.Properties)) {
		h.bodies(schema.Properties[name].Value, fields[name], func(field any) {
			changed := object{}
			maps.Copy(changed, fields)
			changed[name] = field
			send(changed)
		})
	}
}

// The conformance check fails this test on any 5xx, undeclared code, or answer that does not fit openapi.yaml.
func TestNoWrongOrExtremeValueBreaksAnOperation(t *testing.T) {
	s := start(t)
	h := hostile{rand.New(rand.NewPCG(*hostileSeed, 0))} //nolint:gosec // meant to be repeatable
	var (
		w        workspace
		ids      records
		statuses = map[int]int{}
	)
	for _, e := range endpoints() {
		if ids == nil {
			w = s.workspace()
			ids = w.populate()
		}
		target, c, changed := e.target(w, ids), w.owner, false
		if strings.HasPrefix(e.path, "/v1/platform") {
			c = s.operatorOfPlatform()
		}
		send := func(c caller, target string, body any) {
			status := c.do(e.method, target, body).status
			statuses[status/100]++
			changed = changed || e.writes() && status < 300
		}
		if e.schema() != nil {
			h.bodies(e.schema(), e.example(ids), func(body any) { send(c, target, body) })
		}
		for _, text := range h.some(hostileText) {
			segments := strings.Split(e.path, "/")
			for i, segment := range segments {
				if placeholder.MatchString(segment) && h.IntN(2) == 0 {
					wrong := strings.Split(target, "/")
					wrong[i] = url.PathEscape(text) + "1"[:h.IntN(2)]
					send(c, strings.Join(wrong, "/"), e.example(ids))
				}
			}
		}
		for _, p := range e.Parameters {
			for _, text := range h.some(hostileText) {
				switch name := p.Value.Name; {
				case p.Value.In == openapi3.ParameterInHeader && !strings.ContainsAny(text, "\x00\n"):
					send(c.with(name, text), target, e.example(ids))
				case p.Value.In == openapi3.ParameterInQuery:
					route, own, _ := strings.Cut(target, "?")
					values, _ := url.ParseQuery(own)
					values.Set(name, text)
					send(c, route+"?"+values.Encode(), e.example(ids))
				}
			}
		}
		if changed { // what was accepted must be readable, and fit for a pack
			for _, reader := range endpoints() {
				if reader.inWorkspace() && !reader.writes() && reader.collection() == "" {
					reader.send(w.manager, w, ids)
				}
			}
			w.manager.post(w.E+"/review-packs", object{})
			ids = nil
		}
	}
	s.work()
	assert.Zero(t, s.count(`review_packs WHERE status = 'failed'`))
	assert.Greater(t, statuses[2], 100, "too few values got past the gate")
	t.Log("answers by class:", statuses)
}
