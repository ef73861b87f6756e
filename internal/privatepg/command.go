package privatepg

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"time"
)

// inheritedVariables is what a program needs in order to load. Holdfast's
// secrets and the user's PG* settings are not passed on.
var inheritedVariables = []string{
	"PATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH",
	"LD_PRELOAD", "NSS_WRAPPER_PASSWD", "NSS_WRAPPER_GROUP", // containers with an arbitrary uid
	"SYSTEMROOT", "WINDIR", "COMSPEC", "TEMP", "TMP",
}

func newCommand(ctx context.Context, program string, args []string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...) //nolint:gosec // running PostgreSQL's programs is this package's job
	cmd.Env = []string{"LC_ALL=C", "TZ=UTC"}
	for _, name := range inheritedVariables {
		if value, ok := os.LookupEnv(name); ok {
			cmd.Env = append(cmd.Env, name+"="+value)
		}
	}
	// A killed program's children may keep its output open.
	cmd.WaitDelay = time.Second
	return cmd
}

// output runs cmd to its end. If it fails, the error quotes what it printed.
func output(ctx context.Context, cmd *exec.Cmd) (string, error) {
	// Linux sends the parent-death signal when the starting thread ends.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()

	printed, err := cmd.CombinedOutput()
	switch {
	case err == nil:
		return string(printed), nil
	case ctx.Err() != nil:
		return "", ctx.Err()
	default:
		return "", fmt.Errorf("%s failed: %w%s", filepath.Base(cmd.Path), err, quoteTail(printed))
	}
}

func program(binDir, name string) string {
	if runtime.GOOS == "windows" {
		name += ".exe"
	}
	return filepath.Join(binDir, name)
}

func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}
