package rig

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"
)

// abort carries a failure out to Main.
type abort struct{ error }

// Check ends the program, after its deferred calls, if err is not nil. Call it on Main's goroutine only.
func Check(err error) {
	if err != nil {
		panic(abort{err})
	}
}

// Must is Check for a call that also has a result.
func Must[T any](value T, err error) T {
	Check(err)
	return value
}

// Main runs a program. It builds the server unless HOLDFAST_BIN names one, and hands over a way to open rigs.
func Main(program func(open func() *Rig)) {
	if err := run(program); err != nil {
		fmt.Fprintf(os.Stderr, "%s: %v\n", filepath.Base(os.Args[0]), err)
		os.Exit(1)
	}
}

func run(program func(open func() *Rig)) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case abort:
			err = errors.Join(cause.error, err)
		default:
			panic(cause)
		}
	}()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	dir := Must(os.MkdirTemp("", "holdfast-rig-"))
	r := &Rig{}
	defer func() { err = errors.Join(r.close(), os.RemoveAll(dir)) }()
	binary := os.Getenv("HOLDFAST_BIN")
	if binary == "" {
		binary = filepath.Join(dir, "holdfast")
		Check(exec.CommandContext(ctx, "go", "build", "-o", binary, "./cmd/holdfast").Run()) //nolint:gosec // a path of our own
	}
	program(func() *Rig {
		Check(r.close())
		r = &Rig{Ctx: ctx, Dir: filepath.Join(dir, "rig"), binary: binary}
		r.open()
		return r
	})
	return nil
}
