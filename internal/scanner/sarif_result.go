package scanner

import (
	"cmp"
	"hash/fnv"
	"slices"
	"strconv"
	"strings"
)

// maxListed bounds the fingerprints and the message arguments of one result.
const maxListed = 100

var sarifKinds = vocabulary{"kind", "fail, pass, open, review, informational or notApplicable", map[string]Verdict{
	"": Fail, "fail": Fail, "pass": Pass,
	"open": Unjudged, "review": Unjudged, "informational": Unjudged, "notapplicable": Unjudged,
}}

// sarifResult is a result before its references are resolved. Its fields are exported for the spool.
type sarifResult struct {
	Rule              ruleReference
	Verdict           Verdict
	KindIsFail, Muted bool
	Level, Score      string
	Invocation        int
	Message           sarifMessage
	Location          sarifLocation
	// Fingerprint sums up the tool's own identifiers, and Content every token of the result.
	Fingerprint string
	Content     uint64
}

func readSARIFResult(w *walker) (r sarifResult) {
	var kind, baseline, partial string
	var target sarifLocation
	w.digest = fnv.New64a()
	for name := range w.members() {
		switch name {
		case "ruleid":
			r.Rule.ID = cmp.Or(w.text(), r.Rule.ID)
		case "ruleindex":
			r.Rule.Position = cmp.Or(w.position(), r.Rule.Position)
		case "rule":
			r.Rule.read(w)
		case "kind":
			kind = w.text()
		case "baselinestate":
			baseline = w.text()
		case "level":
			r.Level = w.text()
		case "properties":
			r.Score = readScore(w)
		case "provenance":
			for name := range w.members() {
				if name == "invocationindex" {
					r.Invocation = w.position()
				}
			}
		case "message":
			r.Message.read(w)
		case "locations":
			for i := range w.elements() {
				if i == 0 {
					r.Location.read(w)
				}
			}
		case "analysistarget":
			target.readFile(w)
		case "fingerprints":
			r.Fingerprint = readFingerprints(w)
		case "partialfingerprints":
			partial = readFingerprints(w)
		case "suppressions":
			r.Muted = readSuppressions(w)
		}
	}
	r.Content, w.digest = w.digest.Sum64(), nil
	r.Fingerprint = cmp.Or(r.Fingerprint, partial)
	if r.Location == (sarifLocation{}) {
		r.Location = target
	}
	w.check(r.judge(kind, baseline))
	return r
}

func (r *sarifResult) judge(kind, baseline string) (err error) {
	if r.Rule == (ruleReference{}) && r.Message.Text == "" && r.Message.ID == "" {
		return faultf(sendOriginal, "the result has neither a rule nor a message")
	}
	if r.Verdict, err = sarifKinds.verdict(kind); err != nil {
		return err
	}
	r.KindIsFail = r.Verdict == Fail
	switch fold(baseline) {
	case "", "new", "unchanged", "updated":
	case "absent": // The baseline had it, and this run found it gone.
		r.Verdict = Pass
	default:
		return faultf("use new, unchanged, updated or absent", "the baselineState %s is not known", quote(baseline))
	}
	return nil
}

// readFingerprints returns nothing if the object has no fingerprint worth the name.
func readFingerprints(w *walker) string {
	var prints []string
	for name := range w.members() {
		// Black Duck wraps its value, and Semgrep gives every result one placeholder when logged out.
		if value := w.textAt("value"); value != "" && value != "requires login" {
			prints = append(prints, digestOf(name, value).String())
		}
		if len(prints) > maxListed {
			w.check(faultf(sendOriginal, "the result has more than the limit of %d fingerprints", maxListed))
		}
	}
	slices.Sort(prints)
	return strings.Join(prints, "")
}

// readSuppressions reports whether a result is suppressed: one that is rejected or still under
// review leaves it in force.
func readSuppressions(w *walker) bool {
	accepted, disputed := false, false
	for range w.elements() {
		switch status := w.textAt("status"); fold(status) {
		case "", "accepted":
			accepted = true
		case "underreview", "rejected":
			disputed = true
		default:
			w.check(faultf("use accepted, underReview or rejected", "the suppression status %s is not known", quote(status)))
		}
	}
	return accepted && !disputed
}

// sarifMessage is a text, or the id of one of the rule's, with the arguments for its placeholders.
type sarifMessage struct {
	Text, ID  string
	Arguments []string
}

func (m *sarifMessage) read(w *walker) {
	if w.peek() == '"' {
		m.Text = paragraphs(w.text())
		return
	}
	var markdown string
	for name := range w.members() {
		switch name {
		case "text":
			m.Text = w.text()
		case "markdown":
			markdown = w.prose()
		case "id":
			m.ID = fold(w.text())
		case "arguments":
			for i := range w.elements() {
				if i < maxListed {
					m.Arguments = append(m.Arguments, paragraphs(w.prose()))
				}
			}
		}
	}
	m.Text = paragraphs(cmp.Or(m.Text, markdown))
}

// format fills placeholders such as {0}. Braces mean nothing in a message with no arguments.
func (m *sarifMessage) format(rule *sarifRule, component *sarifComponent) string {
	rest := cmp.Or(m.Text, rule.messages[m.ID], component.messages[m.ID])
	if len(m.Arguments) == 0 {
		return rest
	}
	if rest == "" {
		return strings.Join(m.Arguments, ", ")
	}
	var text strings.Builder
	for rest != "" && text.Len() <= 4*MaxDetails {
		piece, size := rest[:1], 1
		if strings.HasPrefix(rest, "{{") || strings.HasPrefix(rest, "}}") {
			size = 2
		} else if piece == "{" {
			number, _, closed := strings.Cut(rest[1:min(len(rest), 4)], "}")
			if i, err := strconv.Atoi(number); closed && err == nil && i >= 0 && i < len(m.Arguments) {
				piece, size = m.Arguments[i], len(number)+2
			}
		}
		text.WriteString(piece)
		rest = rest[size:]
	}
	return text.String()
}
