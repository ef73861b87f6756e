package privatepg

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"syscall"
	"time"

	"golang.org/x/sys/windows"
)

// launch goes through pg_ctl, because postgres refuses an administrator's
// rights and pg_ctl drops them.
func (c *cluster) launch(ctx context.Context) (*postmaster, error) {
	// The postmaster inherits this pipe and outlives pg_ctl.
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	drained := make(chan struct{})
	go func() {
		_, _ = io.Copy(c.log, reader)
		_ = reader.Close()
		close(drained)
	}()
	drain := func() {
		select {
		case <-drained:
		case <-time.After(time.Second):
		}
	}

	// Killing pg_ctl would leave the postmaster behind, so ctx does not end it.
	cmd := c.account.command(context.WithoutCancel(ctx), program(c.binDir, "pg_ctl"), "start", "--silent",
		"--wait", "--timeout", strconv.Itoa(int(startWait.Seconds())),
		"-D", c.account.path(dataDir), "-o", windows.ComposeCommandLine(c.settingArgs()))
	cmd.Stdout, cmd.Stderr = writer, writer
	if err := errors.Join(cmd.Run(), writer.Close()); err != nil {
		drain()
		return nil, err
	}
	record, err := readPIDFile(c.dir)
	if err != nil {
		return nil, err
	}
	// The open handle keeps the pid from being reused.
	process, err := os.FindProcess(record.pid)
	if err != nil {
		return nil, err
	}

	p := &postmaster{process: process, exited: make(chan struct{})}
	go func() {
		state, err := process.Wait()
		if err == nil && !state.Success() {
			err = errors.New(state.String())
		}
		p.exitErr = err
		drain()
		close(p.exited)
	}()
	return p, nil
}

// sendSignal uses the pipe through which PostgreSQL emulates signals. It
// acknowledges each one by echoing it.
func sendSignal(process *os.Process, signal syscall.Signal) error {
	pipe, err := os.OpenFile(fmt.Sprintf(`\\.\pipe\pgsignal_%d`, process.Pid), os.O_RDWR, 0)
	if err != nil {
		return err
	}
	message := []byte{byte(signal)} //nolint:gosec // signal numbers are below 32
	if _, err = pipe.Write(message); err == nil {
		_, _ = pipe.Read(message)
	}
	return errors.Join(err, pipe.Close())
}
