package privatepg

import (
	"context"
	"crypto/rand"
	"fmt"
	"strings"
)

func readPassword(dir *directory) (string, error) {
	text, err := dir.ReadFile(passwordFile)
	if err != nil {
		return "", err
	}
	// A restore from a backup may have widened the mode.
	return strings.TrimSpace(string(text)), dir.Chmod(passwordFile, 0o600)
}

// writePassword never leaves a partial file.
func writePassword(dir *directory, password string) error {
	const draft = passwordFile + ".new"
	if err := dir.writeFile(draft, []byte(password+"\n")); err != nil {
		return err
	}
	return dir.Rename(draft, passwordFile)
}

// resetPassword keeps a lost file from locking the owner out of the data.
// Single-user mode needs no login and opens no socket.
func (c *cluster) resetPassword(ctx context.Context) error {
	c.opts.logger().Warn("the private PostgreSQL's password file is missing; setting a new password")
	if err := c.clearPredecessor(ctx); err != nil {
		return err
	}
	c.password = rand.Text()
	cmd := c.account.command(ctx, program(c.binDir, "postgres"), "--single", "-D", c.account.path(dataDir),
		"-c", "exit_on_error=on", "-c", "log_min_error_statement=panic", "-c", "log_statement=none", maintenanceDatabase)
	cmd.Stdin = strings.NewReader("ALTER ROLE " + superuser + " PASSWORD '" + c.password + "'\n")
	if _, err := output(ctx, cmd); err != nil {
		return fmt.Errorf("replace the lost password: %w", err)
	}
	return writePassword(c.dir, c.password)
}
