package rest

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"io"
	"net/http"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/labstack/echo/v4"

	"github.com/holdfast-api/holdfast/internal/domain/fault"
	"github.com/holdfast-api/holdfast/internal/store"
)

const (
	idempotencyHeader = "Idempotency-Key"
	replayedHeader    = "Idempotent-Replayed"
)

func (r *request) idempotencyKey(e *endpoint) string {
	if key := r.http.Header.Get(idempotencyHeader); key != "" && e.parameters.GetByInAndName(openapi3.ParameterInHeader, idempotencyHeader) != nil {
		return key
	}
	return ""
}

// fingerprint identifies the request, once its body has been read. How long it waits is no part of it.
func (r *request) fingerprint() []byte {
	sum := sha256.Sum256(r.digest.Sum([]byte(r.http.URL.Path + "?" + r.http.URL.RawQuery + "\n")))
	return sum[:]
}

// once runs a request that has an idempotency key. The change stays uncommitted until its
// answer has been stored with it, so any wait for background work has to come after both.
func (s *server) once(c echo.Context, e *endpoint, key string, next echo.HandlerFunc) error {
	ctx := c.Request().Context()
	r := requestOf(ctx)
	wait := r.query.Get("wait")
	r.query.Del("wait")
	r.http.URL.RawQuery = r.query.Encode()

	held, once := s.DB.Once(ctx, r.Principal, key)
	defer once.Close()
	answer, err := s.run(held, c, e, once, next)
	if errors.Is(err, store.ErrAnswered) {
		if answer, err = s.recall(ctx, e, once); err == nil {
			c.Response().Header().Set(replayedHeader, "true")
		}
	}
	if err != nil {
		return err
	}
	if answer.Location != "" {
		c.Response().Header().Set("Location", answer.Location)
	}
	if wait != "" {
		if later := await(ctx, c, answer.Location+"?wait="+wait); later.status == http.StatusOK {
			answer.Body = later.body.Bytes()
		}
	}
	return c.Blob(answer.Status, echo.MIMEApplicationJSON, answer.Body)
}

func (s *server) run(ctx context.Context, c echo.Context, e *endpoint, once *store.Once, next echo.HandlerFunc) (*store.Answer, error) {
	if e.upload { // its change comes only after its bytes, which a replay need not store
		if _, answered, err := once.Recall(ctx); err != nil || answered {
			return nil, fault.First(err, store.ErrAnswered)
		}
	}
	response, recorded := c.Response(), newRecorder()
	c.SetRequest(c.Request().WithContext(ctx))
	c.SetResponse(echo.NewResponse(recorded, c.Echo()))
	defer c.SetResponse(response)

	if err := next(c); fault.CodeOf(err) == fault.BlockedByRules {
		return nil, fault.First(once.Commit(nil), err) // the block is on record; like any refusal, it does not use up the key
	} else if err != nil {
		return nil, err
	}
	answer := store.Answer{
		Fingerprint: requestOf(ctx).fingerprint(), Status: recorded.status, Location: recorded.header.Get("Location"), Body: recorded.body.Bytes(),
	}
	kept, err := without(answer, e.secret)
	if err != nil {
		return nil, err
	}
	return &answer, once.Commit(&kept)
}

func without(answer store.Answer, secret string) (_ store.Answer, err error) {
	if secret == "" {
		return answer, nil
	}
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(answer.Body, &fields); err != nil {
		return answer, err
	}
	fields[secret] = nil
	answer.Body, err = json.Marshal(fields)
	return answer, err
}

func (s *server) recall(ctx context.Context, e *endpoint, once *store.Once) (*store.Answer, error) {
	r := requestOf(ctx)
	rights, err := s.MayReplay(ctx, r.Call, e.capability)
	if err != nil {
		return nil, err
	}
	if e.upload && !r.uploadOpened {
		upload, err := s.uploadOf(r)
		if err != nil {
			return nil, err
		}
		if _, err := io.Copy(io.Discard, upload.Content); err != nil {
			return nil, err
		}
	}
	switch answer, found, err := once.Recall(ctx); {
	case err != nil:
		return nil, err
	case !found:
		return nil, fault.New(fault.IdempotencyKeyInUse, "This Idempotency-Key has just lapsed. Try again.")
	case !bytes.Equal(answer.Fingerprint, r.fingerprint()):
		return nil, fault.At(fault.IdempotencyKeyReused, "/header/"+idempotencyHeader, "was used for another request; use a new key")
	default:
		return answer, rights.MayRecall(answer.Rights, r.Call)
	}
}

// awaitingKey marks the context of a request that the server makes of itself.
type awaitingKey struct{}

// await reads a record's detail route as the same caller, who is not charged for it.
func await(ctx context.Context, c echo.Context, target string) *recorder {
	ctx = context.WithValue(ctx, awaitingKey{}, true)
	recorded := newRecorder()
	if req, err := http.NewRequestWithContext(ctx, http.MethodGet, target, http.NoBody); err == nil {
		req.Header.Set("Authorization", c.Request().Header.Get("Authorization"))
		c.Echo().ServeHTTP(recorded, req)
	}
	return recorded
}
