package finding

import "time"

// ImportStatus is how far the reading of a report's findings has come.
type ImportStatus string

// The statuses.
const (
	NotRecognized   ImportStatus = "not_recognized"
	ImportQueued    ImportStatus = "queued"
	ImportRunning   ImportStatus = "running"
	ImportSucceeded ImportStatus = "succeeded"
	ImportFailed    ImportStatus = "failed"
)

// Unfinished reports whether work on the import is still to come.
func (s ImportStatus) Unfinished() bool { return s == ImportQueued || s == ImportRunning }

// Import is how a report is read, and what came of it.
type Import struct {
	Tool   string `json:"tool,omitempty"`
	Format string `json:"format,omitempty"`
	Target string `json:"target,omitempty"`
	// Complete means that the scan covers its whole report type, so absence resolves.
	Complete bool   `json:"complete"`
	Counts   Counts `json:"counts"`
	// Message says why no finding was read or changed.
	Message string `json:"message,omitempty"`
}

// Counts is what an import did. Each finding counts once, however often the file repeats it.
type Counts struct {
	New       int64 `json:"new"`
	StillOpen int64 `json:"still_open"`
	Resolved  int64 `json:"resolved"`
	Reopened  int64 `json:"reopened"`
	Unjudged  int64 `json:"unjudged"`
}

// Verdict is what a scan says of a finding. Where a file repeats a finding, the lowest wins.
type Verdict int16

// The verdicts.
const (
	Fails Verdict = iota
	Passes
	// Unjudged neither opens nor resolves, not even by absence.
	Unjudged
)

// Observation is one result of a scan.
type Observation struct {
	Key                              string
	Verdict                          Verdict
	RuleID, Title, Resource, Details string
	Severity                         Severity
	Muted                            bool
}

// ScanTime is the time that a report is dated by. A scan cannot be later than its
// upload; one that says so would otherwise outrank every real scan after it.
func ScanTime(claimed, arrived time.Time) *time.Time {
	switch {
	case claimed.IsZero():
		return nil
	case claimed.After(arrived):
		return &arrived
	}
	return new(claimed.Truncate(time.Microsecond))
}
