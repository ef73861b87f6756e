package e2e

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/pkg/client"
)

// object is a JSON body.
type object = map[string]any

// caller makes requests with one credential.
type caller struct {
	*stack
	subject  string
	platform bool
	header   http.Header
}

func (s *stack) as(subject string) caller { return caller{stack: s, subject: subject} }
func (s *stack) anonymous() caller        { return caller{stack: s} }
func (s *stack) operatorOfPlatform() caller {
	return caller{stack: s, subject: "platform", platform: true}
}

// with adds a header to each request.
func (c caller) with(name, value string) caller {
	if c.header = c.header.Clone(); c.header == nil {
		c.header = http.Header{}
	}
	c.header.Set(name, value)
	return c
}

// via sends the requests to another server.
func (c caller) via(s *stack) caller {
	c.stack = s
	return c
}

// token is made anew each time, so that it survives a move of the clock.
func (c caller) token() string {
	token, err := c.app.Tokens.Issue(c.subject, c.platform, time.Hour)
	require.NoError(c.t, err)
	return token
}

// client is the generated client, acting as the caller.
func (c caller) client() *client.ClientWithResponses {
	generated, err := client.NewClientWithResponses(c.url, client.WithHTTPClient(c.http), client.WithToken(c.token()))
	require.NoError(c.t, err)
	return generated
}

// answer is a response, read whole.
type answer struct {
	t      *testing.T
	what   string
	status int
	header http.Header
	body   []byte
}

// do sends a string as it is, and any other body as JSON. The target is a path or a whole URL.
func (c caller) do(method, target string, body any) answer {
	c.t.Helper()
	content, raw := body.(string)
	if !raw && body != nil {
		encoded, err := json.Marshal(body)
		require.NoError(c.t, err)
		content = string(encoded)
	}
	if strings.HasPrefix(target, "/") {
		target = c.url + target
	}
	req, err := http.NewRequestWithContext(c.t.Context(), method, target, strings.NewReader(content))
	require.NoError(c.t, err)
	if c.subject != "" {
		req.Header.Set("Authorization", "Bearer "+c.token())
	}
	if body != nil {
		req.Header.Set("Content-Type", "application/json")
	}
	maps.Copy(req.Header, c.header)
	res, err := c.http.Do(req)
	require.NoError(c.t, err)
	defer func() { _ = res.Body.Close() }()
	data, err := io.ReadAll(res.Body)
	require.NoError(c.t, err)
	return answer{c.t, fmt.Sprintf("%s %s as %q gave %.800s", method, target, c.subject, data), res.StatusCode, res.Header, data}
}

func (c caller) get(target string) answer { c.t.Helper(); return c.do(http.MethodGet, target, nil) }

func (c caller) post(target string, body any) answer {
	c.t.Helper()
	return c.do(http.MethodPost, target, body)
}

func (c caller) patch(target string, body any) answer {
	c.t.Helper()
	return c.do(http.MethodPatch, target, body)
}

func (a answer) is(status int) answer {
	a.t.Helper()
	require.Equal(a.t, status, a.status, a.what)
	return a
}

func (a answer) ok() answer {
	a.t.Helper()
	require.Less(a.t, a.status, 300, a.what)
	return a
}

// refused asserts a problem's status and code, and returns it.
func (a answer) refused(status int, code string) client.Problem {
	a.t.Helper()
	problem := decode[client.Problem](a.is(status))
	require.Equal(a.t, code, problem.Code, a.what)
	return problem
}

// faults asserts a problem's status and code, and the one place in the input that it names.
func (a answer) faults(status int, code, pointer string) string {
	a.t.Helper()
	problem := a.refused(status, code)
	require.NotNil(a.t, problem.Errors, a.what)
	require.Equal(a.t, pointer, (*problem.Errors)[0].Pointer, a.what)
	return (*problem.Errors)[0].Detail
}

func decode[T any](a answer) (value T) {
	a.t.Helper()
	require.NoError(a.t, json.Unmarshal(a.body, &value), a.what)
	return value
}

// read decodes a successful answer.
func read[T any](a answer) T { a.t.Helper(); return decode[T](a.ok()) }

// record is what all records have, and the fields that all artifacts add.
type record struct {
	ID              int64                       `json:"id"`
	Links           client.Links                `json:"links"`
	Status          string                      `json:"status"`
	Artifact        client.Artifact             `json:"artifact"`
	Diagnostics     *client.ArtifactDiagnostics `json:"diagnostics"`
	DeletionRequest *client.DeletionRequest     `json:"deletion_request"`
}

func (r record) self() string { return r.Links["self"] }

// state is "lifecycle/retention".
func (r record) state() string {
	return string(r.Artifact.LifecycleState) + "/" + string(r.Artifact.RetentionState)
}

func (a answer) record() record { a.t.Helper(); return read[record](a) }

type page[T any] struct {
	Data       []T     `json:"data"`
	NextCursor *string `json:"next_cursor"`
}

// list follows a list's cursors to its end.
func list[T any](c caller, target string) (all []T) {
	c.t.Helper()
	separator := "?"
	if strings.Contains(target, "?") {
		separator = "&"
	}
	for next := target; ; {
		p := read[page[T]](c.get(next))
		if all = append(all, p.Data...); p.NextCursor == nil {
			return all
		}
		next = target + separator + "cursor=" + *p.NextCursor
	}
}

func (c caller) ids(target string) []int64 {
	c.t.Helper()
	return pluck(list[record](c, target), func(r record) int64 { return r.ID })
}

func pluck[A, B any](items []A, field func(A) B) []B {
	out := []B{}
	for _, item := range items {
		out = append(out, field(item))
	}
	return out
}
