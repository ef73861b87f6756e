package scanner

import (
	"cmp"
	"strings"
)

var maesterVerdicts = vocabulary{"Result", "Passed, Failed, Investigate, Skipped, NotRun or Error", map[string]Verdict{
	"passed": Pass, "failed": Fail,
	"investigate": Unjudged, "skipped": Unjudged, "notrun": Unjudged, "error": Unjudged, "inconclusive": Unjudged,
}}

func parseMaester(w *walker, out *output) error {
	readMaesterRun(w, out)
	return out.requireResults()
}

func readMaesterRun(w *walker, out *output) {
	for name := range w.document() {
		if (name == "tenants" || name == "tests") && out.count > 0 && w.peek() != 'n' {
			w.check(severalScans())
		}
		switch name {
		case "tenants": // Maester wraps a single tenant too, and document refuses a second.
			readMaesterRun(w, out)
		case "executedat":
			w.check(out.scannedAt(w.textAt("value"))) // Windows PowerShell can wrap a date in an object.
		case "tests":
			for range w.results(&out.count) {
				if test := readMaesterTest(w); w.err == nil {
					w.check(test.emit(out))
				}
			}
		}
	}
}

type maesterTest struct {
	id, title, name, result, severity, block string
	// The explanations of a result, the best first.
	outcome, skipReason, exception string
	// ownMembers says that the test has members which Maester adds to those of Pester.
	ownMembers bool
}

func readMaesterTest(w *walker) (t maesterTest) {
	for name := range w.members() {
		switch name {
		case "id":
			t.id = w.text()
		case "title":
			t.title = w.prose()
		case "name":
			t.name = w.prose()
		case "result":
			t.result = w.text()
		case "severity":
			t.severity = cmp.Or(w.prose(), t.severity)
		case "block":
			t.block = w.prose()
		case "helpurl":
			t.ownMembers = true
		case "resultdetail":
			t.ownMembers = true
			t.readDetail(w)
		case "errorrecord":
			t.readErrors(w)
		}
	}
	return t
}

func (t *maesterTest) readDetail(w *walker) {
	if w.peek() != '{' {
		return
	}
	for name := range w.members() {
		switch name {
		case "testresult":
			t.outcome = w.prose()
		case "skippedreason":
			t.skipReason = w.prose()
		case "severity":
			t.severity = cmp.Or(t.severity, w.prose())
		}
	}
}

func (t *maesterTest) readErrors(w *walker) {
	if kind := w.peek(); kind != '[' && kind != '{' {
		return
	}
	for i := range w.elements() {
		if i == 0 {
			t.exception = w.textAt("exception", "message")
		}
	}
}

func (t *maesterTest) emit(out *output) error {
	// Early versions have only a Name, of the form "id: title. See https://...".
	name, _, _ := strings.Cut(t.name, " See https")
	nameID, nameTitle, _ := strings.Cut(name, ":")
	id := cmp.Or(t.id, trim(nameID))
	if id == "" {
		return faultf(sendOriginal, "the test has no Id or Name")
	}
	verdict, err := maesterVerdicts.verdict(t.result)
	if err != nil {
		return err
	}
	severity, _ := severityOf(t.severity)
	return out.emit(Result{
		Key:      keyOf(Maester, strings.ToUpper(id)),
		RuleID:   id,
		Title:    cmp.Or(t.title, nameTitle),
		Resource: t.block,
		Details:  cmp.Or(t.outcome, t.skipReason, t.exception),
		Severity: severity,
		Verdict:  verdict,
	})
}

// maesterProbe tells Maester's results from those of Pester, on which it is built.
type maesterProbe struct {
	tenant, counts, investigate, executedAt bool
	test                                    maesterTest
}

func (p *maesterProbe) member(w *walker, name string) {
	switch name {
	case "tenantid", "tenantname", "endofjson":
		p.tenant = true
	case "failedcount":
		p.counts = true
	case "investigatecount":
		p.investigate = true
	case "executedat":
		p.executedAt = true
	case "tests":
		for i := range w.elements() {
			if i == 0 {
				p.test = readMaesterTest(w)
				p.stopIfRecognised(w)
			}
		}
	case "tenants":
		for range w.elements() {
			for name := range w.members() {
				p.member(w, name)
			}
		}
	}
	p.stopIfRecognised(w)
}

func (p *maesterProbe) stopIfRecognised(w *walker) {
	if p.recognised() {
		w.stop()
	}
}

func (p *maesterProbe) recognised() bool {
	if p.counts && (p.investigate || p.tenant && p.executedAt) {
		return true
	}
	return p.test.result != "" && cmp.Or(p.test.id, p.test.name) != "" && (p.tenant || p.test.ownMembers)
}
