// Bench starts the real server and PostgreSQL on loopback, fills them, drives them for a
// bounded time, and prints a table. It reads /proc, so it runs on Linux only.
//
//	go run ./scripts/bench [-scale 0.01] [-profile DIR] [SCENARIO...]
package main

import (
	"flag"
	"fmt"
	"slices"

	"github.com/holdfast-api/holdfast/scripts/internal/rig"
)

// bench is a rig that one scenario has to itself.
type bench struct{ *rig.Rig }

type scenario struct {
	name string
	run  func(bench) []row
}

var scenarios = []scenario{
	{"steady", steadyEvaluations}, {"keyed", keyedEvaluations}, {"tenants", manyWorkspaces}, {"reads", readsBesideWrites},
	{"evaluate", evaluationsFlatOut}, {"detail", packDetailFlatOut}, {"paging", paging},
	{"large", largeFile}, {"prune", pruneAMonth}, {"import", importFindings}, {"sync", syncInventory},
}

func (s scenario) String() string { return s.name }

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
	rig.Main(func(open func() *rig.Rig) {
		names := flag.Args()
		for _, name := range names {
			if !slices.ContainsFunc(scenarios, func(s scenario) bool { return s.name == name }) {
				rig.Check(fmt.Errorf("there is no scenario %q; choose from %v", name, scenarios))
			}
		}
		fmt.Println("| Scenario | Target | Measured | Met |\n|---|---|---|---|")
		for _, s := range scenarios {
			if len(names) == 0 || slices.Contains(names, s.name) {
				report(s.run(bench{open()}))
			}
		}
	})
}

func report(rows []row) {
	for _, line := range rows {
		met := map[bool]string{true: "yes", false: "**no**"}[line.met]
		if *scale != 1 {
			met = "scaled"
		}
		fmt.Printf("| %s | %s | %s | %s |\n", line.what, line.target, line.measured, met)
	}
}

// settle lets a bulk load finish its after-effects, as it would have in a table that grew over months.
func (r bench) settle() {
	r.Exec(`VACUUM ANALYZE`)
	r.Exec(`CHECKPOINT`)
}
