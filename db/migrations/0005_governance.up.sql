CREATE TABLE rule_sets (
    id               bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id     bigint NOT NULL REFERENCES workspaces,
    entity_type      text NOT NULL,
    version          bigint NOT NULL,
    created_at       timestamptz NOT NULL,
    UNIQUE (workspace_id, id)
);

CREATE TABLE rule_set_versions (
    id               bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id     bigint NOT NULL,
    rule_set_id      bigint NOT NULL,
    version          bigint NOT NULL,
    name             text NOT NULL,
    mode             text NOT NULL CHECK (mode IN ('off', 'warn', 'override', 'block')),
    all_environments boolean NOT NULL,
    environment_ids  bigint[] NOT NULL,
    rules            jsonb NOT NULL,
    created_by       jsonb NOT NULL,
    created_at       timestamptz NOT NULL,
    UNIQUE (rule_set_id, version),
    FOREIGN KEY (workspace_id, rule_set_id) REFERENCES rule_sets (workspace_id, id)
);
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON rule_set_versions
    FOR EACH STATEMENT EXECUTE FUNCTION holdfast_refuse();

CREATE SEQUENCE governance_evaluation_ids;

-- Split by class and then by month, so that retention can drop whole tables. Servers add the months.
CREATE TABLE governance_evaluations (
    id                     bigint NOT NULL DEFAULT nextval('governance_evaluation_ids'),
    workspace_id           bigint NOT NULL,
    managed_environment_id bigint NOT NULL,
    evaluated_at           timestamptz NOT NULL,
    decision               text NOT NULL,
    entity_type            text NOT NULL,
    entity_id              text NOT NULL,
    from_state             text NOT NULL,
    to_state               text NOT NULL,
    input                  json NOT NULL, -- jsonb would rewrite its numbers
    reasons                json NOT NULL,
    override_reason        text NOT NULL,
    own_step               boolean NOT NULL,
    actor                  json NOT NULL,
    PRIMARY KEY (id, decision, evaluated_at),
    FOREIGN KEY (workspace_id, managed_environment_id) REFERENCES managed_environments (workspace_id, id)
) PARTITION BY LIST (decision);
CREATE TABLE governance_evaluations_enforcement PARTITION OF governance_evaluations
    FOR VALUES IN ('BLOCK', 'OVERRIDE') PARTITION BY RANGE (evaluated_at);
CREATE TABLE governance_evaluations_informational PARTITION OF governance_evaluations
    FOR VALUES IN ('WARN', 'ALLOW') PARTITION BY RANGE (evaluated_at);
CREATE INDEX ON governance_evaluations (workspace_id, decision, evaluated_at, id);
CREATE INDEX ON governance_evaluations (workspace_id, evaluated_at, id);
CREATE INDEX ON governance_evaluations (managed_environment_id, evaluated_at, id);
CREATE INDEX ON governance_evaluations (workspace_id, entity_id);
CREATE TRIGGER never_changed BEFORE UPDATE ON governance_evaluations
    FOR EACH STATEMENT EXECUTE FUNCTION holdfast_refuse();

-- Attaching, unlike CREATE ... PARTITION OF, does not block inserts into other months.
CREATE PROCEDURE holdfast_add_evaluation_month(first_day date) LANGUAGE plpgsql AS $$
DECLARE
    parent text;
    month text;
BEGIN
    FOREACH parent IN ARRAY ARRAY['governance_evaluations_enforcement', 'governance_evaluations_informational'] LOOP
        month := parent || to_char(first_day, '_YYYY_MM');
        CONTINUE WHEN to_regclass(month) IS NOT NULL;
        PERFORM pg_advisory_xact_lock(hashtextextended('holdfast.partitions', 0));
        CONTINUE WHEN EXISTS (SELECT FROM pg_class WHERE relname = month AND relnamespace = quote_ident(current_schema())::regnamespace);
        EXECUTE format('CREATE TABLE %I (LIKE governance_evaluations)', month);
        EXECUTE format('ALTER TABLE %I ATTACH PARTITION %I FOR VALUES FROM (%L) TO (%L)', parent, month,
            to_char(first_day, 'YYYY-MM-DD "00:00+00"'), to_char(first_day + interval '1 month', 'YYYY-MM-DD "00:00+00"'));
        CALL holdfast_confine(month::regclass);
    END LOOP;
END $$;

-- A count is the sum of its slots, so that concurrent transactions need not queue for one row.
CREATE TABLE evaluation_rollups (
    id                     bigint GENERATED ALWAYS AS IDENTITY,
    workspace_id           bigint NOT NULL,
    managed_environment_id bigint NOT NULL,
    date                   date NOT NULL,
    entity_type            text NOT NULL,
    decision               text NOT NULL,
    slot                   smallint NOT NULL,
    count                  bigint NOT NULL,
    PRIMARY KEY (workspace_id, date, managed_environment_id, entity_type, decision, slot),
    FOREIGN KEY (workspace_id, managed_environment_id) REFERENCES managed_environments (workspace_id, id)
) WITH (fillfactor = 70);
CREATE TRIGGER never_removed BEFORE DELETE OR TRUNCATE ON evaluation_rollups
    FOR EACH STATEMENT EXECUTE FUNCTION holdfast_refuse();

CALL holdfast_confine('rule_sets');
CALL holdfast_confine('rule_set_versions');
CALL holdfast_confine('governance_evaluations');
CALL holdfast_confine('governance_evaluations_enforcement');
CALL holdfast_confine('governance_evaluations_informational');
CALL holdfast_confine('evaluation_rollups');

-- A commit that several workspaces share is confined to those workspaces, and to these two tables.
CREATE FUNCTION holdfast_committing() RETURNS bigint[] LANGUAGE sql STABLE AS $$
    SELECT NULLIF(current_setting('holdfast.committing', true), '')::bigint[]
$$;
CREATE POLICY shared_commit ON governance_evaluations USING (workspace_id = ANY ((SELECT holdfast_committing())::bigint[]));
CREATE POLICY shared_commit ON evaluation_rollups USING (workspace_id = ANY ((SELECT holdfast_committing())::bigint[]));
