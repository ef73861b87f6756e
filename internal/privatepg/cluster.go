package privatepg

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"strconv"
	"strings"
)

const stagingPrefix = "initdb-"

// cluster is the database in a directory that this process owns, with all that
// it takes to run it.
type cluster struct {
	dir      *directory
	opts     Options
	account  *account
	endpoint endpoint
	log      *serverLog
	binDir   string
	password string
}

// prepare finds the binaries and the password, and creates the cluster if there
// is none.
func (c *cluster) prepare(ctx context.Context) error {
	major, err := c.majorVersion()
	if err != nil {
		return err
	}
	if c.binDir, err = c.findBinaries(ctx, major); err != nil {
		return err
	}
	c.discardStaging()
	if major == anyVersion {
		return c.create(ctx)
	}
	c.password, err = readPassword(c.dir)
	if errors.Is(err, fs.ErrNotExist) {
		return c.resetPassword(ctx)
	}
	return err
}

// majorVersion returns anyVersion if there is no cluster yet.
func (c *cluster) majorVersion() (int, error) {
	text, err := c.dir.ReadFile(versionFile)
	if errors.Is(err, fs.ErrNotExist) {
		// Only an empty directory can be removed, so no data is ever given up on.
		if err := c.dir.removeIfPresent(dataDir); err != nil {
			return 0, fmt.Errorf("%s is missing, so the cluster is damaged; restore it from a backup: %w", versionFile, err)
		}
		return anyVersion, nil
	}
	if err != nil {
		return 0, err
	}
	version := strings.TrimSpace(string(text))
	major, err := strconv.Atoi(version)
	if err != nil || major < oldestVersion {
		return 0, fmt.Errorf("%s says %q, but PostgreSQL %d or later is needed", versionFile, version, oldestVersion)
	}
	return major, nil
}

// create builds the cluster aside and renames it into place, so it is either
// whole or absent. Each attempt has a place of its own, because the children of
// a killed initdb may still be writing to theirs.
func (c *cluster) create(ctx context.Context) error {
	c.opts.logger().Info("creating a private PostgreSQL", "dir", c.dir.path)
	defer c.discardStaging()
	c.password = rand.Text()
	staging := stagingPrefix + rand.Text()[:8]
	stagedData, stagedPassword := path.Join(staging, dataDir), path.Join(staging, passwordFile)
	if err := c.dir.MkdirAll(stagedData, 0o700); err != nil {
		return err
	}
	if err := c.dir.WriteFile(stagedPassword, []byte(c.password), 0o600); err != nil {
		return err
	}
	if err := c.account.give(staging); err != nil {
		return err
	}

	args := []string{
		"--pgdata", c.account.path(stagedData),
		"--username", superuser, "--pwfile", c.account.path(stagedPassword), "--auth", "scram-sha-256",
		// The C locale sorts alike on every system, so an upgrade cannot break an index.
		"--encoding", "UTF8", "--locale", "C",
		"--data-checksums", "--no-instructions",
	}
	if c.opts.Settings["fsync"] == "off" {
		args = append(args, "--no-sync")
	}
	if _, err := output(ctx, c.account.command(ctx, program(c.binDir, "initdb"), args...)); err != nil {
		return err
	}
	if err := writePassword(c.dir, c.password); err != nil {
		return err
	}
	if err := c.dir.Rename(stagedData, dataDir); err != nil {
		return err
	}
	return c.dir.sync()
}

// discardStaging leaves what it cannot remove to the next start.
func (c *cluster) discardStaging() {
	leftovers, _ := fs.Glob(c.dir.FS(), stagingPrefix+"*")
	for _, name := range leftovers {
		if err := c.dir.RemoveAll(name); err != nil {
			c.opts.logger().Warn("cannot remove an unfinished cluster", "error", err)
		}
	}
}
