// Package e2e holds the end-to-end tests. They call a real server on a real PostgreSQL, on a
// clock that they move. Every response passes through a check against openapi.yaml.
package e2e
