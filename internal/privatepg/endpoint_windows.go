package privatepg

import (
	"context"
	"fmt"
	"net"
	"net/url"
	"strconv"
)

const loopback = "127.0.0.1"

// endpoint is a loopback port, guarded by the password.
type endpoint struct{ port int }

// newEndpoint picks a free port.
func newEndpoint(ctx context.Context, _ *directory, _ Options) (endpoint, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", net.JoinHostPort(loopback, "0"))
	if err != nil {
		return endpoint{}, fmt.Errorf("find a free port: %w", err)
	}
	return endpoint{port: listener.Addr().(*net.TCPAddr).Port}, listener.Close()
}

// currentEndpoint returns the port of the PostgreSQL that is already running.
func currentEndpoint(dir *directory, _ Options) (endpoint, error) {
	record, err := readPIDFile(dir)
	return endpoint{port: record.port}, err
}

func (endpoint) close() error { return nil }

func (e endpoint) settings() map[string]string {
	return map[string]string{
		"listen_addresses":        loopback,
		"port":                    strconv.Itoa(e.port),
		"unix_socket_directories": "",
	}
}

func (e endpoint) url(password, database string) string {
	u := url.URL{
		Scheme: "postgres", User: url.UserPassword(superuser, password), Path: "/" + database,
		Host: net.JoinHostPort(loopback, strconv.Itoa(e.port)), RawQuery: "sslmode=disable",
	}
	return u.String()
}
