// Package restore is the state machine of a restore run. A run never claims what the collector has not reported.
package restore

import "slices"

// Status is where a run stands.
type Status string

// The statuses. The last three are final.
const (
	Previewed Status = "previewed"
	Executing Status = "executing"
	Completed Status = "completed"
	Partial   Status = "partial"
	RunFailed Status = "failed"
)

// Action is what a restore would do to one policy.
type Action string

// The actions.
const (
	None     Action = "none"
	Update   Action = "update"
	Recreate Action = "recreate"
)

// Outcome is what came of it.
type Outcome string

// The outcomes.
const (
	NotNeeded   Outcome = "not_needed"
	Pending     Outcome = "pending"
	Succeeded   Outcome = "succeeded"
	Failed      Outcome = "failed"
	NotReported Outcome = "not_reported"
)

// ActionFor compares a policy with its version in the backup.
func ActionFor(missingAtProvider, sameSettings bool) (Action, Outcome) {
	switch {
	case missingAtProvider:
		return Recreate, Pending
	case sameSettings:
		return None, NotNeeded
	}
	return Update, Pending
}

// Conclude derives the status of a run that has been executed.
func Conclude(outcomes []Outcome) Status {
	short := slices.Contains(outcomes, Failed) || slices.Contains(outcomes, NotReported)
	switch {
	case slices.Contains(outcomes, Pending):
		return Executing
	case !short:
		return Completed
	case slices.Contains(outcomes, Succeeded):
		return Partial
	}
	return RunFailed
}
