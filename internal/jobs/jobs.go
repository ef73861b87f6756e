// Package jobs delivers background work through River, in Holdfast's own database.
package jobs

import (
	"context"
	"database/sql"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
)

// rescueAfter is when the job of a crashed server is handed out again, if its own timeout has passed too.
const rescueAfter = 2 * time.Minute

// Outbound is the queue of jobs that wait on someone else's server, so that they cannot hold up the rest.
const (
	Outbound        = "outbound"
	outboundWorkers = 10
)

// Args is a job's payload. It holds ids only, as the queue is outside row security.
type Args = river.JobArgs

// Queue enqueues jobs and, once started, works them.
type Queue struct {
	client   *river.Client[*sql.Tx]
	workers  *river.Workers
	listener *pgxpool.Pool
}

// New returns a queue on the pool. The URL gives it a connection to listen for new jobs on.
func New(ctx context.Context, pool *sql.DB, url string, concurrency int, log *slog.Logger) (*Queue, error) {
	listener, err := pgxpool.New(ctx, url) // connects on first use
	if err != nil {
		return nil, err
	}
	q := &Queue{workers: river.NewWorkers(), listener: listener}
	q.client, err = river.NewClient(riverdatabasesql.NewWithPgxListener(pool, listener), &river.Config{
		Queues:               map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: concurrency}, Outbound: {MaxWorkers: outboundWorkers}},
		Workers:              q.workers,
		RescueStuckJobsAfter: rescueAfter,
		SoftStopTimeout:      10 * time.Second,
		FetchCooldown:        10 * time.Millisecond,
		Logger:               slog.New(warningsOnly{log.Handler()}),
	})
	if err != nil {
		listener.Close()
		return nil, err
	}
	return q, nil
}

// Handle registers the work for one kind of job, before Work. A job whose work fails is retried with back-off.
func Handle[A Args](q *Queue, timeout time.Duration, work func(context.Context, A) error) {
	river.AddWorker(q.workers, &worker[A]{timeout: timeout, work: work})
}

type worker[A Args] struct {
	river.WorkerDefaults[A]
	timeout time.Duration
	work    func(context.Context, A) error
}

func (w *worker[A]) Timeout(*river.Job[A]) time.Duration { return w.timeout }

func (w *worker[A]) Work(ctx context.Context, job *river.Job[A]) error { return w.work(ctx, job.Args) }

// EnqueueTx adds jobs that exist if, and only if, tx commits.
func (q *Queue) EnqueueTx(ctx context.Context, tx *sql.Tx, jobs ...Args) error {
	params := make([]river.InsertManyParams, len(jobs))
	for i, args := range jobs {
		params[i].Args = args
	}
	_, err := q.client.InsertManyTx(ctx, tx, params)
	return err
}

// OnOutbound puts a job whose arguments embed it on the Outbound queue.
type OnOutbound struct{}

// InsertOpts implements river.JobArgsWithInsertOpts.
func (OnOutbound) InsertOpts() river.InsertOpts { return river.InsertOpts{Queue: Outbound} }

// Enqueue adds a job.
func (q *Queue) Enqueue(ctx context.Context, args Args) error {
	_, err := q.client.Insert(ctx, args, nil)
	return err
}

// Work works jobs until ctx ends. Jobs then get ten seconds to finish, after
// which they are cancelled and left for the next server.
func (q *Queue) Work(ctx context.Context) error {
	if err := q.client.Start(context.WithoutCancel(ctx)); err != nil {
		return err
	}
	<-ctx.Done()
	stopping, cancel := context.WithTimeout(context.WithoutCancel(ctx), 20*time.Second)
	defer cancel()
	return q.client.Stop(stopping)
}

// Close releases the listening connection.
func (q *Queue) Close() { q.listener.Close() }

// warningsOnly drops River's routine reports.
type warningsOnly struct{ slog.Handler }

func (h warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}
