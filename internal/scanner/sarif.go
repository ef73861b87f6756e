package scanner

import (
	"maps"
	"slices"
	"strings"
)

const (
	// maxRunResults bounds the index that keeps the results of one run apart, at 16 bytes each.
	maxRunResults = 4_000_000
	// maxTools bounds the tools that a report type is named after.
	maxTools = 1000
)

func isSARIFVersion(version string) bool { return version == "" || strings.HasPrefix(version, "2.1") }

func parseSARIF(w *walker, out *output) error {
	runs := 0
	for name := range w.document() {
		switch name {
		case "version":
			if version := w.text(); !isSARIFVersion(version) {
				w.check(faultf("export SARIF 2.1.0", "the SARIF version is %s", quote(version)))
			}
		case "runs":
			for range w.elements() {
				runs++
				parseSARIFRun(w, out, runs)
			}
		}
	}
	if runs == 0 {
		return faultf(scanAgain, "the log has no runs, so it does not say that anything was scanned")
	}
	return nil
}

// parseSARIFRun spools a run's results. Their rules, their files and the tool's failure may come
// after them, and a result's key depends on the others.
func parseSARIFRun(w *walker, out *output, number int) {
	var (
		run     = sarifRun{target: trim(out.Target)}
		results spool[sarifResult]
		listed  bool
		seen    = out.count
	)
	defer results.close()
	for name := range w.members() {
		switch name {
		case "results":
			listed = w.peek() != 'n'
			for i := range w.results(&seen) {
				if i == maxRunResults {
					w.check(faultf(sendLess, "the run has more than the limit of %d results", maxRunResults))
				}
				if result := readSARIFResult(w); w.err == nil {
					w.check(results.add(&result))
				}
				seen++
			}
		case "invocations":
			for range w.elements() {
				run.readInvocation(w, out)
			}
		case "externalpropertyfilereferences":
			for name := range w.members() {
				run.external = run.external || name == "results"
			}
		default:
			run.member(w, name)
		}
	}
	// A run that says nothing must not read as a clean one, which would resolve every finding.
	switch {
	case w.err != nil:
	case run.failed:
		w.check(faultf(scanAgain, "run %d did not execute successfully, so its results may be incomplete", number))
	case run.external:
		w.check(faultf("export one file with the results in it", "run %d keeps results in other files", number))
	case !listed:
		w.check(faultf(scanAgain, "run %d has no list of results, which in SARIF means that it did not scan", number))
	case run.driver.name == "":
		w.check(faultf(sendOriginal, "run %d has no tool.driver.name", number))
	default:
		w.check(run.emit(&results, out))
	}
}

// sarifProbe recognises a SARIF log and collects the tool of every run.
type sarifProbe struct {
	version      string
	runs, marked bool
	tools        map[string]bool
}

func (p *sarifProbe) member(w *walker, name string) {
	switch name {
	case "$schema":
		p.marked = strings.Contains(w.text(), "sarif-") || p.marked
	case "version":
		p.version = w.text()
	case "runs":
		p.runs = true
		for range w.elements() {
			for name := range w.members() {
				p.runMember(w, name)
			}
		}
	}
}

func (p *sarifProbe) runMember(w *walker, name string) {
	switch name {
	case "tool":
		if tool := sarifToolName(w); tool != "" && len(p.tools) < maxTools {
			if p.tools == nil {
				p.tools = map[string]bool{}
			}
			p.marked, p.tools[toolID(tool)] = true, true
		}
	case "results":
		for i := range w.elements() {
			if i == 0 {
				for name := range w.members() {
					p.marked = p.marked || name == "ruleid"
				}
			}
		}
	}
}

func sarifToolName(w *walker) (tool string) {
	for name := range w.members() {
		if name == "driver" && w.peek() == '{' {
			tool = w.textAt("name")
		}
	}
	return tool
}

// toolID is the name of a tool in keys and report types.
func toolID(name string) string { return strings.ToLower(oneLine(name, MaxRuleID)) }

func (p *sarifProbe) recognised() bool {
	return isSARIFVersion(p.version) && (p.marked || p.runs && p.version == "2.1.0")
}

// reportType names every tool of the log. Named after its first alone, a later scan by that tool
// would resolve the findings of the others.
func (p *sarifProbe) reportType(target string) string {
	reportType := string(SARIF)
	if len(p.tools) == 0 {
		return reportType
	}
	reportType += ":" + typePart(strings.Join(slices.Sorted(maps.Keys(p.tools)), "\n"))
	if target = trim(target); target != "" {
		reportType += ":" + lastTypePart(target)
	}
	return reportType
}
