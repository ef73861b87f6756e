// Package client is the Go client of the Holdfast API, generated from openapi.yaml.
package client

import (
	"context"
	"net/http"
)

// WithToken sends a bearer token with every request.
func WithToken(token string) ClientOption {
	return WithRequestEditorFn(func(_ context.Context, req *http.Request) error {
		req.Header.Set("Authorization", "Bearer "+token)
		return nil
	})
}
