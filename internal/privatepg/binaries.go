package privatepg

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

const (
	anyVersion    = 0
	oldestVersion = 15
)

var (
	reportedVersion = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)
	versionInPath   = regexp.MustCompile(`(\d+)[.\d]*[/\\]bin$`)
)

// findBinaries returns the directory of an installed PostgreSQL that suits the
// cluster's major version, or else of a downloaded one.
func (c *cluster) findBinaries(ctx context.Context, major int) (string, error) {
	places := c.opts.binDirs
	if places == nil {
		places = append(filepath.SplitList(os.Getenv("PATH")), newestFirst(usualPlaces())...)
	}
	var unsuitable strings.Builder
	for _, dir := range installations(places) {
		err := c.checkBinaries(ctx, dir, major)
		if err == nil {
			return dir, nil
		}
		fmt.Fprintf(&unsuitable, "\nCannot use %s: %v", dir, err)
	}

	dir, err := c.download(ctx, major)
	if err == nil {
		return dir, nil
	}
	if ctx.Err() != nil {
		return "", ctx.Err()
	}
	problem := fmt.Sprintf("PostgreSQL %d or later is not installed", oldestVersion)
	if major != anyVersion {
		problem = fmt.Sprintf("the cluster was created by PostgreSQL %d and needs that major version, which is not installed", major)
	}
	return "", fmt.Errorf("%s, and downloading it failed: %w%s\nInstall it (%s), or set HOLDFAST_DATABASE_URL to use another PostgreSQL",
		problem, err, unsuitable.String(), installAdvice(runtime.GOOS, major))
}

// checkBinaries runs them as the account, which shows that it is able to.
func (c *cluster) checkBinaries(ctx context.Context, dir string, major int) error {
	for _, name := range []string{"initdb", "pg_ctl"} {
		if _, err := os.Stat(program(dir, name)); err != nil {
			return err
		}
	}
	printed, err := output(ctx, c.account.command(ctx, program(dir, "postgres"), "--version"))
	if err != nil {
		return err
	}
	found := firstNumber(reportedVersion, printed)
	switch {
	case found == 0:
		return errors.New("it does not report a PostgreSQL version")
	case found < oldestVersion, major != anyVersion && found != major:
		return fmt.Errorf("it is PostgreSQL %d", found)
	}
	return nil
}

// installations follows each place's postgres to the directory it is really in.
// Relative places are left out: they would run whatever the working directory holds.
func installations(places []string) []string {
	var dirs []string
	for _, place := range places {
		target, err := filepath.EvalSymlinks(program(place, "postgres"))
		if dir := filepath.Dir(target); err == nil && filepath.IsAbs(place) && !slices.Contains(dirs, dir) {
			dirs = append(dirs, dir)
		}
	}
	return dirs
}

func usualPlaces() []string {
	if runtime.GOOS == "windows" {
		return []string{filepath.Join(cmp.Or(os.Getenv("ProgramFiles"), `C:\Program Files`), `PostgreSQL\*\bin`)}
	}
	return []string{
		"/usr/lib/postgresql/*/bin",         // Debian, Ubuntu
		"/usr/pgsql-*/bin",                  // Red Hat, from PostgreSQL's repository
		"/usr/lib/postgresql[0-9]*/bin",     // SUSE
		"/usr/libexec/postgresql[0-9]*",     // Alpine
		"/opt/homebrew/opt/postgresql*/bin", // Homebrew
		"/usr/local/opt/postgresql*/bin",
		"/home/linuxbrew/.linuxbrew/opt/postgresql*/bin",
		"/Applications/Postgres.app/Contents/Versions/*/bin",
		"/Library/PostgreSQL/*/bin", // the macOS installer
		"/usr/local/pgsql/bin",      // built from source
		"/usr/local/bin",
		"/usr/bin", // Red Hat and Arch, when PATH is not set
	}
}

func newestFirst(patterns []string) []string {
	var dirs []string
	for _, pattern := range patterns {
		matches, _ := filepath.Glob(pattern) // fails only on a malformed pattern
		dirs = append(dirs, matches...)
	}
	slices.SortStableFunc(dirs, func(a, b string) int {
		return cmp.Compare(firstNumber(versionInPath, b), firstNumber(versionInPath, a))
	})
	return dirs
}

// firstNumber returns the pattern's first group, or 0.
func firstNumber(pattern *regexp.Regexp, text string) int {
	match := pattern.FindStringSubmatch(text)
	if match == nil {
		return 0
	}
	n, _ := strconv.Atoi(match[1])
	return n
}

func installAdvice(goos string, major int) string {
	version := strconv.Itoa(cmp.Or(major, defaultDownload))
	switch {
	case goos == "darwin":
		return "brew install postgresql@" + version
	case goos == "windows":
		return "winget install PostgreSQL.PostgreSQL." + version
	case goos != "linux":
		return "the package postgresql" + version + "-server"
	case major == anyVersion:
		return "apt install postgresql, dnf install postgresql-server, or apk add postgresql"
	default:
		return fmt.Sprintf("apt install postgresql-%[1]s, dnf install postgresql%[1]s-server, or apk add postgresql%[1]s", version)
	}
}
