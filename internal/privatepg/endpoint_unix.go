//go:build unix

package privatepg

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
)

const (
	// socketPort only names the socket; no TCP port is opened.
	socketPort = "5432"
	socketName = ".s.PGSQL." + socketPort
	// maxSocketPath is the limit on macOS, which is the lowest.
	maxSocketPath = 103
)

// plainPath matches the paths that mean the same to every parser of URLs. A
// comma would separate hosts, and parsers disagree on how a space is written.
var plainPath = regexp.MustCompile(`^[\w/.-]+$`)

// endpoint is this process's way to the socket, which is always inside the
// cluster's private directory.
type endpoint struct {
	host  string // that directory, or a short alias of it
	close func() error
}

func newEndpoint(_ context.Context, dir *directory, opts Options) (endpoint, error) {
	return currentEndpoint(dir, opts)
}

func currentEndpoint(dir *directory, opts Options) (endpoint, error) {
	host := dir.join(dataDir)
	if len(filepath.Join(host, socketName)) <= maxSocketPath && plainPath.MatchString(host) {
		return endpoint{host: host, close: func() error { return nil }}, nil
	}
	if hasProcFS(opts) {
		return descriptorAlias(dir)
	}
	return linkAlias(dir)
}

// descriptorAlias leaves nothing behind, however this process ends. It names
// the process by number so that the URL also works in other programs.
func descriptorAlias(dir *directory) (endpoint, error) {
	pid, err := os.Readlink("/proc/self")
	if err != nil {
		return endpoint{}, err
	}
	handle, err := dir.Open(".")
	if err != nil {
		return endpoint{}, err
	}
	return endpoint{host: fmt.Sprintf("/proc/%s/fd/%d/%s", pid, handle.Fd(), dataDir), close: handle.Close}, nil
}

// linkAlias avoids the usual temporary directory, which may itself have a long
// path, and which macOS sweeps every few days.
func linkAlias(dir *directory) (endpoint, error) {
	private, err := os.MkdirTemp("/var/tmp", "holdfast-")
	if err != nil {
		return endpoint{}, fmt.Errorf("make a short path to the socket: %w", err)
	}
	alias := endpoint{host: filepath.Join(private, dataDir), close: func() error { return os.RemoveAll(private) }}
	if err := os.Symlink(dir.join(dataDir), alias.host); err != nil {
		return endpoint{}, errors.Join(err, alias.close())
	}
	return alias, nil
}

func (endpoint) settings() map[string]string {
	return map[string]string{
		"listen_addresses": "",
		"port":             socketPort,
		// PostgreSQL works in the cluster's directory, so this path is never too long.
		"unix_socket_directories": ".",
		"unix_socket_permissions": "0700",
	}
}

func (e endpoint) url(password, database string) string {
	u := url.URL{
		Scheme: "postgres", User: url.UserPassword(superuser, password), Path: "/" + database,
		RawQuery: "host=" + e.host + "&port=" + socketPort + "&sslmode=disable",
	}
	return u.String()
}
