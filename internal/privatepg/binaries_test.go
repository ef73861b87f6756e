//go:build unix

package privatepg

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The provider's pin for the default download. It changes with the provider.
const (
	pinnedTarget = "x86_64-unknown-linux-gnu"
	pinnedSHA256 = "aa8e2e97574bd789119ac01f1dddcd7a038c84e5c308d7b753018618258f0fbd"
)

// writePrograms fills dir with shell scripts in place of PostgreSQL's programs.
// Its callers are not parallel: a fork elsewhere would make a new script "busy".
func writePrograms(t *testing.T, dir string, mode os.FileMode, script string) string {
	t.Helper()
	require.NoError(t, os.MkdirAll(dir, mode))
	for _, name := range []string{"postgres", "initdb", "pg_ctl"} {
		require.NoError(t, os.WriteFile(program(dir, name), []byte("#!/bin/sh\n"+script+"\n"), mode))
		require.NoError(t, os.Chmod(program(dir, name), mode), "whatever the umask")
	}
	return dir
}

func fakeInstallation(t *testing.T, version string) string {
	t.Helper()
	dir, err := filepath.EvalSymlinks(openTempDir(t))
	require.NoError(t, err)
	return writePrograms(t, dir, 0o755, fmt.Sprintf(
		`[ "$1" = --version ] && echo 'postgres (PostgreSQL) %s' && exit; echo no space left; exit 1`, version))
}

// useMirror hides the installed binaries, and returns the paths that are asked for.
func useMirror(t *testing.T, opts *Options, status int) <-chan string {
	t.Helper()
	requests := make(chan string, 10)
	mirror := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests <- r.URL.Path
		w.WriteHeader(status)
		_, _ = io.WriteString(w, "not the pinned bytes")
	}))
	t.Cleanup(mirror.Close)
	opts.binDirs = []string{}
	opts.download = downloadSite{baseURL: mirror.URL, cacheDir: filepath.Join(openTempDir(t), "cache"), target: pinnedTarget}
	return requests
}

func TestTheFirstInstallationThatSuitsTheClusterIsChosen(t *testing.T) {
	v14, v16, v18 := fakeInstallation(t, "14.9"), fakeInstallation(t, "16.4 (Homebrew)"), fakeInstallation(t, "18beta1")
	incomplete := fakeInstallation(t, "17.0")
	require.NoError(t, os.Remove(program(incomplete, "initdb")))
	linked := openTempDir(t)
	require.NoError(t, os.Symlink(program(v18, "postgres"), program(linked, "postgres")))

	c := clusterOf(t, withCluster(t))
	c.opts.binDirs = []string{"", t.TempDir(), v14, incomplete, v16, linked}
	for major, want := range map[int]string{anyVersion: v16, 16: v16, 18: v18} {
		found, err := c.findBinaries(t.Context(), major)
		require.NoError(t, err)
		assert.Equal(t, want, found)
	}

	c.opts.binDirs = nil
	t.Setenv("PATH", v16)
	found, err := c.findBinaries(t.Context(), anyVersion)
	require.NoError(t, err)
	assert.Equal(t, v16, found, "PATH comes before the usual places")
}

func TestTheUsualPlacesAreTriedNewestFirst(t *testing.T) {
	t.Parallel()
	top := t.TempDir()
	want := []string{top + "/postgresql@17/bin", top + "/pgsql-15/bin", top + "/9.6/bin", top + "/local/bin"}
	for _, dir := range want {
		require.NoError(t, os.MkdirAll(dir, 0o700))
	}
	assert.Equal(t, want, newestFirst([]string{top + "/*/bin"}))
}

func TestAClusterWhoseVersionIsGoneSaysWhichItNeeds(t *testing.T) {
	opts := withCluster(t)
	requests := useMirror(t, &opts, http.StatusNotFound)
	opts.binDirs = []string{fakeInstallation(t, "17.2")}
	require.NoError(t, directoryOf(t, opts).WriteFile(versionFile, []byte("16\n"), 0o600))

	_, err := Start(t.Context(), opts)
	require.ErrorContains(t, err, "created by PostgreSQL 16 and needs that major version")
	require.ErrorContains(t, err, "it is PostgreSQL 17")
	require.ErrorContains(t, err, installAdvice(runtime.GOOS, 16))
	assert.Contains(t, receive(t, requests), "/postgresql-16.")
}

func TestAFailedInitdbIsQuotedAndLeavesNothing(t *testing.T) {
	opts := withoutCluster(t)
	opts.binDirs = []string{fakeInstallation(t, "17.2")}
	_, err := Start(t.Context(), opts)
	require.ErrorContains(t, err, "initdb failed: exit status 1\n    no space left")
	assert.Empty(t, staged(opts, ""))
	assert.False(t, Exists(opts.Dir))
}

func TestAFailedDownloadSaysWhatToInstallOrSet(t *testing.T) {
	t.Parallel()
	for status, cause := range map[int]string{http.StatusNotFound: "HTTP 404", http.StatusOK: "SHA-256 mismatch"} {
		opts := withoutCluster(t)
		requests := useMirror(t, &opts, status)
		_, err := Start(t.Context(), opts)
		require.ErrorContains(t, err, cause)
		require.ErrorContains(t, err, installAdvice(runtime.GOOS, anyVersion))
		require.ErrorContains(t, err, "HOLDFAST_DATABASE_URL")
		assert.Contains(t, receive(t, requests), string(pinnedReleases[defaultDownload]))
	}
}

func TestTheAdviceNamesEachSystemsPackage(t *testing.T) {
	t.Parallel()
	assert.Contains(t, installAdvice("linux", anyVersion), "apt install postgresql,")
	assert.Contains(t, installAdvice("linux", 16), "apt install postgresql-16, dnf install postgresql16-server")
	assert.Equal(t, "brew install postgresql@15", installAdvice("darwin", 15))
	assert.Equal(t, "winget install PostgreSQL.PostgreSQL.17", installAdvice("windows", anyVersion))
}

// A mirror cannot forge the pinned checksum, so this starts from the cache as a
// finished download leaves it: closed to other users.
func TestDownloadedBinariesRunWithoutAnotherDownload(t *testing.T) {
	installed := clusterOf(t, withCluster(t)).binDir
	opts := withoutCluster(t)
	requests := useMirror(t, &opts, http.StatusNotFound)
	bundle := fmt.Sprintf("postgresql-%s-%s", pinnedReleases[defaultDownload], pinnedTarget)
	entry := filepath.Join(opts.download.cacheDir, bundle+"-"+pinnedSHA256[:16])
	writePrograms(t, filepath.Join(entry, bundle, "bin"), 0o700, fmt.Sprintf(
		`[ "$1" = --version ] && echo 'postgres (PostgreSQL) %d.0' && exit; exec '%s'/"${0##*/}" "$@"`, defaultDownload, installed))
	require.NoError(t, os.WriteFile(filepath.Join(entry, ".complete"), []byte(pinnedSHA256), 0o600))

	require.NoError(t, ping(t.Context(), start(t, opts).URL()))
	assert.Empty(t, requests)
}
