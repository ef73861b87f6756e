package scanner

import (
	"regexp"
	"strings"

	"github.com/holdfast-api/holdfast/internal/domain/finding"
)

var scubaVerdicts = vocabulary{"Result", "Pass, Fail, Warning, N/A, Error or Omitted", map[string]Verdict{
	"pass": Pass, "fail": Fail, "warning": Fail,
	"n/a": Unjudged, "error": Unjudged, "omitted": Unjudged, "manual": Unjudged,
	"incorrectresult": Unjudged, "errortestresultsmissing": Unjudged,
}}

var scubaControlID = regexp.MustCompile(`(?i)^MS\.([a-z0-9]+)\.\d`)

// scubaProduct returns "AAD" for MS.AAD.1.1v1, and nothing for an id that is not ScubaGear's.
func scubaProduct(controlID string) string {
	if match := scubaControlID.FindStringSubmatch(controlID); match != nil {
		return strings.ToUpper(match[1])
	}
	return ""
}

// scubaControl is one control, from any of ScubaGear's formats.
type scubaControl struct {
	id, requirement, result, criticality, details string
}

func (c scubaControl) emit(out *output) error {
	if c.id == "" {
		return faultf(sendOriginal, "the Control ID is missing")
	}
	if c.result == "-" { // a control that was deleted from the baseline
		c.result = "N/A"
	}
	verdict, err := scubaVerdicts.verdict(c.result)
	if err != nil {
		return err
	}
	return out.emit(Result{
		Key:      keyOf(ScubaGear, strings.ToUpper(c.id)),
		RuleID:   c.id,
		Title:    c.requirement,
		Resource: scubaProduct(c.id),
		Details:  stripHTML(c.details),
		Severity: c.severity(),
		Verdict:  verdict,
	})
}

// severity follows the baseline's wording, which is all the rating that ScubaGear gives.
func (c scubaControl) severity() finding.Severity {
	switch wording, _, _ := strings.Cut(fold(c.criticality), "/"); wording {
	case "shall":
		return finding.High
	case "should":
		return finding.Medium
	}
	return finding.Unknown
}
