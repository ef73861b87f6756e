CREATE TABLE inventory_items (
    id                     bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id           bigint NOT NULL,
    managed_environment_id bigint NOT NULL,
    created_at             timestamptz NOT NULL,
    kind                   text NOT NULL,
    external_id            text COLLATE "C" NOT NULL,
    name                   text NOT NULL,
    fingerprint            text NOT NULL,
    last_seen_at           timestamptz NOT NULL,
    missing_since          timestamptz,
    attributes             json NOT NULL,
    UNIQUE (workspace_id, managed_environment_id, id),
    UNIQUE (managed_environment_id, kind, external_id),
    FOREIGN KEY (workspace_id, managed_environment_id) REFERENCES managed_environments (workspace_id, id)
) WITH (fillfactor = 80);

CREATE TABLE policies (
    id                     bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id           bigint NOT NULL,
    managed_environment_id bigint NOT NULL,
    created_at             timestamptz NOT NULL,
    kind                   text NOT NULL,
    external_id            text COLLATE "C" NOT NULL,
    name                   text NOT NULL,
    fingerprint            text NOT NULL,
    last_seen_at           timestamptz NOT NULL,
    missing_since          timestamptz,
    version                bigint NOT NULL,
    UNIQUE (workspace_id, managed_environment_id, id),
    UNIQUE (managed_environment_id, kind, external_id),
    FOREIGN KEY (workspace_id, managed_environment_id) REFERENCES managed_environments (workspace_id, id)
) WITH (fillfactor = 80);

CREATE TABLE policy_versions (
    id                     bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id           bigint NOT NULL,
    managed_environment_id bigint NOT NULL,
    created_at             timestamptz NOT NULL,
    policy_id              bigint NOT NULL,
    version                bigint NOT NULL,
    name                   text NOT NULL,
    settings               json NOT NULL,
    fingerprint            text NOT NULL,
    restore_run_id         bigint,
    UNIQUE (workspace_id, managed_environment_id, id),
    UNIQUE (policy_id, version),
    FOREIGN KEY (workspace_id, managed_environment_id, policy_id)
        REFERENCES policies (workspace_id, managed_environment_id, id)
);
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON policy_versions
    FOR EACH STATEMENT EXECUTE FUNCTION holdfast_refuse();

CREATE TABLE backup_schedules (
    id                     bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id           bigint NOT NULL,
    managed_environment_id bigint NOT NULL,
    created_at             timestamptz NOT NULL,
    name                   text NOT NULL,
    cron                   text NOT NULL,
    time_zone              text NOT NULL,
    keep_last              integer NOT NULL CHECK (keep_last > 0),
    next_run_at            timestamptz, -- null while paused
    last_run_at            timestamptz,
    UNIQUE (workspace_id, managed_environment_id, id),
    FOREIGN KEY (workspace_id, managed_environment_id) REFERENCES managed_environments (workspace_id, id)
);
CREATE INDEX ON backup_schedules (next_run_at);

CREATE TABLE backups (
    id                     bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id           bigint NOT NULL,
    managed_environment_id bigint NOT NULL,
    created_at             timestamptz NOT NULL,
    name                   text NOT NULL,
    status                 text NOT NULL CHECK (status IN ('queued', 'completed', 'failed')),
    backup_schedule_id     bigint,
    operation_run_id       bigint,
    -- The environment's newest policy version when the backup was asked for. It fixes the instant.
    last_version_id        bigint NOT NULL,
    item_count             bigint NOT NULL,
    UNIQUE (workspace_id, managed_environment_id, id),
    FOREIGN KEY (workspace_id, managed_environment_id) REFERENCES managed_environments (workspace_id, id),
    FOREIGN KEY (workspace_id, managed_environment_id, backup_schedule_id)
        REFERENCES backup_schedules (workspace_id, managed_environment_id, id),
    FOREIGN KEY (workspace_id, managed_environment_id, operation_run_id)
        REFERENCES operation_runs (workspace_id, managed_environment_id, id) ON DELETE SET NULL (operation_run_id)
);
CREATE INDEX ON backups (backup_schedule_id, id);

CREATE TABLE backup_items (
    workspace_id           bigint NOT NULL,
    managed_environment_id bigint NOT NULL,
    backup_id              bigint NOT NULL,
    policy_version_id      bigint NOT NULL,
    missing                boolean NOT NULL, -- at the provider, when the backup was taken
    PRIMARY KEY (backup_id, policy_version_id),
    FOREIGN KEY (workspace_id, managed_environment_id, backup_id)
        REFERENCES backups (workspace_id, managed_environment_id, id) ON DELETE CASCADE,
    FOREIGN KEY (workspace_id, managed_environment_id, policy_version_id)
        REFERENCES policy_versions (workspace_id, managed_environment_id, id)
);

CREATE TABLE restore_runs (
    id                     bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id           bigint NOT NULL,
    managed_environment_id bigint NOT NULL,
    created_at             timestamptz NOT NULL,
    backup_id              bigint NOT NULL,
    status                 text NOT NULL CHECK (status IN ('previewed', 'executing', 'completed', 'partial', 'failed')),
    reason                 text NOT NULL,
    created_by             jsonb NOT NULL,
    executed_by            jsonb,
    executed_at            timestamptz,
    completed_at           timestamptz,
    UNIQUE (workspace_id, managed_environment_id, id),
    FOREIGN KEY (workspace_id, managed_environment_id, backup_id)
        REFERENCES backups (workspace_id, managed_environment_id, id)
);
CREATE INDEX ON restore_runs (backup_id);

CREATE TABLE restore_items (
    workspace_id           bigint NOT NULL,
    managed_environment_id bigint NOT NULL,
    restore_run_id         bigint NOT NULL,
    policy_id              bigint NOT NULL,
    from_version_id        bigint NOT NULL,
    to_version_id          bigint NOT NULL,
    action                 text NOT NULL CHECK (action IN ('none', 'update', 'recreate')),
    outcome                text NOT NULL CHECK (outcome IN ('not_needed', 'pending', 'succeeded', 'failed', 'not_reported')),
    message                text NOT NULL,
    PRIMARY KEY (restore_run_id, policy_id),
    FOREIGN KEY (workspace_id, managed_environment_id, restore_run_id)
        REFERENCES restore_runs (workspace_id, managed_environment_id, id),
    FOREIGN KEY (workspace_id, managed_environment_id, from_version_id)
        REFERENCES policy_versions (workspace_id, managed_environment_id, id),
    FOREIGN KEY (workspace_id, managed_environment_id, to_version_id)
        REFERENCES policy_versions (workspace_id, managed_environment_id, id)
);
CREATE TRIGGER frozen BEFORE UPDATE ON restore_items FOR EACH ROW
    EXECUTE FUNCTION holdfast_frozen_except('outcome', 'message');

ALTER TABLE policy_versions ADD FOREIGN KEY (workspace_id, managed_environment_id, restore_run_id)
    REFERENCES restore_runs (workspace_id, managed_environment_id, id);

CALL holdfast_confine('inventory_items');
CALL holdfast_confine('policies');
CALL holdfast_confine('policy_versions');
CALL holdfast_confine('backup_schedules');
CALL holdfast_confine('backups');
CALL holdfast_confine('backup_items');
CALL holdfast_confine('restore_runs');
CALL holdfast_confine('restore_items');
