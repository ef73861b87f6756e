// Package scanner recognises the output of security scanners by its content, and streams the
// results in one shape. It has no database, HTTP or clock. docs/scanners.md describes each format.
package scanner

import (
	"time"

	"github.com/holdfast-api/holdfast/internal/domain/finding"
)

// Tool is the program that wrote a file.
type Tool string

// The tools. Any program can write SARIF or the plain formats.
const (
	ScubaGear Tool = "scubagear"
	Maester   Tool = "maester"
	Prowler   Tool = "prowler"
	SARIF     Tool = "sarif"
	Plain     Tool = "plain"
)

// Format is one file layout of a tool. Its values may be stored, so they never change.
type Format string

// The formats.
const (
	ScubaGearJSON        Format = "scubagear_json"
	ScubaGearProductJSON Format = "scubagear_product_json"
	ScubaGearCSV         Format = "scubagear_csv"
	MaesterJSON          Format = "maester_json"
	ProwlerOCSF          Format = "prowler_ocsf"
	ProwlerCSV           Format = "prowler_csv"
	SARIFLog             Format = "sarif"
	PlainJSON            Format = "plain_json"
	PlainCSV             Format = "plain_csv"
)

// Detection is what Detect learned about a file.
type Detection struct {
	Tool   Tool
	Format Format
	// ReportType is the default report type: the tool plus what it scanned.
	ReportType string
	// Extension, such as ".json" or ".csv.gz", and ContentType name a download of the same bytes.
	Extension, ContentType string
	// CompleteByDefault says that a finding absent from the file can be taken as fixed.
	CompleteByDefault bool
}

// Verdict is what a result says about its check.
type Verdict string

// The verdicts. Unjudged covers errors and skipped, manual, omitted and inapplicable checks.
const (
	Fail     Verdict = "fail"
	Pass     Verdict = "pass"
	Unjudged Verdict = "unjudged"
)

// The longest texts of a Result, in characters.
const (
	MaxRuleID   = 300
	MaxTitle    = 500
	MaxResource = 1000
	MaxDetails  = 2000
)

// Result is one check of one resource. Its texts are valid UTF-8 with no NUL, and only Details
// has line breaks. Title is never empty.
type Result struct {
	// Key is 32 hex digits. It is the same in every scan and every format of one tool.
	Key                              string
	RuleID, Title, Resource, Details string
	Severity                         finding.Severity
	Verdict                          Verdict
	// Muted says that the scanner was told to suppress the result.
	Muted bool
}

// Options tells Parse how to read a file.
type Options struct {
	Format Format
	// Target is part of the keys of a SARIF log, and ReportType of those of a plain file.
	Target, ReportType string
}

// Scan is what a file says about the scan as a whole.
type Scan struct {
	// ScannedAt is in UTC, and zero if the file does not say.
	ScannedAt time.Time
}
