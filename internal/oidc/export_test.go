package oidc

import "net/http"

// UseTransport answers the verifier's requests without a network.
func (v *Verifier) UseTransport(transport http.RoundTripper) { v.client.Transport = transport }
