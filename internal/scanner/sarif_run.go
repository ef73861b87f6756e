package scanner

import "cmp"

// maxTablesMiB bounds the rules, files and names of one run, which are held in memory.
const maxTablesMiB = 64

// sarifRun holds the tables that a run's results refer to.
type sarifRun struct {
	target           string
	driver           sarifComponent
	extensions       []*sarifComponent
	files, names     []string
	invocations      [][]sarifOverride
	failed, external bool
	size             int
}

// sarifComponent is the tool's driver or one of its extensions.
type sarifComponent struct {
	name, guid string
	rules      []*sarifRule
	messages   map[string]string
}

type sarifRule struct {
	id, guid, name, summary, level, score string
	messages                              map[string]string
}

// sarifOverride is the level that one invocation gave to a rule.
type sarifOverride struct {
	rule  ruleReference
	level string
}

// keep bounds a text and counts it against the limit on a run's tables.
func (run *sarifRun) keep(w *walker, text string) string {
	const overhead = 32
	text = paragraphs(text)
	if run.size += overhead + len(text); run.size > maxTablesMiB<<20 {
		w.check(faultf(sendLess, "the run's rules and artifacts take more than the limit of %d MiB", maxTablesMiB))
	}
	return text
}

// grow counts an entry that may hold no text.
func (run *sarifRun) grow(w *walker) {
	const entrySize = 160
	run.size += entrySize
	run.keep(w, "")
}

func (run *sarifRun) member(w *walker, name string) {
	switch name {
	case "tool":
		for name := range w.members() {
			switch name {
			case "driver":
				run.driver = *run.readComponent(w)
			case "extensions":
				for range w.elements() {
					run.extensions = append(run.extensions, run.readComponent(w))
				}
			}
		}
	case "artifacts":
		for range w.elements() {
			run.files = append(run.files, run.keep(w, w.textAt("location", "uri")))
		}
	case "logicallocations":
		for range w.elements() {
			name, _ := readLogicalLocation(w)
			run.names = append(run.names, run.keep(w, name))
		}
	}
}

func (run *sarifRun) readComponent(w *walker) *sarifComponent {
	run.grow(w)
	c := &sarifComponent{}
	for name := range w.members() {
		switch name {
		case "name":
			c.name = run.keep(w, w.text())
		case "guid":
			c.guid = run.keep(w, w.text())
		case "globalmessagestrings":
			c.messages = run.readMessages(w)
		case "rules":
			for range w.elements() {
				c.rules = append(c.rules, run.readRule(w))
			}
		}
	}
	return c
}

func (run *sarifRun) readRule(w *walker) *sarifRule {
	run.grow(w)
	rule := &sarifRule{}
	for name := range w.members() {
		switch name {
		case "id":
			rule.id = run.keep(w, w.text())
		case "guid":
			rule.guid = run.keep(w, w.text())
		case "name":
			rule.name = run.keep(w, w.prose())
		case "shortdescription":
			rule.summary = run.keep(w, w.textAt("text"))
		case "defaultconfiguration":
			rule.level = run.keep(w, w.textAt("level"))
		case "properties":
			rule.score = run.keep(w, readScore(w))
		case "messagestrings":
			rule.messages = run.readMessages(w)
		}
	}
	return rule
}

func (run *sarifRun) readMessages(w *walker) map[string]string {
	run.grow(w)
	messages := map[string]string{}
	for id := range w.members() {
		messages[run.keep(w, id)] = run.keep(w, w.textAt("text"))
	}
	return messages
}

func (run *sarifRun) readInvocation(w *walker, out *output) {
	run.grow(w)
	var (
		start, end string
		overrides  []sarifOverride
	)
	for name := range w.members() {
		switch name {
		case "executionsuccessful":
			word := fold(w.text())
			run.failed = run.failed || word != "true" && word != ""
		case "starttimeutc":
			start = w.text()
		case "endtimeutc":
			end = w.text()
		case "ruleconfigurationoverrides":
			for range w.elements() {
				overrides = append(overrides, run.readOverride(w))
			}
		}
	}
	run.invocations = append(run.invocations, overrides)
	w.check(out.scannedAt(cmp.Or(end, start)))
}

func (run *sarifRun) readOverride(w *walker) (o sarifOverride) {
	run.grow(w)
	for name := range w.members() {
		switch name {
		case "descriptor":
			o.rule.read(w)
			run.size += len(o.rule.ID) + len(o.rule.GUID) + len(o.rule.ComponentName)
		case "configuration":
			o.level = run.keep(w, w.textAt("level"))
		}
	}
	return o
}
