package packfile

import (
	"time"

	"github.com/holdfast-api/holdfast/internal/domain/evidence"
)

// summary is the report's figures, for programs.
type summary struct {
	identity
	ReviewSummary string `json:"review_summary"`
	evidence.Summary
	Warnings []summaryWarning `json:"warnings"`
	// Changes is nil when there is nothing to compare.
	Changes *summaryChanges `json:"changes"`
	Reports []summaryReport `json:"reports"`
	registers
}

type summaryWarning struct {
	Code    evidence.WarningCode `json:"code"`
	Part    evidence.PartName    `json:"part"`
	Message string               `json:"message"`
}

type summaryChanges struct {
	PreviousReview  previousReview `json:"previous_review"`
	New             int64          `json:"new"`
	Reopened        int64          `json:"reopened"`
	AcceptanceEnded int64          `json:"acceptance_ended"`
	Resolved        int64          `json:"resolved"`
	NewlyAccepted   int64          `json:"newly_accepted"`
	NoLongerListed  int64          `json:"no_longer_listed"`
}

type previousReview struct {
	ID           int64     `json:"id"`
	Title        string    `json:"title"`
	CapturedAt   time.Time `json:"captured_at"`
	OpenFindings int64     `json:"open_findings"`
}

type summaryReport struct {
	evidence.Report
	// Path is where the pack holds the report's bytes, or empty if it does not.
	Path string `json:"path"`
}

func newSummary(c contents, found *digest) summary {
	s := summary{
		identity: newIdentity(c),
		Summary: evidence.Summary{
			Counts:    c.Snapshot.Summary.Counts,
			Freshness: map[evidence.PartName]evidence.Part{},
			LeftOut:   append([]evidence.LeftOut{}, c.Snapshot.Summary.LeftOut...),
		},
		Warnings:  []summaryWarning{},
		Reports:   summaryReports(c),
		registers: newRegisters(c.Snapshot),
	}
	if c.Review != nil {
		s.ReviewSummary = c.Review.Summary
	}
	for _, name := range evidence.Parts() {
		s.Freshness[name] = c.part(name)
	}
	for _, w := range s.Summary.Warnings() {
		s.Warnings = append(s.Warnings, summaryWarning(w))
	}
	if b := c.baseline(); b != nil {
		s.Changes = &summaryChanges{
			PreviousReview:  previousReview{b.ReviewID, b.Title, b.CapturedAt.UTC(), found.earlier.open},
			New:             found.changed[newFinding].total(),
			Reopened:        found.changed[reopened].total(),
			AcceptanceEnded: found.changed[acceptanceEnded].total(),
			Resolved:        found.changed[resolved].total(),
			NewlyAccepted:   found.changed[newlyAccepted].total(),
			NoLongerListed:  found.earlier.noLongerListed,
		}
	}
	return s
}

func summaryReports(c contents) []summaryReport {
	reports := []summaryReport{}
	for _, r := range c.Snapshot.Reports {
		r.AsOf = r.AsOf.UTC()
		report := summaryReport{Report: r}
		if c.Options.IncludePII {
			report.Path = rawReportPath(r)
		}
		reports = append(reports, report)
	}
	return reports
}
