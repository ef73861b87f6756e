package store

import (
	"context"
	"encoding/json"
	"time"

	"github.com/jackc/pgx/v5"
	"gorm.io/gorm"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/audit"
	"github.com/holdfast-api/holdfast/internal/domain/finding"
	"github.com/holdfast-api/holdfast/internal/domain/governance"
)

// Evaluation is a question that was put to the rules, and the answer.
type Evaluation struct {
	ID                   int64
	WorkspaceID          int64
	ManagedEnvironmentID int64
	EvaluatedAt          time.Time
	Decision             governance.Decision
	EntityType           string
	EntityID             string
	FromState            string
	ToState              string
	Input                json.RawMessage      `gorm:"serializer:json"`
	Reasons              []governance.Failure `gorm:"serializer:json"`
	OverrideReason       string
	OwnStep              bool
	Actor                access.Person `gorm:"serializer:json"`

	EnvironmentSlug string `gorm:"->"`
}

const evaluations = "governance_evaluations"

// TableName implements GORM's Tabler.
func (Evaluation) TableName() string { return evaluations }

func (e *Evaluation) key() int64 { return e.ID }

// Evaluations is the queries of evaluations and their daily counts.
type Evaluations struct{ *Tx }

// Evaluations gives the queries of evaluations and their daily counts.
func (t *Tx) Evaluations() Evaluations { return Evaluations{t} }

// Find finds an evaluation.
func (t Evaluations) Find(id int64) (*Evaluation, error) {
	return take[Evaluation](t.withSlug(evaluations).Where("id = ?", id))
}

// EvaluationFilter narrows a list of evaluations or of rollups. A zero field does not.
type EvaluationFilter struct {
	Decision             governance.Decision
	EntityType, EntityID string
	Since, Until         time.Time
}

func (want EvaluationFilter) kinds(q *gorm.DB) *gorm.DB {
	return filter(filter(q, "decision = ?", want.Decision), "entity_type = ?", want.EntityType)
}

// List lists evaluations.
func (t Evaluations) List(want EvaluationFilter, page Page) (List[Evaluation], error) {
	q := filter(want.kinds(t.withSlug(evaluations)), "entity_id = ?", want.EntityID)
	q = filter(filter(q, "evaluated_at >= ?", want.Since), "evaluated_at <= ?", want.Until)
	return latestFirst(q, "evaluated_at", func(e *Evaluation) time.Time { return e.EvaluatedAt }, page)
}

// Rollup counts one day's evaluations of one kind in one environment.
type Rollup struct {
	ID                   int64
	ManagedEnvironmentID int64
	Date                 time.Time
	EntityType           string
	Decision             governance.Decision
	Count                int64
	EnvironmentSlug      string
}

func (r *Rollup) key() int64 { return r.ID }

// Rollups lists the days that the filter's span touches.
func (t Evaluations) Rollups(want EvaluationFilter, page Page) (List[Rollup], error) {
	const kind = "date, managed_environment_id, entity_type, decision"
	summed := want.kinds(t.inScope("evaluation_rollups")).Select(kind + ", min(id) AS id, sum(count)::bigint AS count").Group(kind)
	q := filter(t.tx.Table("(?) AS summed", summed).Select("*, "+slugOf("summed")), "date >= (?::timestamptz AT TIME ZONE 'UTC')::date", want.Since)
	q = filter(q, "date <= ?::timestamptz AT TIME ZONE 'UTC'", want.Until)
	return latestFirst(q, "date", func(r *Rollup) time.Time { return r.Date }, page)
}

// insertEvaluations stores evaluations and counts them, in one statement,
// so rollups are exact. They are counted in a fixed order, so two batches cannot deadlock.
const insertEvaluations = `
WITH given AS (
	SELECT *, coalesce(NULLIF(drawn_id, 0), nextval('governance_evaluation_ids')) AS id
	FROM unnest($1::bigint[], $2::bigint[], $3::timestamptz[], $4::text[], $5::text[], $6::text[], $7::text[], $8::text[],
		$9::text[]::json[], $10::text[]::json[], $11::text[], $12::boolean[], $13::text[]::json[], $15::bigint[])
	WITH ORDINALITY AS e(workspace_id, managed_environment_id, evaluated_at, decision, entity_type, entity_id,
		from_state, to_state, input, reasons, override_reason, own_step, actor, drawn_id, position)
), stored AS (
	INSERT INTO governance_evaluations (id, workspace_id, managed_environment_id, evaluated_at, decision, entity_type, entity_id,
		from_state, to_state, input, reasons, override_reason, own_step, actor)
	SELECT id, workspace_id, managed_environment_id, evaluated_at, decision, entity_type, entity_id,
		from_state, to_state, input, reasons, override_reason, own_step, actor FROM given
), counted AS (
	INSERT INTO evaluation_rollups AS r (workspace_id, date, managed_environment_id, entity_type, decision, slot, count)
	SELECT workspace_id, (evaluated_at AT TIME ZONE 'UTC')::date, managed_environment_id, entity_type, decision, $14, count(*)
	FROM given GROUP BY 1, 2, 3, 4, 5 ORDER BY 1, 2, 3, 4, 5
	ON CONFLICT (workspace_id, date, managed_environment_id, entity_type, decision, slot) DO UPDATE SET count = r.count + excluded.count
)
SELECT id FROM given ORDER BY position`

