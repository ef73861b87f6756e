-- The row is locked from a transaction's first event to its commit, which numbers the events in
-- commit order with no gaps.
CREATE TABLE audit_heads (
    workspace_id bigint PRIMARY KEY REFERENCES workspaces,
    size         bigint NOT NULL
);

CREATE TABLE audit_events (
    id                     bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    workspace_id           bigint NOT NULL REFERENCES workspaces,
    sequence               bigint NOT NULL CHECK (sequence > 0),
    -- The event as it was hashed. The columns after hashes are copies, for filtering.
    leaf                   bytea NOT NULL,
    -- The leaf's hash, then the hash of each subtree that the leaf completes, smallest first.
    hashes                 bytea NOT NULL,
    managed_environment_id bigint,
    action                 text NOT NULL,
    actor_subject          text NOT NULL,
    artifact_family        text,
    artifact_id            bigint,
    occurred_at            timestamptz NOT NULL,
    UNIQUE (workspace_id, sequence),
    FOREIGN KEY (workspace_id, managed_environment_id) REFERENCES managed_environments (workspace_id, id)
);
CREATE INDEX ON audit_events (workspace_id, managed_environment_id, sequence);
CREATE INDEX ON audit_events (workspace_id, action, sequence);
CREATE INDEX ON audit_events (workspace_id, actor_subject, sequence);
CREATE INDEX ON audit_events (workspace_id, artifact_family, artifact_id, sequence) WHERE artifact_id IS NOT NULL;

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON audit_events
    FOR EACH STATEMENT EXECUTE FUNCTION holdfast_refuse();
CREATE TRIGGER never_removed BEFORE DELETE OR TRUNCATE ON audit_heads
    FOR EACH STATEMENT EXECUTE FUNCTION holdfast_refuse();
CREATE TRIGGER only_grows BEFORE UPDATE ON audit_heads
    FOR EACH ROW WHEN (NEW.size < OLD.size) EXECUTE FUNCTION holdfast_refuse();

CALL holdfast_confine('audit_heads');
CALL holdfast_confine('audit_events');
