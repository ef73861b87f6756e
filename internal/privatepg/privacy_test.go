//go:build unix

package privatepg

import (
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOnlyAPrivateSocketAndThePasswordLetAnyoneIn(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	opts.Settings["listen_addresses"] = "127.0.0.1"
	s := start(t, opts)

	assert.Empty(t, query(t, s.URL(), "SHOW listen_addresses"))
	assert.Equal(t, "scram-sha-256", query(t, s.URL(), "SELECT string_agg(DISTINCT auth_method, ',') FROM pg_hba_file_rules"))
	assert.Zero(t, permissions(t, opts.Dir)&0o066)
	assert.EqualValues(t, 0o700, permissions(t, opts.Dir, dataDir))
	assert.EqualValues(t, 0o700, permissions(t, opts.Dir, dataDir, socketName))
	for _, name := range []string{passwordFile, logFile, ownerFile, ownerLock} {
		assert.EqualValues(t, 0o600, permissions(t, opts.Dir, name), name)
	}

	u, err := url.Parse(s.URL())
	require.NoError(t, err)
	u.User = url.UserPassword(superuser, "wrong")
	assert.True(t, isRefusedLogin(ping(t.Context(), u.String())))
}

func TestPostgreSQLDoesNotInheritHoldfastsSecrets(t *testing.T) {
	t.Setenv("HOLDFAST_TOKEN", "secret")
	assert.NotContains(t, newCommand(t.Context(), "postgres", nil).Environ(), "HOLDFAST_TOKEN=secret")
}

func TestAWrongPasswordFileIsExplainedAndALostOneReplaced(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	file := filepath.Join(opts.Dir, passwordFile)
	require.NoError(t, os.WriteFile(file, []byte("wrong"), 0o600))
	_, err := Start(t.Context(), opts)
	require.ErrorContains(t, err, "remove it, and the next start sets a new one")
	assert.NoFileExists(t, filepath.Join(opts.Dir, pidFile))

	require.NoError(t, os.Remove(file))
	require.NoError(t, ping(t.Context(), start(t, opts).URL()))
	assert.EqualValues(t, 0o600, permissions(t, file))
}

func TestTheLogHoldsNoParameters(t *testing.T) {
	t.Parallel()
	opts := withCluster(t)
	opts.Settings["log_statement"] = "all"
	s := start(t, opts)
	conn, err := connect(t.Context(), s.URL())
	require.NoError(t, err)
	_, err = conn.Exec(t.Context(), "CREATE TABLE people (name text PRIMARY KEY)")
	require.NoError(t, err)

	const value = "confidential"
	_, err = conn.Exec(t.Context(), "INSERT INTO people VALUES ($1), ($1)", value)
	require.ErrorContains(t, err, "duplicate key")
	_, err = conn.Exec(t.Context(), "SELECT $1::text::integer", value)
	require.ErrorContains(t, err, value)
	require.NoError(t, s.Stop())

	log := readLog(t, opts)
	assert.Contains(t, log, "INSERT INTO people")
	assert.NotContains(t, log, value)
}

func TestTheLogStaysBoundedAcrossRunsAndKeepsItsEnd(t *testing.T) {
	t.Parallel()
	opts := withoutCluster(t)
	dir := directoryOf(t, opts)
	noise := []byte(strings.Repeat("noise\n", maxLogBytes/10))
	for range 6 {
		log, err := openLog(dir)
		require.NoError(t, err)
		_, _ = log.Write(noise)
		_, _ = log.Write([]byte("the end\n"))
		assert.Equal(t, strings.Repeat("\n    noise", maxTailLines-1)+"\n    the end", log.takeTail())
		require.NoError(t, log.close())
	}

	files, err := os.ReadDir(opts.Dir)
	require.NoError(t, err)
	assert.Len(t, files, 2)
	for _, file := range files {
		info, err := file.Info()
		require.NoError(t, err)
		assert.LessOrEqual(t, info.Size(), int64(maxLogBytes))
	}
	assert.True(t, strings.HasSuffix(readLog(t, opts), "the end\n"))
}

func readLog(t *testing.T, opts Options) string {
	t.Helper()
	text, err := directoryOf(t, opts).ReadFile(logFile)
	require.NoError(t, err)
	return string(text)
}
