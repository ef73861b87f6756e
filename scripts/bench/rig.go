package main

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/holdfast-api/holdfast/internal/privatepg"
	"github.com/holdfast-api/holdfast/pkg/client"
)

// rig is one PostgreSQL, with fsync and synchronous_commit on, and one server with its default settings.
type rig struct {
	ctx         context.Context //nolint:containedctx // a rig lives for one scenario
	binary, dir string

	postgres *privatepg.Server
	pool     *pgxpool.Pool
	server   *exec.Cmd
	// url is the API's, and metricsURL the other listener's.
	url, metricsURL string
	// token is that of every workspace's owner.
	token, platformToken string
}

func (r *rig) open() {
	r.postgres = must(privatepg.Start(r.ctx, privatepg.Options{
		Dir: filepath.Join(r.dir, "postgres"), Settings: map[string]string{"shared_buffers": "1GB", "max_wal_size": "8GB"},
	}))
	r.pool = must(pgxpool.New(r.ctx, r.postgres.URL()+"&pool_max_conns=32"))
	r.restart()
	r.token = strings.TrimSpace(string(must(r.command("token", "--subject", "owner").Output())))
	r.platformToken = strings.TrimSpace(string(must(r.command("token", "--subject", "platform", "--platform").Output())))
}

func (r *rig) close() {
	r.stopServer()
	if r.pool != nil {
		r.pool.Close()
	}
	if r.postgres != nil {
		check(r.postgres.Stop())
	}
	check(os.RemoveAll(r.dir))
}

// command gets none of the caller's settings, so it cannot reach real data.
func (r *rig) command(args ...string) *exec.Cmd {
	cmd := exec.CommandContext(r.ctx, r.binary, args...) //nolint:gosec // the binary under test
	cmd.Env = []string{"HOLDFAST_DATA_DIR=" + filepath.Join(r.dir, "data"), "HOLDFAST_DATABASE_URL=" + r.postgres.URL()}
	return cmd
}

// restart starts a new server process, whose peak memory counts from now.
func (r *rig) restart() {
	r.stopServer()
	free := must(new(net.ListenConfig).Listen(r.ctx, "tcp", "127.0.0.1:0"))
	check(free.Close())
	r.metricsURL = "http://" + free.Addr().String()

	log := must(os.Create(filepath.Join(r.dir, "server.log")))
	defer func() { _ = log.Close() }()
	server := r.command("serve", "--listen", "127.0.0.1:0", "--metrics-listen", free.Addr().String())
	server.Stderr = log
	out := must(server.StdoutPipe())
	check(server.Start())
	r.server = server
	line, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		check(fmt.Errorf("the server did not start: %s", must(os.ReadFile(log.Name()))))
	}
	r.url = strings.TrimSpace(strings.TrimPrefix(line, "Holdfast is listening on "))
}

func (r *rig) stopServer() {
	if r.server != nil {
		_ = r.server.Process.Signal(syscall.SIGTERM)
		_ = r.server.Wait()
		r.server = nil
	}
}

func (r *rig) exec(statement string, args ...any) { must(r.pool.Exec(r.ctx, statement, args...)) }

func (r *rig) count(from string) (n int) {
	check(r.pool.QueryRow(r.ctx, "SELECT count(*) FROM "+from).Scan(&n))
	return n
}

// settle lets a bulk load finish its after-effects, as it would have in a table that grew over months.
func (r *rig) settle() {
	r.exec(`VACUUM ANALYZE`)
	r.exec(`CHECKPOINT`)
}

// send makes one call as the owner, and fails on anything but success. The caller closes the body.
func (r *rig) send(method, target string, body io.Reader) io.ReadCloser {
	if strings.HasPrefix(target, "/") {
		target = r.url + target
	}
	req := must(http.NewRequestWithContext(r.ctx, method, target, body))
	req.Header = r.header()
	if strings.Contains(target, "/platform/") {
		req.Header.Set("Authorization", "Bearer "+r.platformToken)
	}
	res := must(http.DefaultClient.Do(req)) //nolint:bodyclose // the caller does
	if res.StatusCode >= 300 {
		check(fmt.Errorf("%s %s gave %d: %s", method, target, res.StatusCode, must(io.ReadAll(res.Body))))
	}
	return res.Body
}

func (r *rig) header() http.Header {
	return http.Header{"Authorization": {"Bearer " + r.token}, "Content-Type": {"application/json"}}
}

func call[T any](r *rig, method, target string, body io.Reader) (answer T) {
	content := r.send(method, target, body)
	defer func() { _ = content.Close() }()
	check(json.NewDecoder(content).Decode(&answer))
	return answer
}

func post[T any](r *rig, target, body string) T {
	return call[T](r, http.MethodPost, target, strings.NewReader(body))
}

// workspace makes a workspace with one environment, and returns that environment.
func (r *rig) workspace(n int) client.Environment {
	post[client.Workspace](r, "/v1/platform/workspaces", fmt.Sprintf(`{"slug": "w%d", "name": "Workspace", "owner_subject": "owner"}`, n))
	return post[client.Environment](r, fmt.Sprintf("/v1/workspaces/w%d/environments", n), `{"slug": "tenant", "name": "Tenant"}`)
}

func workspaceOf(env client.Environment) string {
	return strings.TrimSuffix(env.Links["self"], "/environments/tenant")
}
