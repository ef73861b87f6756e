-- The last scan of each report type that was imported.
CREATE TABLE finding_sources (
    workspace_id           bigint NOT NULL,
    managed_environment_id bigint NOT NULL,
    report_type            text NOT NULL,
    as_of                  timestamptz NOT NULL,
    stored_report_id       bigint NOT NULL,
    PRIMARY KEY (managed_environment_id, report_type),
    FOREIGN KEY (workspace_id, managed_environment_id) REFERENCES managed_environments (workspace_id, id)
);

-- Reports that were pruned while they had a deletion request. What they said stays out of snapshots.
CREATE TABLE disowned_reports (
    workspace_id           bigint NOT NULL,
    managed_environment_id bigint NOT NULL,
    stored_report_id       bigint NOT NULL,
    PRIMARY KEY (managed_environment_id, stored_report_id),
    FOREIGN KEY (workspace_id, managed_environment_id) REFERENCES managed_environments (workspace_id, id)
);

-- A report with a deletion request may be another customer's. A hold keeps it, and does not vouch for it.
CREATE FUNCTION holdfast_doubted_reports(environment_id bigint) RETURNS SETOF bigint LANGUAGE sql STABLE ROWS 2 AS $$
    SELECT id FROM stored_reports WHERE managed_environment_id = environment_id AND deletion_request IS NOT NULL
    UNION ALL SELECT stored_report_id FROM disowned_reports WHERE managed_environment_id = environment_id
$$;

-- Report ids here have no foreign key: a finding outlives its reports, and the trail keeps their references.
CREATE TABLE findings (
    id                     bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id           bigint NOT NULL,
    managed_environment_id bigint NOT NULL,
    created_at             timestamptz NOT NULL,
    key                    text COLLATE "C" NOT NULL,
    tool                   text NOT NULL,
    report_type            text NOT NULL,
    rule_id                text NOT NULL,
    title                  text NOT NULL,
    severity               text NOT NULL CHECK (severity IN ('critical', 'high', 'medium', 'low', 'info', 'unknown')),
    resource               text NOT NULL,
    details                text NOT NULL,
    muted                  boolean NOT NULL,
    -- The reports that first failed it, that last failed it and so gave its text, and that last judged it.
    first_report_id        bigint NOT NULL,
    text_report_id         bigint NOT NULL,
    stored_report_id       bigint NOT NULL,
    first_seen_at          timestamptz NOT NULL,
    last_seen_at           timestamptz NOT NULL,
    -- The time of the newest scan that failed or passed it. An older scan changes nothing.
    judged_at              timestamptz NOT NULL,
    resolved_at            timestamptz,
    -- The latest exception. Only that one can be live, so a finding has one at most.
    finding_exception_id   bigint,
    UNIQUE (workspace_id, managed_environment_id, id),
    UNIQUE (managed_environment_id, key),
    FOREIGN KEY (workspace_id, managed_environment_id) REFERENCES managed_environments (workspace_id, id)
);

CREATE TABLE finding_exceptions (
    id                     bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id           bigint NOT NULL,
    managed_environment_id bigint NOT NULL,
    created_at             timestamptz NOT NULL,
    finding_id             bigint NOT NULL,
    status                 text NOT NULL CHECK (status IN ('pending', 'approved', 'renewal_pending', 'rejected', 'revoked')),
    current_decision_id    bigint,
    -- The request and the approval behind the acceptance; a later request does not move them.
    granted_request_id     bigint,
    granted_approval_id    bigint,
    expires_at             timestamptz NOT NULL,
    review_due_at          timestamptz,
    holds                  jsonb,
    held                   boolean NOT NULL GENERATED ALWAYS AS (holdfast_held(holds)) STORED,
    deletion_request       jsonb,
    UNIQUE (workspace_id, managed_environment_id, id),
    FOREIGN KEY (workspace_id, managed_environment_id, finding_id) REFERENCES findings (workspace_id, managed_environment_id, id)
);
CREATE INDEX ON finding_exceptions (finding_id);
CREATE INDEX ON finding_exceptions (workspace_id, id);
CREATE TRIGGER never_removed BEFORE DELETE OR TRUNCATE ON finding_exceptions
    FOR EACH STATEMENT EXECUTE FUNCTION holdfast_refuse();

CREATE TABLE finding_exception_decisions (
    id                     bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id           bigint NOT NULL,
    managed_environment_id bigint NOT NULL,
    created_at             timestamptz NOT NULL,
    finding_exception_id   bigint NOT NULL,
    decision_type          text NOT NULL
        CHECK (decision_type IN ('requested', 'approved', 'rejected', 'renewal_requested', 'renewed', 'revoked')),
    reason                 text NOT NULL,
    decided_by             jsonb NOT NULL,
    decided_at             timestamptz NOT NULL,
    expires_at             timestamptz NOT NULL,
    review_due_at          timestamptz,
    UNIQUE (finding_exception_id, id),
    FOREIGN KEY (workspace_id, managed_environment_id, finding_exception_id)
        REFERENCES finding_exceptions (workspace_id, managed_environment_id, id)
);
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON finding_exception_decisions
    FOR EACH STATEMENT EXECUTE FUNCTION holdfast_refuse();

ALTER TABLE finding_exceptions
    ADD FOREIGN KEY (id, current_decision_id) REFERENCES finding_exception_decisions (finding_exception_id, id),
    ADD FOREIGN KEY (id, granted_request_id) REFERENCES finding_exception_decisions (finding_exception_id, id),
    ADD FOREIGN KEY (id, granted_approval_id) REFERENCES finding_exception_decisions (finding_exception_id, id);
ALTER TABLE findings ADD FOREIGN KEY (workspace_id, managed_environment_id, finding_exception_id)
    REFERENCES finding_exceptions (workspace_id, managed_environment_id, id);

CALL holdfast_confine('finding_sources');
CALL holdfast_confine('disowned_reports');
CALL holdfast_confine('findings');
CALL holdfast_confine('finding_exceptions');
CALL holdfast_confine('finding_exception_decisions');