// The shared commit has a slot of the rollups to itself, so it never waits for a request's own transaction.
const (
	sharedSlot = 0
	ownSlots   = 16
)

// queueEvaluations adds the statement that stores rows, and gives an id to each that has none.
func queueEvaluations(batch *pgx.Batch, rows []*Evaluation, slot uint32) {
	type e = *Evaluation
	batch.Queue(insertEvaluations,
		columnOf(rows, func(r e) int64 { return r.WorkspaceID }),
		columnOf(rows, func(r e) int64 { return r.ManagedEnvironmentID }),
		columnOf(rows, func(r e) time.Time { return r.EvaluatedAt }),
		columnOf(rows, func(r e) string { return string(r.Decision) }),
		columnOf(rows, func(r e) string { return r.EntityType }),
		columnOf(rows, func(r e) string { return r.EntityID }),
		columnOf(rows, func(r e) string { return r.FromState }),
		columnOf(rows, func(r e) string { return r.ToState }),
		columnOf(rows, func(r e) string { return string(r.Input) }),
		columnOf(rows, func(r e) string { return jsonText(r.Reasons) }),
		columnOf(rows, func(r e) string { return r.OverrideReason }),
		columnOf(rows, func(r e) bool { return r.OwnStep }),
		columnOf(rows, func(r e) string { return jsonText(r.Actor) }),
		slot, columnOf(rows, func(r e) int64 { return r.ID }),
	).Query(func(ids pgx.Rows) (err error) {
		for i := 0; err == nil && ids.Next(); i++ {
			err = ids.Scan(&rows[i].ID)
		}
		return err
	})
}

func jsonText[T []governance.Failure | access.Person | access.Rights | finding.Import](value T) string {
	text, _ := json.Marshal(value) // plain structs always encode
	return string(text)
}

// stamp places an evaluation in the view's environment, under its actor and time.
func (e *Evaluation) stamp(v View, actor audit.Actor) {
	e.WorkspaceID, e.ManagedEnvironmentID, e.EnvironmentSlug = v.Workspace.ID, v.Environment.ID, v.Environment.Slug
	e.EvaluatedAt, e.Actor = v.Now, actor.Person()
}

// Create stores e and counts it. Call DB.PrepareEvaluations before the transaction begins.
func (t Evaluations) Create(e *Evaluation) error {
	e.stamp(t.View, t.Actor)
	return t.send(func(batch *pgx.Batch) {
		queueEvaluations(batch, []*Evaluation{e}, sharedSlot+1+t.db.rollupSlots.Add(1)%ownSlots)
	})
}

// PrepareEvaluations makes sure that this month and the next have their partitions,
// so that no insert fails at a month's turn, or after months in which nothing ran.
func (db *DB) PrepareEvaluations(ctx context.Context) error {
	now := db.Now()
	month := time.Date(now.Year(), now.Month(), 1, 0, 0, 0, 0, time.UTC)
	if _, prepared := db.months.Load(month); prepared {
		return nil
	}
	select {
	case added := <-db.addingMonths.DoChan(month.String(), func() (any, error) { return month, db.addMonths(ctx, month) }):
		return added.Err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// addMonths outlasts its caller, since others may be waiting for it.
func (db *DB) addMonths(ctx context.Context, month time.Time) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 30*time.Second)
	defer cancel()
	for _, first := range []time.Time{month, month.AddDate(0, 1, 0)} {
		err := db.unconfinedTx(ctx, func(tx *gorm.DB) error {
			return tx.Exec(`CALL holdfast_add_evaluation_month(?::text::date)`, first.Format(time.DateOnly)).Error
		})
		if err != nil {
			return err
		}
	}
	db.months.Store(month, true)
	return nil
}
