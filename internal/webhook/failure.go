package webhook

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
)

var errNotPermitted = errors.New("the address is not public, and the operator does not allow it")

// explain puts a failure in words of our own. The transport's words name
// addresses and resolvers, and quote whatever a receiver sent.
func explain(err error) error {
	_, lookup := errors.AsType[*net.DNSError](err)
	_, certificate := errors.AsType[*tls.CertificateVerificationError](err)
	network, _ := errors.AsType[net.Error](err)
	operation, _ := errors.AsType[*net.OpError](err)
	switch {
	case errors.Is(err, errNotPermitted):
		return errNotPermitted
	case errors.Is(err, context.Canceled):
		return errors.New("the attempt was interrupted")
	case lookup:
		return errors.New("the host name could not be resolved")
	case certificate:
		return errors.New("the receiver's TLS certificate is not trusted")
	case network != nil && network.Timeout():
		return errors.New("the receiver did not answer in time")
	case operation != nil && operation.Op == "dial":
		return errors.New("the connection could not be made")
	}
	return errors.New("the receiver gave no valid answer")
}
