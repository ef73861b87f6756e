package scanner

import "github.com/holdfast-api/holdfast/internal/domain/finding"

// vocabulary is the verdicts that one format can give.
type vocabulary struct {
	// field is what the format calls its verdict, and expected lists the usual ones, for messages.
	field, expected string
	words           map[string]Verdict // by folded word
}

// verdict refuses a word that it does not know, since a guess could hide or resolve a finding.
func (v vocabulary) verdict(word string) (Verdict, error) {
	if verdict, ok := v.words[fold(word)]; ok {
		return verdict, nil
	}
	if word == "" {
		return "", faultf("use "+v.expected, "the %s is missing", v.field)
	}
	return "", faultf("use "+v.expected, "the %s %s is not known", v.field, quote(word))
}

// severityOf returns Unknown and false for a word that is not a severity.
func severityOf(word string) (finding.Severity, bool) {
	switch severity := finding.Severity(fold(word)); severity {
	case finding.Critical, finding.High, finding.Medium, finding.Low, finding.Info, finding.Unknown:
		return severity, true
	case "informational", "information":
		return finding.Info, true
	case "moderate":
		return finding.Medium, true
	default:
		return finding.Unknown, word == ""
	}
}
