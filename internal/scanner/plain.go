package scanner

import "slices"

const plainReportType = "findings"

var (
	plainRequired = []string{"id", "title", "status"}
	plainFields   = []string{"id", "title", "status", "severity", "resource", "details"}

	plainVerdicts = vocabulary{"status", "fail, pass, error, skipped or manual", map[string]Verdict{
		"fail": Fail, "failed": Fail, "pass": Pass, "passed": Pass,
		"error": Unjudged, "skipped": Unjudged, "manual": Unjudged, "n/a": Unjudged,
	}}
)

// plainFinding is one entry of either plain format.
type plainFinding struct {
	id, title, status, severity, resource, details string
}

func (f plainFinding) emit(out *output) error {
	if f.id == "" {
		return faultf("give each finding an id that stays the same from scan to scan", "the id is missing")
	}
	verdict, err := plainVerdicts.verdict(f.status)
	if err != nil {
		return err
	}
	severity, ok := severityOf(f.severity)
	if !ok {
		return faultf("use critical, high, medium, low, info or unknown", "the severity %s is not known", quote(f.severity))
	}
	return out.emit(Result{
		Key:    keyOf(Plain, out.ReportType, f.id, f.resource),
		RuleID: f.id, Title: f.title, Resource: f.resource, Details: f.details,
		Severity: severity, Verdict: verdict,
	})
}

// isPlain decides whether entries with these fields are findings. Task lists, test plans and bug
// trackers have an id, a title and a status too, so it takes two of three further signs.
func isPlain(fields header, status string) bool {
	_, verdict := plainVerdicts.words[fold(status)]
	rated, onlyOurs := fields.hasAll("severity"), !slices.ContainsFunc(fields, isForeign)
	return fields.hasAll(plainRequired...) && (verdict && rated || verdict && onlyOurs || rated && onlyOurs)
}

func isForeign(field string) bool { return field != "" && !slices.Contains(plainFields, field) }

func parsePlainCSV(t *table, out *output) error {
	id, title, status := t.required("id"), t.required("title"), t.required("status")
	severity, resource, details := t.optional("severity"), t.optional("resource"), t.optional("details")
	for row := range t.rows() {
		t.check(plainFinding{
			id: id.in(row), title: title.in(row), status: status.in(row),
			severity: severity.in(row), resource: resource.in(row), details: details.in(row),
		}.emit(out))
	}
	return nil
}

func detectPlainCSV(t *table) bool {
	if isPlain(t.header, "") {
		return true
	}
	status, seen := t.header.first("status"), 0
	for row := range t.rows() {
		if isPlain(t.header, status.in(row)) {
			return true
		}
		if seen++; seen == probeRows {
			break
		}
	}
	return false
}
