package reports

import (
	"io"
	"strconv"
	"strings"

	"github.com/holdfast-api/holdfast/internal/domain/audit"
	"github.com/holdfast-api/holdfast/internal/domain/finding"
	"github.com/holdfast-api/holdfast/internal/domain/scan"
	"github.com/holdfast-api/holdfast/internal/scanner"
	"github.com/holdfast-api/holdfast/internal/store"
)

// staged is a report's file, read to its end and waiting in its transaction.
type staged struct {
	report  *store.StoredReport
	staging *store.Staging
	summary scan.Summary
	results scan.Tally
	// replaced are the checks whose successors the file has.
	replaced []string
}

// stage reads a report's file. The bytes are copied to progress as they are read, and each result is shown to visit, if that is set.
func (svc Service) stage(t *store.Tx, r *store.StoredReport, progress io.Writer, visit func(scan.Result)) (*staged, error) {
	content, err := svc.Bucket.Read(t.Context(), r.FilePath)
	if err != nil {
		return nil, err
	}
	defer func() { _ = content.Close() }()
	file := &staged{report: r}
	if file.staging, err = t.Scans().Stage(); err != nil {
		return nil, err
	}
	// Only the checks that a catalogue names are remembered, as a file can have a million.
	has := map[string]bool{}
	for id, successors := range r.Successors {
		for _, named := range append(successors, id) {
			has[named] = false
		}
	}
	options := scanner.Options{Format: scanner.Format(r.Import.Format), Target: r.Import.Target, ReportType: r.ReportType}
	file.summary, err = scanner.Parse(io.TeeReader(content, progress), options, func(result scan.Result) error {
		if len(has) > 0 {
			id := strings.ToLower(result.Check.ID)
			if _, named := has[id]; named {
				has[id] = true
			}
		}
		if visit != nil {
			visit(result)
		}
		return file.staging.Add(result)
	})
	if err != nil {
		return nil, err
	}
	if file.results, err = file.staging.Close(); file.summary.Judged(file.results) {
		file.replaced = scan.Replaced(r.Successors, func(id string) bool { return has[id] })
	}
	return file, err
}

// describe fills in what the file says of a scan whose time is set.
func (f *staged) describe(s *store.Scan) {
	s.Program, s.ToolVersion, s.Accounts, s.FailuresOnly = f.summary.Program, f.summary.ToolVersion, f.summary.Accounts, f.summary.FailuresOnly
	if s.Results, s.JudgedAt = &f.results, nil; f.summary.Judged(f.results) {
		s.JudgedAt = &s.ScannedAt
	}
}

// apply records the file as the report's scan and, unless that is late or withdrawn, makes findings and checks follow it.
// It sets r's import, and returns what the trail records. A position of 0 puts the scan after every retirement so far.
func (f *staged) apply(t *store.Tx, r *store.StoredReport, position int64) (audit.State, error) {
	accounts, err := r.EnvironmentAccounts.Admit(f.summary.Accounts, r.ID)
	if err != nil {
		return nil, err
	}
	own, latest, err := t.Scans().Neighbours(r)
	if err != nil {
		return nil, err
	}
	r.ScannedAt = finding.ScanTime(f.summary.ScannedAt, r.CreatedAt)
	s := &store.Scan{StoredReportID: r.ID, ReportType: r.ReportType, Tool: r.Import.Tool, ScannedAt: r.Rules().AsOf(), Position: position}
	f.describe(s)
	s.Late = s.Order().Before(latest.Order())
	if r.DeletionRequest != nil {
		s.WithdrawnAt = &r.DeletionRequest.RequestedAt
	}
	applies := !s.Late && s.WithdrawnAt == nil
	switch {
	case own == nil:
		s.Undone = s.WithdrawnAt != nil
	case !applies: // what an earlier import of the report did stays as it is
		s.Undone, s.Position, s.Late = own.Undone, own.Position, s.Late && (own.Late || own.Undone)
	}
	if err := t.Scans().Put(s, applies); err != nil {
		return nil, err
	}

	if !applies && own == nil && s.JudgedAt != nil {
		if err := f.staging.KeepPoint(s); err != nil {
			return nil, err
		}
	}
	reach, counts := f.summary.Reach(f.results, r.Import), finding.Counts{}
	details := audit.State{"scan_id": audit.Number(s.ID)}
	if applies {
		if counts, err = f.staging.Merge(s, reach, f.replaced); err != nil {
			return nil, err
		}
		if len(accounts) > len(r.EnvironmentAccounts) {
			learned := accounts[len(accounts)-1]
			details["learned_account"] = learned.Label()
			if err := t.Environments().SetAccounts(accounts); err != nil {
				return nil, err
			}
		}
	}
	counts.Passed, counts.Failed, counts.Unjudged = f.results.Passed, f.results.Failed, f.results.Unjudged
	r.ImportStatus = finding.ImportSucceeded
	r.Import.Counts, r.Import.Warnings, r.Import.Late, r.Import.Message = counts, f.warnings(), s.Late, unapplied(s, applies)
	if own == nil || !own.Inherited {
		r.Import.ScanID = s.ID
	}
	details["complete"] = strconv.FormatBool(reach.Source)
	for name, n := range map[string]int64{
		"new": counts.New, "still_open": counts.StillOpen, "resolved": counts.Resolved, "reopened": counts.Reopened,
		"passed": counts.Passed, "failed": counts.Failed, "unjudged": counts.Unjudged, "not_seen": counts.NotSeen,
		"new_critical": counts.NewCritical, "new_high": counts.NewHigh,
	} {
		details[name] = audit.Number(n)
	}
	return details, nil
}

func (f *staged) warnings() []string {
	if f.summary.Judged(f.results) {
		return f.summary.Warnings
	}
	return append(f.summary.Warnings, "No check in this file passed or failed, so it shows nothing, and does not refresh the evidence.")
}

func unapplied(s *store.Scan, applied bool) string {
	switch {
	case applied:
		return ""
	case s.WithdrawnAt != nil:
		return "No finding was changed: the report's deletion had been requested."
	}
	return "No finding was changed: a later scan of this report type has been imported."
}
