package packfile

import (
	"fmt"
	"slices"

	"github.com/holdfast-api/holdfast/internal/domain/finding"
	"github.com/holdfast-api/holdfast/internal/domain/vocabulary"
)

type openSection struct {
	Total, Listed, Unlisted int64
	Critical, High          int64
	// Severities has an entry for every severity, the worst first.
	Severities []severityGroup
}

type severityGroup struct {
	Severity      finding.Severity
	Total, Listed int64
	// Percent is the length of its bar.
	Percent int64
	Checks  []check
}

// Optional reports whether the overview leaves the severity out when nothing has it.
func (g severityGroup) Optional() bool { return rank(g.Severity) > rank(finding.Low) }

// check gathers the findings of one rule, which a scanner repeats for every resource.
type check struct {
	Title, Source, RuleID string
	Findings              []listed
}

func newOpenSection(open *shortlist) openSection {
	section := openSection{
		Total: open.total(), Listed: int64(len(open.worst)),
		Critical: open.counts[finding.Critical], High: open.counts[finding.High],
	}
	section.Unlisted = section.Total - section.Listed
	largest := int64(1)
	for _, n := range open.counts {
		largest = max(largest, n)
	}
	for _, s := range severities {
		n := open.counts[s]
		section.Severities = append(section.Severities, severityGroup{Severity: s, Total: n, Percent: (n*100 + largest - 1) / largest})
	}
	for _, f := range open.worst {
		section.Severities[rank(f.Severity)].add(f)
	}
	return section
}

func (g *severityGroup) add(f listed) {
	g.Listed++
	i := slices.IndexFunc(g.Checks, func(c check) bool {
		return c.Title == f.Title && c.Source == f.Source && c.RuleID == f.RuleID
	})
	if i < 0 {
		i = len(g.Checks)
		g.Checks = append(g.Checks, check{Title: f.Title, Source: f.Source, RuleID: f.RuleID})
	}
	g.Checks[i].Findings = append(g.Checks[i].Findings, f)
}

type changesSection struct {
	// Trend compares the number of open findings, in a sentence.
	Trend          string
	Total          int64
	NoLongerListed int64
	Groups         []changeGroup
}

type changeGroup struct {
	Term            vocabulary.Term
	Meaning         string
	Total, Unlisted int64
	Findings        []listed
}

// changeWords name each change. Its tone is that of the status it leads to.
var changeWords = [changeKinds]struct {
	label, meaning string
	status         finding.Status
}{
	newFinding:      {"New", "not seen in the previous review", finding.Open},
	reopened:        {"Reopened", "resolved before, and found again", finding.Open},
	acceptanceEnded: {"No longer accepted", "open again, because the acceptance ended", finding.Open},
	resolved:        {"Resolved", "no longer found", finding.Resolved},
	newlyAccepted:   {"Newly accepted", "still present, with the risk accepted", finding.RiskAccepted},
}

// Term is the badge of a change.
func (c change) Term() vocabulary.Term {
	return vocabulary.Term{Label: changeWords[c].label, Tone: statusTerm(changeWords[c].status).Tone}
}

func newChangesSection(found *digest) *changesSection {
	if found.baseline == nil {
		return nil
	}
	section := &changesSection{
		Trend:          trend(found.earlier.open, found.open.total()),
		NoLongerListed: found.earlier.noLongerListed,
	}
	for kind := newFinding; kind < changeKinds; kind++ {
		list := &found.changed[kind]
		section.Total += list.total()
		section.Groups = append(section.Groups, changeGroup{
			Term: kind.Term(), Meaning: changeWords[kind].meaning,
			Total: list.total(), Unlisted: list.total() - int64(len(list.worst)), Findings: list.worst,
		})
	}
	return section
}

func trend(before, now int64) string {
	switch {
	case now < before:
		return fmt.Sprintf("Open findings fell from %s to %s.", number(before), number(now))
	case now > before:
		return fmt.Sprintf("Open findings rose from %s to %s.", number(before), number(now))
	}
	return fmt.Sprintf("The number of open findings stayed at %s.", number(now))
}
