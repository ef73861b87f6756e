package store

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/operation"
)

// OperationRun is the visible record of one piece of background work.
type OperationRun struct {
	Owned
	Type operation.Type
	// RecordID is the record that the run works on; Type says in which table.
	RecordID int64
	Status   operation.Status
	Outcome  operation.Outcome
	// Attempt rises each time a worker takes the run. Only the latest may finish it.
	Attempt        int
	ProgressDone   int64
	ProgressTotal  int64
	FailureMessage *string
	InitiatedBy    *access.Person `gorm:"serializer:json"`
	RequestID      string
	StartedAt      *time.Time
	CompletedAt    *time.Time

	EnvironmentSlug string `gorm:"->"`
}

const operationRuns = "operation_runs"

// TableName implements GORM's Tabler.
func (OperationRun) TableName() string { return operationRuns }

// withSlug starts a query of rows that are listed across environments, and so need their environment's slug.
func (t *Tenant) withSlug(table string) *gorm.DB {
	return t.inScope(table).Select(table + ".*, " + slugOf(table))
}

func slugOf(table string) string {
	return "(SELECT slug FROM managed_environments WHERE id = " + table + ".managed_environment_id) AS environment_slug"
}

// Run finds an operation run.
func (t *Tenant) Run(id int64) (*OperationRun, error) {
	return take[OperationRun](t.withSlug(operationRuns).Where("id = ?", id))
}

// LockRun finds a run and keeps other workers from it until the transaction ends.
func (t *Tenant) LockRun(id int64) (*OperationRun, error) {
	if err := t.beat(t.inScope(operationRuns).Where("id = ?", id)); err != nil {
		return nil, err
	}
	return t.Run(id)
}

func (t *Tenant) beat(run *gorm.DB) error {
	return oneRow(run.Update("heartbeat_at", gorm.Expr("clock_timestamp()")))
}

// RunFilter narrows a list of runs. A zero field does not.
type RunFilter struct {
	Type    operation.Type
	Status  operation.Status
	Outcome operation.Outcome
}

// Runs lists operation runs.
func (t *Tenant) Runs(want RunFilter, page Page) (List[OperationRun], error) {
	q := filter(t.withSlug(operationRuns), "type = ?", want.Type)
	q = filter(q, "status = ?", want.Status)
	q = filter(q, "outcome = ?", want.Outcome)
	return newestFirst[OperationRun](q, "id", page)
}

// RunsSince returns the runs created at or after a time, newest first.
func (t *Tenant) RunsSince(since time.Time) ([]*OperationRun, error) {
	return all[OperationRun](t.inScope(operationRuns).Where("created_at >= ?", since).Order("id DESC"))
}

// CreateRun inserts a queued run for the transaction's actor.
func (t *Tenant) CreateRun(kind operation.Type, recordID int64) (*OperationRun, error) {
	run := &OperationRun{Type: kind, RecordID: recordID, Status: operation.Queued, Outcome: operation.Pending, RequestID: t.RequestID}
	if t.Actor.UserID != 0 {
		run.InitiatedBy = new(t.Person())
	}
	return run, t.insert(run)
}

// UpdateRun writes everything about a run that can change.
func (t *Tenant) UpdateRun(run *OperationRun) error {
	return t.update(run, "status", "outcome", "attempt", "progress_done", "progress_total", "failure_message",
		"started_at", "completed_at")
}

// Heartbeat records that an attempt is alive, and its progress. It gives the 404 once the attempt is not the run's latest.
func (t *Tenant) Heartbeat(run *OperationRun, done, total int64) error {
	mine := func() *gorm.DB {
		return t.inScope(operationRuns).Where("id = ? AND attempt = ? AND status = ?", run.ID, run.Attempt, operation.Running)
	}
	if err := t.beat(mine()); err != nil {
		return err
	}
	return mine().Select("progress_done", "progress_total").Updates(&OperationRun{ProgressDone: done, ProgressTotal: total}).Error
}

// RunRef locates a run.
type RunRef struct {
	Place
	RunID int64 `json:"operation_run_id" gorm:"column:id"`
}

// Ref locates the run.
func (run *OperationRun) Ref() RunRef {
	return RunRef{Place{run.WorkspaceID, run.ManagedEnvironmentID}, run.ID}
}

// TakeSilentRuns returns the running runs whose worker has not been heard from for a
// while. Each goes to one caller only, and counts as silent again after the same while.
func (s System) TakeSilentRuns(ctx context.Context, silence time.Duration) (runs []RunRef, err error) {
	err = s.db.unconfinedTx(ctx, func(tx *gorm.DB) error {
		return tx.Raw(`UPDATE operation_runs SET heartbeat_at = clock_timestamp() WHERE id IN (
			SELECT id FROM operation_runs WHERE status <> 'completed' AND heartbeat_at < now() - make_interval(secs => ?)
			FOR UPDATE SKIP LOCKED) RETURNING workspace_id, managed_environment_id, id`, silence.Seconds()).Scan(&runs).Error
	})
	return runs, err
}
