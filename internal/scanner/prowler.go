package scanner

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// maxAccounts bounds the accounts, subscriptions or projects of one Prowler file.
const maxAccounts = 10_000

// INFO is version 3's MANUAL, and WARNING and MUTED are its muted failures.
var prowlerVerdicts = vocabulary{"status", "PASS, FAIL or MANUAL", map[string]Verdict{
	"pass": Pass, "fail": Fail, "manual": Unjudged, "info": Unjudged, "warning": Fail, "muted": Fail,
}}

// prowlerCheck is one check of one resource, from either of Prowler's formats.
type prowlerCheck struct {
	provider, organisation, account, region, resource string
	id, title, status, details, severity, time        string
	muted                                             bool
}

func (c prowlerCheck) emit(scope *prowlerScope, out *output) error {
	if c.id == "" {
		return faultf(sendOriginal, "the check's id is missing")
	}
	verdict, err := prowlerVerdicts.verdict(c.status)
	if err = cmp.Or(err, scope.add(c), out.scannedAt(c.time)); err != nil {
		return err
	}
	severity, _ := severityOf(c.severity)
	return out.emit(Result{
		Key:      keyOf(Prowler, strings.ToLower(c.id), c.accountID(), strings.ToLower(c.region), c.resource),
		RuleID:   c.id,
		Title:    c.title,
		Resource: c.place(),
		Details:  c.details,
		Severity: severity,
		Verdict:  verdict,
		Muted:    c.muted || verdict == Fail && fold(c.status) != "fail",
	})
}

// place adds the region where the resource lacks it, since it may be all that tells two findings apart.
func (c prowlerCheck) place() string {
	resource := cmp.Or(c.resource, c.account)
	if strings.Contains(resource, c.region) || strings.EqualFold(c.region, "global") {
		return resource
	}
	return resource + " (" + c.region + ")"
}

// accountID gives an AWS account back the leading zeros that a spreadsheet drops.
func (c prowlerCheck) accountID() string {
	const digits = 12
	if strings.EqualFold(c.provider, "aws") && c.account != "" && len(c.account) < digits && strings.Trim(c.account, "0123456789") == "" {
		return strings.Repeat("0", digits-len(c.account)) + c.account
	}
	return strings.ToLower(c.account)
}

var (
	roundedNumber = regexp.MustCompile(`^\d([.,]\d+)?e\+\d+$`)
	// Some versions give the ARN of the account within its organisation, which differs by account.
	awsOrganisation = regexp.MustCompile(`^arn:[^/]*/(o-[a-z0-9]+)`)
)

// prowlerScope is what a file scanned: one account, or several of one tenant or organisation.
type prowlerScope struct {
	provider, organisation string
	accounts               map[string]bool
}

// add refuses a check that cannot be shown to belong with the earlier ones.
func (s *prowlerScope) add(c prowlerCheck) error {
	provider, account, organisation := strings.ToLower(c.provider), c.accountID(), strings.ToLower(c.organisation)
	if match := awsOrganisation.FindStringSubmatch(organisation); match != nil {
		organisation = match[1]
	}
	if s.accounts == nil {
		s.provider, s.accounts = provider, map[string]bool{}
	}
	if s.organisation == "" && (len(s.accounts) == 0 || s.accounts[account]) {
		s.organisation = organisation
	}
	another := len(s.accounts) > 0 && !s.accounts[account]
	s.accounts[account] = true
	switch {
	case len(account) > MaxRuleID:
		return faultf(sendOriginal, "the account's id is longer than the limit of %d bytes", MaxRuleID)
	case roundedNumber.MatchString(account):
		return faultf(sendOriginal, "a spreadsheet has rounded the account's id to %s", quote(c.account))
	case provider != s.provider:
		return faultf(sendSeparately, "the file merges the scans of several cloud providers")
	case another && (organisation == "" || s.organisation == ""):
		return faultf(sendSeparately, "the file merges several accounts and does not say that they are of one tenant or organisation")
	case organisation != "" && organisation != s.organisation:
		return faultf(sendSeparately, "the file merges the accounts of several tenants or organisations")
	case len(s.accounts) > maxAccounts:
		return faultf(sendLess, "the file has more than the limit of %d accounts", maxAccounts)
	}
	return nil
}

// reportType names the exact set of accounts, so that a scan displaces only one of the same set.
func (s *prowlerScope) reportType() string {
	if s.provider == "" {
		return string(Prowler)
	}
	prefix := string(Prowler) + ":" + typePart(s.provider)
	accounts := slices.Sorted(maps.Keys(s.accounts))
	if len(accounts) > 1 {
		// Azure files its directory checks under the tenant, beside the subscription that was scanned.
		accounts = slices.DeleteFunc(accounts, func(account string) bool { return account == s.organisation })
	}
	switch {
	case len(accounts) > 1:
		return fmt.Sprintf("%s:%s:%d-accounts%s", prefix, typePart(cmp.Or(s.organisation, "mixed")), len(accounts), hashMark(accounts...))
	case accounts[0] == "":
		return prefix
	}
	return prefix + ":" + typePart(accounts[0])
}
