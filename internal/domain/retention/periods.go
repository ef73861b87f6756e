// Package retention says how long each kind of record stays.
package retention

import "time"

// Days is a period of whole days. Zero is valid.
type Days int

// MaxDays keeps every date that a period yields within four-digit years.
const MaxDays Days = 365_000

// After is the end of a period that starts at t.
func (d Days) After(t time.Time) time.Time { return t.AddDate(0, 0, int(d)) }

// Before is the start of a period that ends at t.
func (d Days) Before(t time.Time) time.Time { return t.AddDate(0, 0, -int(d)) }

// Months is a period of calendar months. Zero is valid.
type Months int

// MaxMonths is the longest such period.
const MaxMonths Months = 12_000

// Before is the start of a period that ends at t. Where the month that it lands
// in is too short, it is the same time on that month's last day.
func (m Months) Before(t time.Time) time.Time {
	start := t.AddDate(0, -int(m), 0)
	if start.Day() != t.Day() {
		return start.AddDate(0, 0, -start.Day())
	}
	return start
}

// Periods are the installation's retention settings. The JSON names are the settings' names.
type Periods struct {
	ReviewPack              Days   `json:"review_pack_retention_days"`
	ReviewPackGrace         Days   `json:"review_pack_hard_delete_grace_days"`
	StoredReport            Days   `json:"stored_report_retention_days"`
	SnapshotAccess          Days   `json:"evidence_snapshot_access_days"`
	InformationalEvaluation Days   `json:"evaluation_informational_retention_days"`
	EnforcementEvaluation   Months `json:"evaluation_enforcement_retention_months"`
}

// Defaults are the periods of an installation that sets none.
func Defaults() Periods {
	return Periods{
		ReviewPack: 90, ReviewPackGrace: 30, StoredReport: 90, SnapshotAccess: 365,
		InformationalEvaluation: 90, EnforcementEvaluation: 12,
	}
}
