// Bench starts the real server and PostgreSQL on loopback, fills them, drives them for a
// bounded time, and prints a table. It reads /proc, so it runs on Linux only.
//
//	go run ./scripts/bench [-scale 0.01] [SCENARIO...]
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"syscall"
)

// scenario measures something on a rig of its own.
type scenario struct {
	name string
	run  func(*rig) []row
}

var scenarios = []scenario{
	{"steady", steadyEvaluations}, {"tenants", manyWorkspaces}, {"reads", readsBesideWrites},
	{"evaluate", evaluationsFlatOut}, {"detail", packDetailFlatOut}, {"paging", paging},
	{"large", largeFile}, {"prune", pruneAMonth}, {"import", importFindings}, {"sync", syncInventory},
}

// row is one line of the table.
type row struct {
	what, target, measured string
	met                    bool
}

var (
	scale   = flag.Float64("scale", 1, "shrink sizes and durations, to try the program itself")
	profile = flag.String("profile", "", "write the server's CPU profile of each flat-out run to this directory")
)

func scaled[N ~int | ~int64](n N) N { return max(1, N(float64(n)**scale)) }

func main() {
	flag.Parse()
	if err := run(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

// abort carries a failure of the set-up out of a scenario.
type abort struct{ error }

func check(err error) {
	if err != nil {
		panic(abort{err})
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func run(names []string) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case abort:
			err = cause.error
		default:
			panic(cause)
		}
	}()
	for _, name := range names {
		if !slices.ContainsFunc(scenarios, func(s scenario) bool { return s.name == name }) {
			return fmt.Errorf("there is no scenario %q", name)
		}
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	dir := must(os.MkdirTemp("", "holdfast-bench-"))
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	binary := os.Getenv("HOLDFAST_BIN")
	if binary == "" {
		binary = filepath.Join(dir, "holdfast")
		check(exec.CommandContext(ctx, "go", "build", "-o", binary, "./cmd/holdfast").Run()) //nolint:gosec // a path of our own
	}

	fmt.Println("| Scenario | Target | Measured | Met |\n|---|---|---|---|")
	for _, s := range scenarios {
		if len(names) == 0 || slices.Contains(names, s.name) {
			measure(ctx, s, binary, filepath.Join(dir, s.name))
		}
	}
	return nil
}

func measure(ctx context.Context, s scenario, binary, dir string) {
	r := &rig{ctx: ctx, binary: binary, dir: dir}
	defer r.close()
	r.open()
	for _, line := range s.run(r) {
		met := map[bool]string{true: "yes", false: "**no**"}[line.met]
		if *scale != 1 {
			met = "scaled"
		}
		fmt.Printf("| %s | %s | %s | %s |\n", line.what, line.target, line.measured, met)
	}
}
