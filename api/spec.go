// Package api is the HTTP contract: the types and the strict Echo server that
// scripts/generate.sh writes from openapi.yaml, and that document itself.
package api

import _ "embed" // for Spec

// Spec is openapi.yaml, byte for byte.
//
//go:embed openapi.gen.yaml
var Spec []byte
