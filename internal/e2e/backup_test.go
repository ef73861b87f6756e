package e2e

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/pkg/client"
)

func (w workspace) backup() client.Backup {
	w.t.Helper()
	self := w.operator.post(w.E+"/backups", nil).is(202).record().self()
	w.work()
	return read[client.Backup](w.auditor.get(self))
}

func (w workspace) schedule(cron, zone string, keep int) client.BackupSchedule {
	w.t.Helper()
	return read[client.BackupSchedule](w.operator.post(w.E+"/backup-schedules", object{"cron": cron, "time_zone": zone, "keep_last": keep}))
}

func TestABackupPinsTheInstantOfItsRequestHoweverLateItsJobRuns(t *testing.T) {
	w := start(t).workspace()
	w.syncPolicies(`a={"v": 1}`)
	self := w.operator.post(w.E+"/backups", object{"name": "Before"}).is(202).record().self()
	w.syncPolicies(`a={"v": 2}`, `later={}`)
	w.operator.post(w.E+"/restore-runs", object{"backup_id": w.auditor.get(self).record().ID}).refused(409, "backup_incomplete")
	w.startWorkers()

	items := *read[client.Backup](w.auditor.get(self + "?wait=30")).Items
	require.Len(t, items, 1)
	assert.EqualValues(t, 1, items[0].Version)
}

func TestAScheduleFiresOncePerDueTimeWithSeveralServers(t *testing.T) {
	w := start(t).workspace()
	servers := []*stack{w.stack, w.another(), w.another()}
	schedule := w.schedule("0 12 * * *", "Europe/Berlin", 10)
	firesAfter := func(d time.Duration) int {
		before := w.count("backups")
		w.advance(d)
		together(6, func(i int) { assert.NoError(t, servers[i%3].app.Backups.FireDue(t.Context())) })
		return w.count("backups") - before
	}
	assert.Equal(t, []int{0, 1, 0}, []int{firesAfter(2*time.Hour - time.Second), firesAfter(time.Second), firesAfter(time.Hour)})
	assert.Equal(t, 1, firesAfter(5*day), "once after downtime")

	w.operator.patch(schedule.Links["self"], object{"paused": true}).is(200)
	assert.Equal(t, []int64{schedule.ID}, w.auditor.ids(w.E+"/backup-schedules?status=paused"))
	assert.Equal(t, 0, firesAfter(2*day))
	w.operator.post(schedule.Links["self"]+"/run", nil).is(202)
	w.operator.patch(schedule.Links["self"], object{"paused": false}).is(200)
	assert.Equal(t, 0, firesAfter(0), "a pause leaves nothing to catch up on")

	w.setPosture(access.Suspended)
	assert.Equal(t, 0, firesAfter(2*day))
	w.setPosture(access.Active)
	assert.Equal(t, 1, firesAfter(0))

	assert.Len(t, w.auditor.ids(w.W+"/operations?type=tenant.backup.capture"), len(w.auditor.ids(schedule.Links["backups"])))
	w.operator.patch(schedule.Links["self"], object{"cron": "nightly"}).faults(422, "invalid_value", "/cron")
}

func TestPruneRemovesBackupsBeyondKeepLastButNotHeldUsedOrManualOnes(t *testing.T) {
	w := start(t).workspace()
	manual := w.backup()
	take := func(env workspace) (ids []int64) {
		schedule := env.schedule("@daily", "UTC", 2)
		for range 4 {
			ids = append(ids, w.operator.post(schedule.Links["self"]+"/run", nil).record().ID)
		}
		w.work()
		return ids
	}
	ours, held := take(w), take(w.in("fabrikam"))
	w.operator.post(w.E+"/restore-runs", object{"backup_id": ours[0]}).is(201)
	w.hold(w.in("fabrikam").E)

	assert.Equal(t, []string{
		fmt.Sprint("contoso remove_backup Backup #", ours[1]),
		fmt.Sprint("held fabrikam remove_backup Backup #", held[0]), fmt.Sprint("held fabrikam remove_backup Backup #", held[1]),
	}, w.prune())
	assert.Equal(t, []int64{ours[3], ours[2], ours[0], manual.ID}, w.auditor.ids(w.E+"/backups"))
}
