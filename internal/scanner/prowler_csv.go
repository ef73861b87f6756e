package scanner

import (
	"cmp"
	"iter"
)

func parseProwlerCSV(t *table, out *output) error {
	var scope prowlerScope
	for check := range prowlerRows(t) {
		t.check(check.emit(&scope, out))
	}
	return out.requireResults()
}

func detectProwlerCSV(t *table) (reportType string) {
	var scope prowlerScope
	for check := range prowlerRows(t) {
		t.check(scope.add(check))
	}
	return scope.reportType()
}

// prowlerRows reads the columns of versions 4 and 5, or else those of version 3, which vary by provider.
func prowlerRows(t *table) iter.Seq[prowlerCheck] {
	var (
		id           = t.required("CHECK_ID")
		title        = t.required("CHECK_TITLE")
		status       = t.required("STATUS")
		provider     = t.required("PROVIDER")
		account      = t.required("ACCOUNT_UID", "ACCOUNT_ID", "SUBSCRIPTION", "PROJECT_ID")
		resource     = t.required("RESOURCE_UID", "RESOURCE_ARN", "RESOURCE_ID")
		resourceName = t.optional("RESOURCE_NAME", "RESOURCE_ID")
		region       = t.optional("REGION", "LOCATION")
		organisation = t.optional("ACCOUNT_ORGANIZATION_UID", "ACCOUNT_ORG", "TENANT_DOMAIN")
		details      = t.optional("STATUS_EXTENDED")
		severity     = t.optional("SEVERITY")
		muted        = t.optional("MUTED")
		timestamp    = t.optional("TIMESTAMP", "ASSESSMENT_START_TIME")
	)
	return func(yield func(prowlerCheck) bool) {
		for row := range t.rows() {
			check := prowlerCheck{
				id: id.in(row), title: title.in(row), status: status.in(row), details: details.in(row),
				provider: provider.in(row), organisation: organisation.in(row), account: account.in(row),
				region: region.in(row), resource: cmp.Or(resource.in(row), resourceName.in(row)),
				severity: severity.in(row), time: timestamp.in(row),
			}
			switch fold(muted.in(row)) {
			case "true", "yes", "1":
				check.muted = true
			case "false", "no", "0", "":
			default:
				t.check(faultf("use True or False", "MUTED is %s", quote(muted.in(row))))
				return
			}
			if !yield(check) {
				return
			}
		}
	}
}
