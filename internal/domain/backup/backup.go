// Package backup names the states of a backup.
package backup

// Status is how far a backup has come.
type Status string

// The statuses.
const (
	Queued    Status = "queued"
	Completed Status = "completed"
	Failed    Status = "failed"
)
