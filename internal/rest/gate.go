package rest

import (
	"context"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/fault"
)

const (
	// workTimeout bounds a request, beyond any wait that it asks for. A file transfer is bounded by stallTimeout alone.
	workTimeout    = 2 * time.Minute
	defaultSurface = "api"
)

// gate judges the token, then the request's form. Nothing of the body is read for a caller with no token.
func (s *server) gate(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		expectBody(c)
		endpoint := s.spec.endpoints[route{c.Request().Method, c.Path()}]
		if endpoint == nil {
			return next(c) // Echo answers 404 or 405
		}
		ctx := c.Request().Context()
		r := requestOf(ctx)
		r.http = c.Request()
		if !endpoint.public {
			var err error
			if r.Principal, err = s.authenticate(r.http); err != nil {
				return err
			}
		}
		if err := r.readParameters(c, endpoint); err != nil {
			return err
		}
		if err := s.readBody(r.http, endpoint); err != nil {
			return err
		}
		if !endpoint.streams {
			wait, _ := strconv.Atoi(r.query.Get("wait"))
			ctx, cancel := context.WithTimeout(ctx, workTimeout+waitOf(&wait))
			defer cancel()
			c.SetRequest(r.http.WithContext(ctx))
		}
		return next(c)
	}
}

func (s *server) authenticate(r *http.Request) (access.Principal, error) {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if token = strings.TrimSpace(token); token == "" || !strings.EqualFold(scheme, "Bearer") {
		return access.Principal{}, fault.New(fault.Unauthenticated, "Send a token in the header Authorization: Bearer TOKEN.")
	}
	return s.Tokens.Verify(token)
}
