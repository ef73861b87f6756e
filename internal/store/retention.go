package store

import (
	"time"

	"gorm.io/gorm"

	"github.com/holdfast-api/holdfast/internal/domain/access"
	"github.com/holdfast-api/holdfast/internal/domain/artifact"
	"github.com/holdfast-api/holdfast/internal/domain/retention"
)

// An environment's settings are only ever added to, and the SQL function holdfast_keep_until derives from them how long
// anything is kept. Artifacts store its answer, so that reading one costs nothing more. They get it under the
// environment's lock: as they become complete, and again with each new setting. So none falls between the two.

// RetentionSetting is a keep_days that an environment was given.
type RetentionSetting struct {
	Owned
	KeepDays  retention.Days
	Reason    string
	CreatedBy access.Person `gorm:"serializer:json"`
}

const retentionSettings = "retention_settings"

// TableName implements GORM's Tabler.
func (RetentionSetting) TableName() string { return retentionSettings }

// keepable says, in SQL, which of a family's rows an environment's settings cover.
type keepable struct {
	table   string
	madeAt  string
	covered string
	// open is true of a row whose access can end and has not, at the time given. It is empty for a family that does not expire.
	open string
}

var keepables = map[artifact.Family]keepable{
	// A report waits for its import: one that fails may be another customer's, and keep_until cannot be taken back.
	artifact.Report:   {storedReports, "created_at", "import_status IN ('succeeded', 'not_recognized')", ""},
	artifact.Snapshot: {snapshots, "generated_at", "true", "status = 'active' AND expires_at > ?"},
	artifact.Pack:     {reviewPacks, "generated_at", "file_path IS NOT NULL", "status = 'ready' AND expires_at > ?"},
}

func (k keepable) due() string {
	return "holdfast_keep_until(managed_environment_id, " + k.madeAt + ")"
}

// short is true of a row whose keep_until is earlier than the settings ask.
func (k keepable) short() string {
	return k.covered + " AND " + k.due() + " > coalesce(keep_until, '-infinity')"
}

// Retention is the queries of how long environments keep their evidence.
type Retention struct{ *Tx }

// Retention gives the queries of how long environments keep their evidence.
func (t *Tx) Retention() Retention { return Retention{t} }

// Current reads the setting in force in the transaction's environment. If there has been none, it is the zero value.
func (t Retention) Current() (RetentionSetting, error) {
	setting, found, err := first[RetentionSetting](t.inScope(retentionSettings).Order("id DESC"))
	if !found {
		return RetentionSetting{}, err
	}
	return *setting, nil
}

// Set puts a setting in force and extends what exists. It returns how many artifacts of each family it extended.
func (t Retention) Set(setting *RetentionSetting) (map[artifact.Family]int64, error) {
	if err := t.insert(setting); err != nil {
		return nil, err
	}
	extended := map[artifact.Family]int64{}
	for family, k := range keepables {
		result := t.inScope(k.table).Where(k.short()).Update("keep_until", gorm.Expr(k.due()))
		if result.Error != nil {
			return nil, result.Error
		}
		if extended[family] = result.RowsAffected; k.open == "" {
			continue
		}
		err := t.inScope(k.table).Where(k.open+" AND expires_at < keep_until", t.Now).Update("expires_at", gorm.Expr("keep_until")).Error
		if err != nil {
			return nil, err
		}
	}
	return extended, nil
}

// KeepUntil is how long the transaction's environment keeps what was made at a time, or nil if it asks for nothing.
// It is final only under the environment's lock.
func (t Retention) KeepUntil(madeAt time.Time) (*time.Time, error) {
	type answer struct{ KeepUntil *time.Time }
	row, _, err := first[answer](t.tx.Table("holdfast_keep_until(?, ?) AS keep_until", t.Environment.ID, madeAt).Select("keep_until"))
	if err != nil {
		return nil, err
	}
	return row.KeepUntil, nil
}

// KeptTooShort returns the ids of the family's artifacts whose keep_until is earlier than their environment's settings ask.
func (t Retention) KeptTooShort(family artifact.Family) (ids []int64, err error) {
	k := keepables[family]
	err = t.inScope(k.table).Where("managed_environment_id IN (SELECT managed_environment_id FROM retention_settings)").
		Where(k.short()).Order("id").Pluck("id", &ids).Error
	return ids, err
}

// stateTime gives the transaction's time to the triggers that refuse a removal before keep_until.
func (t *Tx) stateTime() error {
	return t.tx.Exec(`SELECT set_config('holdfast.now', ?, true)`, t.Now.Format(time.RFC3339Nano)).Error
}
